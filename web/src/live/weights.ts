import { store } from "../state/store";
import { find, swap } from "../ui/dom";
import { coalesce, messageOf } from "../ui/http";
import { ask, conversion, conversionName } from "../workbench/conversion";
import { Heatmap } from "../workbench/heatmap";
import { lit } from "../workbench/selection";
import type { Mount } from "../workbench/view";
import { Curves, type Group, showBusy } from "./curves";
import { Dials, setWeight } from "./dials";
import { askAbout, investigate, news } from "./hand";
import { followImport } from "./imports";
import { complain, complainOf, offerCures, replaceWeights } from "./notices";
import { describeProgress, progress, refusal, startRun, stopRun } from "./runner";
import { connect } from "./socket";
import { Tuning } from "./tuning";

interface Answer {
  parts: Record<string, string>;
  dials: string;
  groups: Group[];
  spectrum: boolean;
}

export const mountWeights: Mount = (panel) => {
  const heatmap = new Heatmap(find("#weights-heatmap"));
  const curves = new Curves();
  const dials = new Dials(find("#weights-dials"), (group) => {
    tuning.stop();
    curves.turnTo(group);
  });
  const tuning = new Tuning(dials, () => fill());
  const problem = find("#weights-problem");
  const ranking = find("#weights-ranking");
  const shown = new Map<string, string>();

  const fill: () => void = coalesce(async () => {
    if (panel.hidden) return;
    const { options } = store.state;
    ranking.ariaBusy = "true";
    try {
      const answer = await askAbout<Answer>("/live/weights");
      const weighable = answer.groups.length > 0;
      complain(problem, "");
      find("#weights-none").hidden = weighable;
      find("#weights-bench").hidden = !weighable;
      dials.show(answer.dials, options === store.state.options && !tuning.busy);
      for (const [id, html] of Object.entries(answer.parts)) {
        if (shown.get(id) !== html) swap(find(`#${id}`), html);
        shown.set(id, html);
      }
      curves.show(answer.groups, answer.spectrum);
    } catch (error) {
      complainOf(problem, error, fill);
    }
    ranking.ariaBusy = "false";
  });

  // A small model is searched unasked, so that a slider meets its verdict and its tuned mark before any run.
  let prepared = "";
  const markTuned = coalesce(async () => {
    await ask("/live/tuned").then(fill, () => {}); // The Tune button reports what went wrong.
  });
  const prepare = () => {
    if (prepared === conversionName()) return;
    prepared = conversionName();
    dials.forgetTyping();
    if (conversion.value.summary?.large) return;
    investigate();
    markTuned();
  };

  mountRunButton(find("#weights-run"));
  mountSingle(find<HTMLFormElement>("#weights-single"));
  offerCures(panel, find("#weights-run"));
  find("#weights-reset").addEventListener("click", () => {
    tuning.stop();
    dials.forgetTyping();
    replaceWeights([]);
    fill();
  });
  news.watch(fill);
  connect();
  return {
    refresh() {
      fill();
      heatmap.refresh();
      followImport();
      prepare();
    },
  };
};

function mountRunButton(button: HTMLElement): void {
  button.addEventListener("click", () => (progress.value ? stopRun() : startRun()));
  const status = find("#weights-status");
  const show = () => {
    const text = progress.value ? describeProgress(progress.value) : refusal.value;
    showBusy(button, progress.value !== null);
    status.classList.toggle("dial-problem", !progress.value);
    if (status.textContent !== text) status.textContent = text;
  };
  progress.watch(show);
  refusal.watch(show);
  show();
}

/** The form that gives one constraint a dial of its own: the one on a line, or else the selected one. */
function mountSingle(form: HTMLFormElement): void {
  const line = find<HTMLInputElement>("input", form);
  const problem = find(".dial-problem", form);
  const selected = () => (store.state.selection.startsWith("constraint:") ? store.state.selection : "");
  const hint = () => {
    line.placeholder = selected() ? "selected" : "line";
  };
  lit.watch(hint);
  hint();
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const target = line.value.trim() ? `line:${line.value.trim()}` : selected();
    try {
      const answer = await ask<{ weight: string }>("/live/weight", { target });
      problem.textContent = line.value = "";
      setWeight(target, answer.weight);
    } catch (error) {
      problem.textContent = messageOf(error);
    }
  });
}
