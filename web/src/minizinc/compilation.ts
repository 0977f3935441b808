import type { Fault } from "../editor/status";
import { Observable } from "../state/observable";
import { store } from "../state/store";
import { messageOf } from "../ui/http";

export interface Compilation {
  stage: "idle" | "loading" | "compiling" | "stopped" | "failed";
  message?: string;
  fault?: Fault | undefined;
  lacksData?: boolean;
}

export const compilation = new Observable<Compilation>({ stage: "idle" });

const typingPause = 600;
let attempt = new AbortController();
let timer = 0;
let loaded = false;

/** Compiles the MiniZinc whenever it is pending, and puts its FlatZinc in the source's place. */
export function compileMiniZinc(): void {
  store.watch(["minizinc"], () => schedule(typingPause));
  // Whoever types in the FlatZinc has moved on from MiniZinc that did not compile.
  store.watch(["source"], ({ minizinc }, previous) => {
    if (minizinc?.pending && minizinc === previous.minizinc) {
      queueMicrotask(() => store.set({ minizinc: { model: minizinc.model, data: minizinc.data } }));
    }
  });
  compileAgain();
}

export function compileAgain(): void {
  schedule(0);
}

export function stopCompiling(): void {
  cancel();
  compilation.value = { stage: "stopped" };
}

function cancel(): void {
  attempt.abort();
  clearTimeout(timer);
}

function schedule(pause: number): void {
  cancel();
  const pending = store.state.minizinc?.pending === true;
  if (pending) timer = setTimeout(run, pause);
  compilation.value = { stage: pending ? "compiling" : "idle" };
}

async function run(): Promise<void> {
  const { model = "", data = "" } = store.state.minizinc ?? {};
  if (model.trim() === "") return store.set({ minizinc: model || data ? { model, data } : null });
  attempt = new AbortController();
  const { signal } = attempt;
  try {
    if (!loaded) compilation.value = { stage: "loading" };
    const compiler = await import("./compiler");
    await compiler.load();
    loaded = true;
    signal.throwIfAborted();
    compilation.value = { stage: "compiling" };
    const outcome = await compiler.compile(model, data, signal);
    signal.throwIfAborted();
    if ("flatzinc" in outcome) store.set({ source: outcome.flatzinc, minizinc: { model, data } });
    else compilation.value = { stage: "failed", ...outcome };
  } catch (error) {
    if (!signal.aborted) compilation.value = { stage: "failed", message: messageOf(error) };
  }
}
