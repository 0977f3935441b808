// What would happen under another weight: the exact spectrum, and the sweep.
import { withPair } from "../state/state";
import { find } from "../ui/dom";
import { coalesce, messageOf } from "../ui/http";
import { ask, conversionName, currentModel } from "../workbench/conversion";
import { describeSpots, Figure, type Spot } from "./figure";
import { weightsOf } from "./hand";
import type { Blank, Shares } from "./messages";
import { percentOf } from "./numbers";
import { modelOnShow, Order } from "./socket";

export interface Group {
  name: string;
  weight: number;
}

interface SweepPoint {
  number: number;
  of: number;
  weight: number;
  shares: Shares;
}

/** The feasible or the optimal share of some trials, as the series of that id. */
export function shareSpots<Trial extends { shares: Shares }>(
  trials: Trial[],
  id: string,
  x: (trial: Trial) => number,
): Spot[] | undefined {
  if (id !== "feasible" && id !== "optimal") return undefined;
  return trials.map((trial) => [x(trial), percentOf(trial.shares[id], trial.shares.reads)]);
}

/** Turns a button into one that stops what it started, or back. */
export function showBusy(button: HTMLElement, busy: boolean): void {
  const [icon, label] = [find(".icon", button), find("span:last-child", button)];
  button.dataset.idleIcon ??= icon.className;
  button.dataset.idleLabel ??= label.textContent ?? "";
  icon.className = busy ? "icon icon-square" : button.dataset.idleIcon;
  label.textContent = busy ? "Stop" : button.dataset.idleLabel;
}

export class Curves {
  private readonly menu = find<HTMLSelectElement>("#weights-group");
  private readonly spectrum = new Figure("spectrum", (points) => points.map(({ name }) => name));
  private readonly sweep = new Sweep(() => this.menu.value);
  private groups: Group[] = [];

  constructor() {
    this.menu.addEventListener("change", () => this.draw());
  }

  /** Follows the weights in use. A QUBO of many bits has no spectrum. */
  show(groups: Group[], hasSpectrum: boolean): void {
    const names = (of: Group[]) => JSON.stringify(of.map(({ name }) => name));
    if (names(groups) !== names(this.groups)) {
      const all = groups.length > 1 ? [new Option("all weights together", "")] : [];
      this.menu.replaceChildren(...groups.map(({ name }) => new Option(name, name)), ...all);
    }
    this.groups = groups;
    find("#weights-spectrum").hidden = !hasSpectrum;
    this.draw();
  }

  /** Turns to a group, unless all are being varied together. */
  turnTo(group: string): void {
    if (this.menu.value !== "") this.menu.value = group;
  }

  private draw(): void {
    if (this.groups.length === 0) return;
    this.sweep.show(this.groups.find(({ name }) => name === this.menu.value)?.weight ?? 1);
    if (!find("#weights-spectrum").hidden) this.drawSpectrum();
  }

  private readonly drawSpectrum = coalesce(async () => {
    const note = find("#spectrum-note");
    try {
      const answer = await ask<{ chart: Blank; note: string }>("/live/spectrum", { group: this.menu.value });
      note.textContent = answer.note;
      await this.spectrum.draw(answer.chart);
    } catch (error) {
      note.textContent = messageOf(error);
    }
  });
}

/** One sweep of a group: its points so far, and the other weights that they hold under. */
interface Swept {
  conversion: string;
  others: string;
  blank?: Blank | undefined;
  points: SweepPoint[];
  note: string;
}

class Sweep {
  private readonly figure = new Figure("sweep", describeSpots("at", "%"));
  private readonly button = find("#weights-sweep");
  private readonly byGroup = new Map<string, Swept>();
  private running: { order: Order<SweepPoint, unknown>; swept: Swept } | undefined;
  private now = 1;

  constructor(private readonly group: () => string) {
    this.button.addEventListener("click", () => (this.running ? this.running.order.cancel() : this.start()));
  }

  show(now = this.now): void {
    this.now = now;
    for (const [group, { conversion }] of this.byGroup) if (conversion !== conversionName()) this.byGroup.delete(group);
    if (this.running && this.running.swept.conversion !== conversionName()) this.running.order.cancel();
    const swept = this.byGroup.get(this.group());
    const outdated = swept !== undefined && swept.others !== this.otherWeights();
    this.figure.element.hidden = !swept?.points.length;
    this.figure.element.classList.toggle("outdated", outdated);
    find("#sweep-status").textContent = outdated
      ? "Other weights have changed since this sweep. Sweep again."
      : (swept?.note ?? "Sweep anneals under each of a range of weights.");
    if (swept?.blank && swept.points.length > 0) {
      void this.figure.draw(swept.blank, { now, points: (id) => shareSpots(swept.points, id, ({ weight }) => weight) });
    }
  }

  /** A group's own weight does not change its sweep. */
  private otherWeights(): string {
    const { options } = currentModel();
    return weightsOf({ ...options, weight: withPair(options.weight, this.group(), "") });
  }

  private async start(): Promise<void> {
    const swept: Swept = { conversion: conversionName(), others: this.otherWeights(), points: [], note: "" };
    const say = (note: string) => {
      swept.note = note;
      this.show();
    };
    const order = new Order<SweepPoint, unknown>(
      modelOnShow(),
      { type: "sweep", group: this.group() },
      {
        accepted: ({ charts }) => {
          swept.blank = charts.sweep;
        },
        waiting: say,
        started: () => {
          swept.points = [];
          say("Sweeping…");
        },
        frame: (point) => {
          swept.points.push(point);
          this.show();
        },
      },
    );
    this.running = { order, swept };
    this.byGroup.set(this.group(), swept);
    showBusy(this.button, true);
    say("Starting…");
    const note = await order.result.then(
      (done) => (done ? conclusion(swept.points) : "The sweep was stopped."),
      messageOf,
    );
    this.running = undefined;
    showBusy(this.button, false);
    say(note);
  }
}

function conclusion(points: SweepPoint[]): string {
  const best = points.reduce<SweepPoint | undefined>(
    (a, b) => (a && a.shares.optimal >= b.shares.optimal ? a : b),
    undefined,
  );
  if (!best?.shares.optimal) return "At no weight did a read reach the best solution known.";
  const what = best.shares.objective === null ? "a solution" : "the best solution known";
  return `Annealing did best at ${best.weight}, where ${best.shares.optimal} of ${best.shares.reads} reads reached ${what}.`;
}
