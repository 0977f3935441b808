// The runs of this tab, and the one among them whose samples are at hand. The server keeps none of it.
import { Observable } from "../state/observable";
import type { Options } from "../state/state";
import { coalesce } from "../ui/http";
import { ask, conversion, conversionName } from "../workbench/conversion";
import type { Frame, Outcome, Sample, Stage, Summary } from "./messages";
import type { Model } from "./socket";

/** A run of ours, or a file of another sampler's. */
export interface Run {
  name: string;
  /** Picks its colour. */
  number: number;
  model: Model;
  conversion: string;
  /** The sampler's settings; null for a file. */
  settings: Record<string, string> | null;
  stage?: Stage;
  /** The server's name for the weights that it was drawn under. */
  weights?: string | undefined;
  frames: Frame[];
  samples: Sample[];
  outcome?: Omit<Outcome, "samples">;
  summary?: Summary;
  overlaid: boolean;
}

const mostKept = 12;
/** So many runs lie under a new one, unless the person chooses others. */
const mostOverlaid = 3;

/** Changes whenever the samples at hand, or what is known about the model, have changed. */
export const news = new Observable(0);

/** How the samples at hand were last judged. */
export const judged = new Observable<Summary | null>(null);

let kept: Run[] = [];
let chosen: Run | undefined;

/** The runs of the model on show, in any profile or encoding, the oldest first. */
export function runsOfModel(): Run[] {
  return kept.filter((run) => run.model.key === conversion.value.summary?.key);
}

/** Whether a run's samples are bits of the conversion on show. */
export function fits(run: Run): boolean {
  return run.conversion === conversionName();
}

export function atHand(): Run | undefined {
  return chosen && fits(chosen) ? chosen : kept.findLast(fits);
}

export function choose(run: Run): void {
  chosen = run;
  news.value++;
}

/** Keeps a run, in place of any that it repeats, and puts it at hand. */
export function keep(run: Run): void {
  kept = [...kept.filter((earlier) => !repeats(run, earlier)), run].slice(-mostKept);
  for (const old of kept.filter(({ overlaid }) => overlaid).slice(0, -mostOverlaid - 1)) old.overlaid = false;
  choose(run);
}

export function forget(unwanted: (run: Run) => boolean): void {
  kept = kept.filter((run) => !unwanted(run));
  if (chosen && !kept.includes(chosen)) chosen = undefined;
  news.value++;
}

/** Whether two runs have all the same settings, and so the same samples if both finish. */
export function repeats(run: Run, earlier: Run): boolean {
  const recipe = (of: Run) => JSON.stringify([of.conversion, weightsOf(of.model.options), of.settings]);
  return recipe(run) === recipe(earlier);
}

export function weightsOf({ weights, weight }: Options): string {
  return [weights === "proven" ? "" : weights, ...(weight ?? [])].filter(Boolean).join(", ");
}

/** Asks about the samples at hand under the present weights, and notes the summary in the answer. */
export async function askAbout<T>(path: string, extra: object = {}): Promise<T> {
  const run = atHand();
  if (run && investigated !== conversionName()) investigate();
  const answer = await ask<T & { summary: Summary }>(path, {
    samples: run?.samples ?? [],
    known: kept.filter(fits).flatMap(({ summary }) => summary?.best ?? []),
    weights: run?.weights,
    imported: run?.settings === null,
    stopped: (run?.outcome?.ending ?? "finished") !== "finished",
    investigating: investigated !== conversionName(),
    ...extra,
  });
  if (run) run.summary = answer.summary;
  judged.value = run ? answer.summary : null;
  return answer;
}

let investigated = "";

/** Has the server look for the optimum, which a verdict is measured against. It keeps what it finds. */
export const investigate = coalesce(async () => {
  const name = conversionName();
  // Without that search the verdict rests on the samples alone, and says so.
  if (conversion.value.summary?.kind === "model") await ask("/live/investigate").catch(() => {});
  if (investigated === name) return;
  investigated = name;
  news.value++;
});
