import { Observable } from "./observable";
import { blank, type State } from "./state";

const current = new Observable(blank);

const same = (a: unknown, b: unknown) => a === b || (typeof a === "object" && JSON.stringify(a) === JSON.stringify(b));

/** The fields in which two states of the store differ. */
export function changedFields(state: State, previous: State): (keyof State)[] {
  return (Object.keys(state) as (keyof State)[]).filter((field) => state[field] !== previous[field]);
}

/** The one state of the workbench. Links, drafts and the history follow it by themselves. */
export const store = {
  get state(): Readonly<State> {
    return current.value;
  },

  /** Replaces some fields. A field that is given its present value counts as unchanged. */
  set(patch: Partial<State>): void {
    const changes = Object.entries(patch).filter(([field, value]) => !same(value, current.value[field as keyof State]));
    if (changes.length > 0) current.value = { ...current.value, ...Object.fromEntries(changes) };
  },

  /** Calls back whenever one of the fields has changed. */
  watch(fields: (keyof State)[], watcher: (state: State, previous: State) => void): void {
    current.watch((state, previous) => {
      if (fields.some((field) => state[field] !== previous[field])) watcher(state, previous);
    });
  },
};
