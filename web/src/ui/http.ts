/** A refusal by the server, or with status 0 a server out of reach. */
export class Failure extends Error {
  constructor(
    message: string,
    readonly status: number,
    readonly line = 0,
    readonly column = 0,
  ) {
    super(message);
  }

  /** Whether asking again in a moment may work. */
  get passing(): boolean {
    return [0, 429, 502, 503, 504].includes(this.status);
  }
}

/** Fetches from our server, and throws a Failure for anything but success. */
export async function request(path: string, init: RequestInit): Promise<Response> {
  let response: Response;
  try {
    response = await fetch(path, init);
  } catch (error) {
    if (init.signal?.aborted) throw error;
    throw new Failure("The server cannot be reached. Your work is kept in this page.", 0);
  }
  if (response.ok) return response;
  const body: { error?: string; line?: number; column?: number } = await response.json().catch(() => ({}));
  throw new Failure(body.error ?? `The server answered ${response.status}.`, response.status, body.line, body.column);
}

/** Posts JSON and reads JSON. */
export async function post<T>(path: string, body: unknown, signal: AbortSignal | null = null): Promise<T> {
  const headers = { "Content-Type": "application/json" };
  return (await request(path, { method: "POST", headers, body: JSON.stringify(body), signal })).json();
}

/** What to tell a person about an error, as a sentence. */
export function messageOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  // A message may begin with a name of the user's, whose case matters.
  const capitalised = message.replace(
    /^(the|there|this|these|that|an?|no|it|under|too)\b/,
    (word) => word.charAt(0).toUpperCase() + word.slice(1),
  );
  return /[.?!]$/.test(capitalised) ? capitalised : `${capitalised}.`;
}

/**
 * Wraps work so that one run is under way at a time, and calls that come meanwhile make one more run after it.
 * A slider thus gets answers as fast as the server gives them, and always one for where it stopped.
 */
export function coalesce(work: () => Promise<void>): () => void {
  let running = false;
  let wanted = false;
  return async () => {
    wanted = true;
    if (running) return;
    running = true;
    try {
      while (wanted) {
        wanted = false;
        await work();
      }
    } finally {
      running = false;
    }
  };
}
