import { Chart, type ChartOptions, type Describe } from "../ui/chart";
import { find, onAction, radios, saveFile, swap } from "../ui/dom";
import { coalesce } from "../ui/http";
import { conversion } from "../workbench/conversion";
import { askAbout, atHand } from "./hand";
import { bitReader } from "./messages";
import { complain, complainOf } from "./notices";
import { measure } from "./numbers";
import { progress } from "./runner";

interface Answer {
  headline: string;
  totals: string;
  histogram: ChartOptions;
  samples: string;
}

const firstPage = 6;

const describeBars: Describe = (bars) => [
  bars[0]?.name ?? "",
  ...bars.map(({ seriesName, value }) => `${seriesName}: ${measure(Number(value) || 0)}`),
];

/** Returns the function that shows the samples at hand, and then calls back. */
export function mountResults(section: HTMLElement, shown: () => void): () => void {
  const histogram = new Chart(find("#histogram"), describeBars);
  const problem = find("#results-problem");
  const page = { filter: "all", shown: firstPage };

  const refresh: () => void = coalesce(async () => {
    const run = atHand();
    if (!run) {
      section.hidden = true;
      return complain(problem, "");
    }
    try {
      const answer = await askAbout<Answer>("/live/results", page);
      if (run !== atHand()) return;
      complain(problem, "");
      section.hidden = false;
      find("#anneal-source").textContent = run.settings ? `Samples of ${run.name.toLowerCase()}` : run.name;
      find('[data-action="save-samples"]').hidden = !run.settings;
      swap(find("#anneal-headline"), progress.value ? "" : answer.headline);
      swap(find("#anneal-totals"), answer.totals);
      swap(find("#anneal-samples"), answer.samples);
      shown();
      await histogram.draw(answer.histogram);
    } catch (error) {
      section.hidden = true;
      complainOf(problem, error, refresh);
    }
  });

  radios("filter", (filter) => {
    Object.assign(page, { filter, shown: firstPage });
    refresh();
  });
  onAction(section, "more-samples", () => {
    page.shown *= 2;
    refresh();
  });
  onAction(section, "save-samples", saveSamples);
  return refresh;
}

/** Writes a line for each read, as `fzn-qubo decode` takes them. */
function saveSamples(): void {
  const length = conversion.value.summary?.bits ?? 0;
  const lines = (atHand()?.samples ?? []).map(({ bits, count }) => {
    const bit = bitReader(bits);
    return `${Array.from({ length }, (_, k) => bit(k)).join("")}\n`.repeat(count);
  });
  saveFile("samples.txt", new Blob(lines, { type: "text/plain" }));
}
