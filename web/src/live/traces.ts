import { find, swap } from "../ui/dom";
import { describeSpots, Figure, type Filling, type Spot } from "./figure";
import type { Run } from "./hand";
import { bitReader, type Frame, type Leader } from "./messages";
import { tick } from "./numbers";

/** The number of a frame that each series draws. */
const readers: Record<string, (frame: Frame, k: number) => number | undefined> = {
  replica: (frame, k) => frame.energies?.[k],
  mean: (frame) => frame.mean,
  best: (frame) => frame.best,
  objective: (frame) => (frame.mean ?? 0) - (frame.penalty ?? 0),
  penalty: (frame) => frame.penalty,
  feasible: (frame) => frame.feasible && 100 * frame.feasible,
  temperature: (frame) => frame.temperature,
  field: (frame) => frame.field ?? 0,
};

const energies = ["replica", "mean", "best", "objective", "penalty"];

/** The series of earlier runs that lie under each chart. */
const overlays: Record<string, string> = { "trace-energy": "mean", "trace-feasible": "feasible" };

/** The colours of earlier runs, which are none of those of the run on show. */
const palette = [2, 3, 4, 5, 6, 7];

export function colourOf(run: Run): string {
  return `var(--series-${palette[(run.number - 1) % palette.length]})`;
}

// A logarithm that passes through zero: 0, 1, 2 and 3 stand for 0, 1, 10 and 100.
const bend = (value: number) => (Math.abs(value) <= 1 ? value : Math.sign(value) * (1 + Math.log10(Math.abs(value))));
const unbend = (place: number) => (Math.abs(place) <= 1 ? place : Math.sign(place) * 10 ** (Math.abs(place) - 1));
const bentAxis = { minInterval: 1, axisLabel: { formatter: (place: number) => tick(unbend(place)) } };

function spots(frames: Frame[], id: string, bent: boolean): Spot[] {
  const [name = "", k] = id.split(":");
  // The random start lies so far above all that follows that it would flatten a linear scale.
  const fromStart = bent || frames.length < 2 || (frames[1]?.progress ?? 1) > 0.1 || !energies.includes(name);
  return frames.slice(fromStart ? 0 : 1).flatMap((frame): Spot[] => {
    const value = readers[name]?.(frame, Number(k));
    return value === undefined ? [] : [[frame.sweep, bent ? bend(value) : value, value]];
  });
}

/** Each rate stands between its two rungs. */
function swapSpots({ ladder = [], swapRates = [] }: Frame): Spot[] {
  return swapRates.map((rate, k) => [Math.sqrt((ladder[k] ?? 1) * (ladder[k + 1] ?? 1)), 100 * rate]);
}

/** The charts of a run, and the picture of its lowest replica. */
export class Traces {
  private readonly figures = [
    new Figure("trace-energy", describeSpots("sweep")),
    new Figure("trace-parts", describeSpots("sweep")),
    new Figure("trace-feasible", describeSpots("sweep", "%")),
    new Figure("trace-temperature", describeSpots("sweep")),
    new Figure("trace-field", describeSpots("sweep")),
    new Figure("trace-swaps", describeSpots("temperature", "%")),
  ];
  private readonly section = find("#anneal-traces");
  private readonly leader = find("#leader");
  private layout = "";
  private conversion = "";

  constructor() {
    // ECharts loads now, so that the first frame need not wait for it.
    void this.figures[0]?.chart.echarts();
  }

  /** Draws the first frames of a run above some others. */
  async draw(run: Run, count: number, others: Run[], logarithmic: boolean): Promise<void> {
    const frames = run.frames.slice(0, count);
    const last = frames.at(-1);
    // Until its first frame, a run leaves the model's last picture as it is, so that the page does not jump.
    if (!last && run.conversion === this.conversion) return;
    this.conversion = run.conversion;
    this.section.hidden = !last?.leader;
    if (!last?.leader || !run.stage) return;
    const { charts, leader = "" } = run.stage;
    this.showLeader(leader, last.leader);
    for (const { element } of this.figures) element.hidden = !charts[element.id];
    const drawn = this.figures.map((figure) => {
      const { id } = figure.element;
      const bent = logarithmic && (id === "trace-energy" || id === "trace-parts");
      const filling: Filling = {
        points: (series) => (series === "swaps" ? swapSpots(last) : spots(frames, series, bent)),
        ...(bent ? { yAxis: bentAxis } : {}),
        ...(id === "trace-swaps" ? {} : { xAxis: { max: lastSweep(run, overlays[id] ? others : []) } }),
        more: others.flatMap((other) => overlay(overlays[id], other, bent)),
      };
      return charts[id] && figure.draw(charts[id], filling);
    });
    await Promise.all(drawn);
    this.section.dataset.frames = String(frames.length);
  }

  private showLeader(layout: string, { values = [], bits, broken }: Leader): void {
    if (layout !== this.layout) swap(this.leader, layout);
    this.layout = layout;
    this.leader.querySelectorAll<HTMLElement>(".value").forEach((cell, k) => {
      const text = values[k] ?? "";
      if (cell.dataset.value !== text) cell.textContent = cell.dataset.value = text;
    });
    const bit = bitReader(bits);
    this.leader.querySelectorAll(".leader-bits i").forEach((cell, k) => {
      cell.classList.toggle("on", bit(k) === 1);
    });
    const badge = find("#leader-standing");
    badge.className = broken > 0 ? "badge bad" : "badge ok";
    badge.textContent = broken > 0 ? `breaks ${broken}` : "feasible";
  }
}

/** Where the axis ends. It grows with a very long run, whose first minutes would otherwise not show. */
function lastSweep(run: Run, others: Run[]): number {
  const reach = ({ frames, stage }: Run) => {
    const [planned, done] = [stage?.sweeps ?? 0, frames.at(-1)?.sweep ?? 0];
    const isLong = (frames[1]?.progress ?? 1) < 0.002;
    return isLong ? Math.min(planned, 10 ** Math.ceil(Math.log10(done))) : planned;
  };
  return Math.max(...[run, ...others].map(reach));
}

function overlay(series: string | undefined, run: Run, bent: boolean): object[] {
  if (!series) return [];
  const look = {
    type: "line",
    showSymbol: false,
    z: 1,
    color: colourOf(run),
    lineStyle: { width: 1.5, type: "dashed" },
  };
  return [{ ...look, name: run.name, data: spots(run.frames, series, bent) }];
}
