import { mountAnneal } from "../live/anneal";
import { mountWeights } from "../live/weights";
import { type ViewName, views } from "../state/state";
import { store } from "../state/store";
import { find } from "../ui/dom";
import { Tabs } from "../ui/tabs";
import { conversion } from "./conversion";
import { mountEncodings } from "./encodings";
import { mountMatrix } from "./matrix";
import { mountSteps } from "./steps";
import type { Mount, View } from "./view";

const mounts: Partial<Record<ViewName, Mount>> = {
  steps: mountSteps,
  matrix: mountMatrix,
  anneal: mountAnneal,
  weights: mountWeights,
  encodings: mountEncodings,
};

/** A QUBO that came without a model has no constraints to step through or to weigh. */
const withoutModel: ViewName[] = ["matrix", "anneal"];

const mounted = new Map<ViewName, View | undefined>();
let showing: ViewName | undefined;

/** Shows the view that the state names, and keeps it up to date. */
export function followView(): void {
  const tabs = new Tabs(find("#view-tabs"), (name) => store.set({ view: name as ViewName }));
  const show = () => {
    const { summary } = conversion.value;
    const offered = summary?.kind === "qubo" ? withoutModel : views;
    const name = offered.includes(store.state.view) ? store.state.view : "matrix";
    tabs.mark(name);
    for (const view of views) {
      find(`#tab-${view}`).hidden = !offered.includes(view);
      find(`#view-${view}`).hidden = view !== name || !summary;
    }
    if (showing && showing !== name) mounted.get(showing)?.hide?.();
    showing = name;
    if (!summary) return;
    if (!mounted.has(name)) mounted.set(name, mounts[name]?.(find(`#view-${name}`)));
    mounted.get(name)?.refresh();
  };

  conversion.watch(({ status, summary }) => (status === "ready" || !summary) && show());
  store.watch(["view"], show);
  store.watch(["options"], () => conversion.value.status === "ready" && show());
  show();
}
