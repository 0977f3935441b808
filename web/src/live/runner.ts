// The one run that is under way, whichever view started it.
import { Observable } from "../state/observable";
import { store } from "../state/store";
import { messageOf } from "../ui/http";
import { conversion, conversionName } from "../workbench/conversion";
import { investigate, keep, type Run, repeats, runsOfModel } from "./hand";
import type { Frame, Outcome } from "./messages";
import { Playback } from "./playback";
import { modelOnShow, Order } from "./socket";

export interface Progress {
  run: Run;
  phase: "waiting" | "running" | "paused" | "stopping";
  /** Why it waits. */
  why: string;
}

/** It is replaced at every frame, and null between runs. */
export const progress = new Observable<Progress | null>(null);

/** Why the last run failed, or "". */
export const refusal = new Observable("");

/** The milliseconds that a run takes at least, at the watchable pace. */
const watchTime = 4000;

let active: Attempt | undefined;
let wanted = false;

export function describeProgress({ run, phase, why }: Progress): string {
  if (phase === "paused") return `${run.name} is paused`;
  return why || (phase === "stopping" ? "Stopping…" : `${run.name} is under way`);
}

/** Starts a run in place of any other, as soon as the editor's text has converted. */
export function startRun(): void {
  wanted = conversion.value.status === "busy";
  if (wanted || !conversion.value.summary) return;
  active?.abandon();
  refusal.value = "";
  active = new Attempt(newRun());
}

export function pauseRun(paused: boolean): void {
  active?.pause(paused);
}

export function stopRun(): void {
  active?.stop();
}

conversion.watch(() => {
  if (progress.value && progress.value.run.conversion !== conversionName()) active?.abandon();
  refusal.value = "";
  if (wanted) startRun();
});

function newRun(): Run {
  const { pace: _, ...typed } = store.state.run;
  const settings = Object.fromEntries(Object.entries(typed).sort());
  const model = modelOnShow();
  const run = { name: "", number: 0, model, conversion: conversionName(), settings, frames: [], samples: [] };
  const earlier = runsOfModel();
  const number =
    earlier.find((other) => repeats({ ...other, ...run }, other))?.number ??
    1 + Math.max(0, ...earlier.map((other) => other.number));
  return { ...run, name: `Run ${number}`, number, overlaid: true };
}

/** Only a run that someone looks at is worth slowing down. */
function isWatched(): boolean {
  return store.state.run.pace !== "full" && store.state.view === "anneal";
}

class Attempt {
  private readonly playback = new Playback<Frame>(
    (frame) => (isWatched() && frame.leader ? frame.progress * watchTime : 0),
    (frames) => {
      this.run.frames.push(...frames);
      this.report();
    },
  );
  private readonly stopped = Promise.withResolvers<void>();
  private order: Order<Frame, Outcome>;
  private why = "Starting…";
  private paused = false;
  private stopping = false;
  private abandoned = false;

  constructor(private readonly run: Run) {
    this.order = new Order(
      run.model,
      { type: "anneal", settings: run.settings },
      {
        accepted: (stage) => {
          [run.stage, run.weights] = [stage, stage.weights];
        },
        waiting: (why) => this.wait(why),
        started: () => {
          run.frames = [];
          this.playback.clear();
          this.wait("");
        },
        frame: (frame) => this.playback.add(frame),
      },
    );
    this.report();
    void this.follow();
  }

  pause(paused: boolean): void {
    if (this.stopping) return;
    this.paused = paused;
    this.order.pause(paused);
    this.playback.pause(paused);
    this.report();
  }

  stop(): void {
    // A second press gives up on the samples.
    if (this.stopping) {
      this.abandon();
      return;
    }
    this.stopping = true;
    this.order.stop();
    this.playback.pause(true);
    this.stopped.resolve();
    this.report();
  }

  abandon(): void {
    this.abandoned = true;
    this.order.cancel();
    this.playback.clear();
    this.end();
  }

  private async follow(): Promise<void> {
    try {
      const outcome = await this.outcome();
      if (outcome && !this.abandoned) {
        const { samples, ...rest } = outcome;
        keep(Object.assign(this.run, { samples, outcome: rest }));
      }
    } catch (error) {
      this.playback.clear();
      if (!this.abandoned) refusal.value = messageOf(error);
    }
    this.end();
  }

  private async outcome(): Promise<Outcome | undefined> {
    const outcome = await this.order.result;
    if (!outcome) return undefined;
    investigate();
    await Promise.race([this.playback.finished(), this.stopped.promise]);
    const seen = this.run.frames.at(-1);
    if (!this.playback.behind || !seen?.leader || !isWatched() || 1000 * outcome.seconds > watchTime / 2) {
      this.playback.skip();
      return outcome;
    }
    // The server was far ahead when the person pressed Stop, so it runs again up to the frame on show.
    const command = { type: "anneal", settings: this.run.settings, until: seen.sweep } as const;
    this.order = new Order(this.run.model, command, { waiting: (why) => this.wait(why), started: () => this.wait("") });
    return this.order.result;
  }

  private wait(why: string): void {
    this.why = why;
    this.report();
  }

  private report(): void {
    const phase = this.stopping ? "stopping" : this.paused ? "paused" : this.why ? "waiting" : "running";
    if (!this.abandoned) progress.value = { run: this.run, phase, why: this.why };
  }

  private end(): void {
    if (active !== this) return;
    active = undefined;
    progress.value = null;
  }
}
