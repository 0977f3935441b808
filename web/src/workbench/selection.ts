import { Observable } from "../state/observable";
import { store } from "../state/store";
import { closest, debounce, find, isTaken } from "../ui/dom";
import { coalesce, Failure } from "../ui/http";
import type { Marks } from "../ui/plot";
import { ask, conversion } from "./conversion";

export interface Stretch {
  from: number;
  to: number;
}

/** All that lights up with a key. */
export interface Inspection extends Marks {
  key: string;
  label: string;
  keys: string[];
  spans: Stretch[];
  mentions: Stretch[];
  html: string;
}

/** What is lit in every view: the thing under the pointer, or else the selection, or else the step on show. */
export const lit = new Observable<Inspection | null>(null);

const mostKept = 500;
/** A pointer that is only passing asks the server nothing. */
const hoverPause = 40;

let known = new Map<string, Inspection>();
let hovered: string | number = "";

/** Selects a key. Steps goes to a constraint or the objective, but not to a variable in the formula being read. */
export function select(key: string): void {
  const isStep = key.startsWith("constraint:") || key === "objective";
  store.set({ selection: key, ...(isStep ? { step: key } : {}) });
}

/** Lights up a key, or the item at an offset in the editor, until "" ends it. */
export function hover(target: string | number): void {
  if (target === hovered) return;
  hovered = target;
  relightSoon();
}

/** Selects the item at an offset in the editor, and takes Steps there. */
export async function selectAt(offset: number): Promise<void> {
  const key = (await inspect(offset))?.key;
  if (key) store.set({ selection: key, step: key });
}

/** The key of the step on show. */
export function currentStep(): string {
  const constraints = conversion.value.summary?.constraints ?? 0;
  const { step } = store.state;
  const number = Number(/^constraint:(\d+)$/.exec(step)?.[1]);
  if (/^(variables|objective|variable:\d+)$/.test(step) || (number >= 1 && number <= constraints)) return step;
  return constraints > 0 ? "constraint:1" : "objective";
}

/** Asks what a key or an offset stands for. Nothing lights up while the server is out of reach, which the editor reports. */
async function inspect(target: string | number): Promise<Inspection | null> {
  const byPlace = typeof target === "number";
  const { status, summary } = conversion.value;
  if (target === "" || !summary || (byPlace && status !== "ready")) return null;
  const cache = known;
  const kept = byPlace ? [...cache.values()].find((found) => isItemAt(found, target)) : cache.get(target);
  if (kept) return kept;
  try {
    const found = await ask<Inspection>("/workbench/inspect", byPlace ? { offset: target } : { target });
    if (cache.size >= mostKept) cache.clear();
    if (found.key) cache.set(byPlace ? found.key : target, found);
    return found.key ? found : null;
  } catch (error) {
    if (error instanceof Failure) return null;
    throw error;
  }
}

function isItemAt({ key, spans }: Inspection, offset: number): boolean {
  return !/^(bit|cell):/.test(key) && spans.some(({ from, to }) => from <= offset && offset <= to);
}

const relight = coalesce(async () => {
  const { selection, view } = store.state;
  const selected = await inspect(selection);
  const chip = find("#selection");
  chip.hidden = !selected;
  find(".label", chip).textContent = selected?.label ?? "";
  lit.value = (await inspect(hovered)) ?? selected ?? (await inspect(view === "steps" ? currentStep() : ""));
  paint();
});
const relightSoon = debounce(hoverPause, relight);

function paint(): void {
  const keys = new Set(lit.value?.keys);
  // Every name in a step belongs to that step, so lighting them all would tell nothing.
  const ownStep = lit.value?.key === currentStep() && !currentStep().startsWith("variable");
  for (const part of document.querySelectorAll<HTMLElement>("[data-select]")) {
    const key = part.dataset.select ?? "";
    const related = keys.has(key) && !part.closest(ownStep ? "#view-steps, #inspector" : "#inspector");
    part.classList.toggle("selected", key === store.state.selection && !part.closest("#inspector"));
    part.classList.toggle("lit", related || key === hovered);
  }
}

/** Makes every element with a data-select part of the one selection. */
export function linkSelection(): void {
  const forget = () => {
    known = new Map();
    relightSoon();
  };
  conversion.watch(({ status }) => status !== "busy" && forget());
  store.watch(["options"], forget);
  store.watch(["selection", "step", "view"], () => {
    hovered = "";
    relight();
  });

  const workbench = find("#workbench");
  workbench.addEventListener("click", (event) => {
    const key = closest(event, "[data-select]")?.dataset.select;
    if (key) select(key === store.state.selection ? "" : key);
  });
  workbench.addEventListener("pointerover", (event) => {
    // The editor and the heatmaps say themselves what is under the pointer, and the inspector must not change under it.
    if (closest(event, ".cm-editor, .heatmap")) return;
    hover(closest(event, "#inspector") ? "" : (closest(event, "[data-select]")?.dataset.select ?? ""));
  });
  workbench.addEventListener("pointerleave", () => hover(""));
  find("#selection").addEventListener("click", () => select(""));
  document.addEventListener("keydown", (event) => event.key === "Escape" && !isTaken(event) && select(""));
  new MutationObserver(debounce(0, paint)).observe(find(".views"), { childList: true, subtree: true });
}
