import { find } from "../ui/dom";
import { messageOf } from "../ui/http";
import { conversion, conversionName } from "../workbench/conversion";
import { shareSpots, showBusy } from "./curves";
import type { Dials } from "./dials";
import { describeSpots, Figure } from "./figure";
import type { Shares, Stage } from "./messages";
import { replaceWeights } from "./notices";
import { Playback } from "./playback";
import { startRun } from "./runner";
import { modelOnShow, Order } from "./socket";

interface Round {
  number: number;
  weights: string[];
  shares: Shares;
}

/** The milliseconds at which a trial is shown: slowly at first, and the longest search within five seconds. */
const due = ({ number }: Round) => 400 * Math.sqrt(number - 1);

/** The Tune button, which shows its search on the dials and in a chart, and then runs under what it found. */
export class Tuning {
  private readonly section = find("#weights-tuning");
  private readonly button = find("#weights-tune");
  private readonly status = find("#tuning-status");
  private readonly figure = new Figure("tuning", describeSpots("trial", "%"));
  private abandon: (() => void) | undefined;
  private tuned = "";

  /** ended is called when the dials should show the weights in use again. */
  constructor(
    private readonly dials: Dials,
    private readonly ended: () => void,
  ) {
    this.button.addEventListener("click", () => (this.abandon ? this.stop() : this.start()));
    conversion.watch(() => {
      if (this.tuned === conversionName()) return;
      this.stop();
      this.section.hidden = true;
    });
  }

  get busy(): boolean {
    return this.abandon !== undefined;
  }

  stop(): void {
    this.abandon?.();
  }

  private async start(): Promise<void> {
    this.tuned = conversionName();
    this.section.hidden = false;
    this.status.textContent = "Starting…";
    this.dials.forgetTyping();
    showBusy(this.button, true);
    try {
      this.status.textContent = await this.search();
    } catch (error) {
      this.status.textContent = messageOf(error);
    }
    this.abandon = undefined;
    showBusy(this.button, false);
    this.ended();
  }

  /** Returns a sentence on how it ended. */
  private async search(): Promise<string> {
    let stage: Stage = { charts: {} };
    let rounds: Round[] = [];
    let stopped = false;
    const named = (weights: string[]) =>
      weights.map((weight, k): [string, string] => [stage.groups?.[k] ?? "", weight]);
    const playback = new Playback(due, (shown) => {
      rounds.push(...shown);
      this.dials.preview(named(rounds.at(-1)?.weights ?? []));
      this.draw(stage, rounds);
    });
    const order = new Order<Round, { weights: string[] }>(
      modelOnShow(),
      { type: "tune" },
      {
        accepted: (given) => {
          stage = given;
        },
        waiting: (why) => {
          this.status.textContent = why;
        },
        started: () => {
          rounds = [];
          playback.clear();
          this.status.textContent = "Raising the weights that the samples break, and lowering the others…";
        },
        frame: (round) => playback.add(round),
      },
    );
    this.abandon = () => {
      stopped = true;
      order.cancel();
      playback.clear();
    };
    this.draw(stage, rounds);
    const result = await order.result.catch((error) => {
      playback.clear();
      throw error;
    });
    await playback.finished();
    if (!result || stopped) return "The search was stopped, and its weights were not taken.";
    replaceWeights(named(result.weights));
    startRun();
    return rounds.length > 0
      ? `The best weights of ${rounds.length} ${rounds.length === 1 ? "trial" : "trials"} are now in use. They are found by experiment, not proved.`
      : "With one group and no objective, every weight does as well as any other.";
  }

  private draw({ charts }: Stage, rounds: Round[]): void {
    this.figure.element.hidden = rounds.length === 0;
    if (charts.tuning)
      void this.figure.draw(charts.tuning, { points: (id) => shareSpots(rounds, id, ({ number }) => number) });
  }
}
