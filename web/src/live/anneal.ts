import { store } from "../state/store";
import { find, formatNumber, onAction } from "../ui/dom";
import { coalesce } from "../ui/http";
import type { Mount } from "../workbench/view";
import { mountComparison } from "./comparison";
import { atHand, news, type Run, runsOfModel } from "./hand";
import { acceptSamples, followImport } from "./imports";
import { complain, offerCures } from "./notices";
import { duration } from "./numbers";
import { mountResults } from "./results";
import { describeProgress, pauseRun, progress, refusal, startRun, stopRun } from "./runner";
import { followSettings } from "./settings";
import { connect } from "./socket";
import { Traces } from "./traces";

export const mountAnneal: Mount = (panel) => {
  const showRun = mountRun();
  const compare = mountComparison(find("#anneal-history"), showRun);
  const results = find("#anneal-results");
  let arriving = false;
  const showResults = mountResults(results, () => {
    compare();
    if (arriving) goTo(results);
    arriving = false;
  });

  const refresh = () => {
    if (panel.hidden) return;
    followImport();
    showRun();
    compare();
    showResults();
  };
  news.watch(refresh);
  store.watch(["samples"], refresh);
  progress.watch((now) => {
    results.classList.toggle("outdated", now !== null);
    if (panel.hidden) return;
    if (now) find("#anneal-headline").replaceChildren();
    // A run that ends without samples brings no news, and the earlier ones are at hand again.
    else showResults();
    showRun();
  });

  mountTransport(find<HTMLFormElement>("#anneal-form"));
  onAction(panel, "see-samples", () => goTo(results));
  offerCures(panel, find("#anneal-run"));
  acceptSamples(find("#anneal-drop"), () => {
    arriving = true;
  });
  connect();
  return { refresh };
};

function goTo(section: HTMLElement): void {
  section.focus({ preventScroll: true });
  section.scrollIntoView({ block: "start" });
}

function mountTransport(form: HTMLFormElement): void {
  const [pause, stop, problem] = [find("#anneal-pause"), find("#anneal-stop"), find("#anneal-problem")];
  followSettings(form);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    startRun();
  });
  pause.addEventListener("click", () => pauseRun(progress.value?.phase !== "paused"));
  stop.addEventListener("click", stopRun);

  const show = () => {
    const phase = progress.value?.phase;
    // They stay focusable, so that the keyboard's place is not lost when a run ends.
    pause.ariaDisabled = String(!phase || phase === "stopping");
    stop.ariaDisabled = String(!phase);
    setText(find("span:last-child", pause), phase === "paused" ? "Resume" : "Pause");
    find(".icon", pause).className = phase === "paused" ? "icon icon-play" : "icon icon-pause";
  };
  progress.watch(show);
  refusal.watch((message) => complain(problem, message));
  complain(problem, refusal.value);
  show();
}

/** A screen reader speaks a status whenever it is written. */
function setText(target: Element, text: string): void {
  if (target.textContent !== text) target.textContent = text;
}

/** Returns the function that shows the run under way, or else the one at hand. */
function mountRun(): () => void {
  const section = find("#anneal-live");
  const bar = find<HTMLProgressElement>("#anneal-bar");
  const scrubber = find<HTMLInputElement>("#anneal-scrubber");
  const logarithmic = find<HTMLInputElement>("#anneal-log");
  const traces = new Traces();
  let scrubbed: Run | undefined;

  const draw = coalesce(async () => {
    const run = progress.value?.run ?? atHand();
    if (!run?.settings) return;
    const others = runsOfModel().filter(
      (other) => other.overlaid && other.number !== run.number && other.frames[0]?.leader,
    );
    await traces.draw(run, framesOnShow(run), others, logarithmic.checked);
    await new Promise(requestAnimationFrame);
  });
  const framesOnShow = (run: Run) => (run === scrubbed ? scrubber.valueAsNumber : run.frames.length);

  const show = () => {
    const now = progress.value;
    const run = now?.run ?? atHand();
    find("#anneal-empty").hidden = run !== undefined;
    section.hidden = !run?.settings;
    if (!run?.settings) return;
    section.dataset.phase = now?.phase ?? run.outcome?.ending;
    const frame = run.frames[framesOnShow(run) - 1];
    if (run !== scrubbed) {
      scrubbed = undefined;
      scrubber.value = scrubber.max = String(run.frames.length);
    }
    scrubber.hidden = now !== null || !frame?.leader;
    bar.hidden = !now;
    if (frame) bar.value = frame.progress;
    else bar.removeAttribute("value");
    const place = frame?.leader ? `sweep ${formatNumber(frame.sweep)} of ${formatNumber(run.stage?.sweeps ?? 0)}` : "";
    scrubber.ariaValueText = place;
    setText(find("#anneal-position"), place);
    setText(find("#anneal-status"), now ? describeProgress(now) : describeEnd(run));
    draw();
  };

  scrubber.addEventListener("input", () => {
    scrubbed = atHand();
    show();
  });
  logarithmic.addEventListener("change", draw);
  return show;
}

function describeEnd({ name, outcome }: Run): string {
  if (outcome?.ending === "time-limit") return `${name} reached the server's time limit`;
  if (outcome?.ending === "stopped") return `${name} was stopped`;
  return `${name} took ${duration(outcome?.seconds ?? 0)}`;
}
