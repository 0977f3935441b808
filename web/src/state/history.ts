import { debounce } from "../ui/dom";
import { toast } from "../ui/toast";
import { fromStored, type State, toStored } from "./state";
import { read, write } from "./storage";
import { changedFields, store } from "./store";

/** An entry of the browser's history. */
interface Entry {
  id: number;
  stored: object;
}

const draftKey = "quboscope:draft";
const leftKey = "quboscope:left";

/** A change to one of these is worth a press of Back. Stepping and zooming are not. */
const undoable: (keyof State)[] = ["source", "minizinc", "options", "run", "samples", "view"];
/** Changes of the same fields that come closer than this, in milliseconds, are one edit. */
const burst = 1500;
const writePause = 300;

function revive(stored: unknown): State | null {
  try {
    return fromStored(stored);
  } catch {
    return null;
  }
}

/** The state that this tab had before a reload, or before Back led here from another page. */
export function stateOfTab(): State | null {
  const entry: Entry | null = history.state;
  const left = read(() => sessionStorage, leftKey) as Entry | null;
  return revive(left && left.id === entry?.id ? left.stored : entry?.stored);
}

/** What the person last worked on, in any tab. */
export function draft(): State | null {
  return revive(read(() => localStorage, draftKey));
}

/**
 * Records the state in the history, so that Back undoes, and in the draft if there is one to keep.
 * A page that was only looked at leaves the draft alone.
 */
export function record(keepsDraft: boolean): void {
  let id: number = history.state?.id ?? Math.random();
  let last = { fields: "", time: 0 };
  let restoring = false;
  let edited = false;
  let warned = false;

  const entry = (state: State): Entry => ({ id, stored: toStored(state) });
  const keepDraft = () => {
    if (!keepsDraft || !edited || write(() => localStorage, draftKey, toStored(store.state)) || warned) return;
    warned = true;
    toast("The browser has no room for this draft. It lasts as long as this tab; Download saves it as a file.");
  };
  const save = debounce(writePause, () => {
    history.replaceState(entry(store.state), "");
    keepDraft();
  });

  store.watch(Object.keys(store.state) as (keyof State)[], (state, previous) => {
    if (restoring) return;
    const fields = changedFields(state, previous).filter((field) => undoable.includes(field));
    // What MiniZinc compiled belongs to the edit that it came from.
    const compiled =
      previous.minizinc?.pending && state.minizinc?.model === previous.minizinc.model && !state.minizinc.pending;
    edited ||= fields.some((field) => field !== "view");
    if (fields.length > 0 && !compiled) {
      if (fields.join() !== last.fields || fields.includes("view") || performance.now() - last.time > burst) {
        history.replaceState(entry(previous), "");
        id = Math.random();
        // The address of a link would no longer tell the truth.
        history.pushState(entry(state), "", keepsDraft && edited ? "/" : null);
      }
      last = { fields: fields.join(), time: performance.now() };
    }
    save();
  });

  addEventListener("popstate", (event) => {
    const state = revive(event.state?.stored);
    if (!state) return;
    [id, last, restoring] = [event.state.id, { fields: "", time: 0 }, true];
    store.set(state);
    restoring = false;
  });
  addEventListener("pagehide", () => {
    // The history cannot be written this late.
    if (!write(() => sessionStorage, leftKey, entry(store.state))) write(() => sessionStorage, leftKey, null);
    keepDraft();
  });
  history.replaceState(entry(store.state), "");
}
