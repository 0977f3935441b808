import { store } from "../state/store";
import { element, find, formatNumber, onAction } from "../ui/dom";
import { atHand, choose, fits, forget, type Run, runsOfModel, weightsOf } from "./hand";
import { duration } from "./numbers";
import { colourOf } from "./traces";

/** Returns the function that lists the runs side by side. It calls back when one is laid over the charts, or taken off. */
export function mountComparison(section: HTMLElement, overlaid: () => void): () => void {
  onAction(section, "forget-runs", () => {
    const staying = atHand();
    if (staying?.settings) store.set({ samples: null });
    forget((run) => run !== staying);
    find("#anneal-run").focus();
  });

  return () => {
    const runs = runsOfModel();
    const focused = section.contains(document.activeElement) ? document.activeElement?.id : "";
    section.hidden = runs.every((run) => run === atHand());
    find("tbody", section).replaceChildren(...runs.map((run, k) => row(run, k, overlaid)).reverse());
    if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
  };
}

function row(run: Run, k: number, overlaid: () => void): HTMLElement {
  const { summary, outcome } = run;
  const pick = Object.assign(element("input", ""), { type: "radio", name: "run-at-hand", id: `run-pick-${k}` });
  Object.assign(pick, { checked: run === atHand(), disabled: !fits(run), onchange: () => choose(run) });
  const head = element("th", "", element("label", "live-option", pick, run.name));
  head.scope = "row";
  if (!fits(run)) head.title = "Its bits are those of another profile or encoding";

  const ofReads = (count: number) => `${formatNumber(count)} of ${formatNumber(summary?.reads ?? 0)}`;
  const figure = (text: string | undefined | false) => element("td", "number", text || "–");
  const feasible = figure(summary && ofReads(summary.feasible));
  feasible.dataset.for = "model";
  return element(
    "tr",
    "",
    head,
    element("td", "muted small", recipe(run)),
    feasible,
    figure(summary?.bestText),
    figure(summary && summary.reached > 0 && ofReads(summary.reached)),
    figure(outcome && duration(outcome.seconds)),
    element("td", "", run.frames[0]?.leader ? overlaySwitch(run, k, overlaid) : ""),
  );
}

function overlaySwitch(run: Run, k: number, changed: () => void): HTMLElement {
  const box = Object.assign(element("input", ""), { type: "checkbox", id: `run-overlay-${k}`, checked: run.overlaid });
  box.ariaLabel = `Lay ${run.name} under the charts of the others`;
  box.addEventListener("change", () => {
    run.overlaid = box.checked;
    changed();
  });
  const swatch = element("span", "run-swatch");
  swatch.style.color = colourOf(run);
  return element("label", "live-option", box, swatch);
}

function recipe({ settings, stage, outcome, model: { options } }: Run): string {
  if (!settings) return "from a file";
  const parts = [
    stage?.sampler,
    stage?.sweeps && `${formatNumber(stage.sweeps)} sweeps`,
    stage?.sweeps && settings.hot && `from ${settings.hot} to ${settings.cold}`,
    stage?.sweeps && settings.seed && `seed ${settings.seed}`,
    options.profile && `${options.profile} profile`,
    options.encoding?.join(", "),
    weightsOf(options) && `weights ${weightsOf(options)}`,
    outcome?.ending !== "finished" && "stopped early",
  ];
  return parts.filter(Boolean).join(" · ");
}
