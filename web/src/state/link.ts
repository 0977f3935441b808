import { fromStored, type State, toStored } from "./state";

/** A state as it was shared, with the fingerprint of the QUBO that its author saw. */
export interface Shared {
  state: State;
  fingerprint: string;
}

const marker = "#z=";
const mostUnpacked = 32 << 20;

/** The JSON of a saved file, and of a link before it is packed. */
export function toJSON({ state, fingerprint }: Shared, indent = 0): string {
  return JSON.stringify({ ...toStored(state), fingerprint }, null, indent);
}

export function fromJSON(text: string): Shared {
  const stored = JSON.parse(text);
  return { state: fromStored(stored), fingerprint: typeof stored.fingerprint === "string" ? stored.fingerprint : "" };
}

/** Whether a text is a saved workbench. A QUBO in our JSON has another first key. */
export function isSaved(text: string): boolean {
  return /^\s*\{\s*"quboscope"\s*:/.test(text);
}

/** Whether a text is a link, or the fragment of one, that holds a state. */
export function isLink(text: string): boolean {
  return /^\s*(https?:\/\/[^\s#]*)?#z=/.test(text);
}

/** Packs a state into a fragment: deflated JSON in URL-safe base64. */
export async function pack(shared: Shared): Promise<string> {
  const json = new Blob([toJSON(shared)]);
  if (json.size > mostUnpacked) throw new Error("this workbench is too large for such a link; save it as a file");
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  return marker + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Unpacks a link. A mail program may have wrapped it over several lines. */
export async function unpack(link: string): Promise<Shared> {
  const base64 = link
    .slice(link.indexOf(marker) + marker.length)
    .replace(/\s/g, "")
    .replaceAll("-", "+")
    .replaceAll("_", "/");
  try {
    const text = await inflate(Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)));
    if (text !== null) return fromJSON(text);
  } catch (error) {
    const damaged = error instanceof TypeError || error instanceof SyntaxError || error instanceof DOMException;
    throw damaged
      ? new Error("this link is damaged, perhaps cut short on its way; ask for it again, or for a file")
      : error;
  }
  throw new Error(`this link unpacks to more than ${mostUnpacked >> 20} MB, so it was not opened`);
}

/** Returns null as soon as the text passes the cap. */
async function inflate(packed: Uint8Array<ArrayBuffer>): Promise<string | null> {
  // Deflate packs a thousand to one, so it is fed in sips: a browser inflates a whole chunk at once.
  const sip = 1024;
  let fed = 0;
  const sips = new ReadableStream<BufferSource>({
    pull(controller) {
      if (fed < packed.length) controller.enqueue(packed.subarray(fed, fed + sip));
      else controller.close();
      fed += sip;
    },
  });
  const reader = sips.pipeThrough(new DecompressionStream("deflate")).getReader();
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  for (let size = 0; size <= mostUnpacked; ) {
    const { done, value } = await reader.read();
    if (done) return new Blob(chunks).text();
    chunks.push(value);
    size += value.length;
  }
  await reader.cancel();
  return null;
}
