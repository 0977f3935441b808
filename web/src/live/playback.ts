/** Milliseconds between two looks at the frames. A timer goes on in a hidden tab, which an animation frame does not. */
const tick = 30;

/**
 * Hands frames on no sooner than they are due. The server thus works at full speed and frees its seat,
 * while a person watches at leisure.
 */
export class Playback<Frame> {
  private waiting: Frame[] = [];
  private clock = 0;
  private timer = 0;
  private paused = false;
  private drained: (() => void) | undefined;

  /** due gives a frame's time in milliseconds from the start. */
  constructor(
    private readonly due: (frame: Frame) => number,
    private readonly show: (frames: Frame[]) => void,
  ) {}

  get behind(): boolean {
    return this.waiting.length > 0;
  }

  add(frame: Frame): void {
    this.waiting.push(frame);
    if (!this.timer) this.advance(0);
  }

  pause(paused: boolean): void {
    this.paused = paused;
    if (!this.timer) this.advance(0);
  }

  /** Shows all that waits, at once. */
  skip(): void {
    if (this.waiting.length > 0) this.show(this.waiting.splice(0));
    this.drained?.();
  }

  /** Drops all that waits, and starts the clock again. */
  clear(): void {
    [this.waiting, this.clock] = [[], 0];
    this.drained?.();
  }

  /** Resolves once no frame waits. */
  finished(): Promise<void> {
    return new Promise((resolve) => {
      this.drained = resolve;
      if (this.waiting.length === 0) resolve();
    });
  }

  private advance(elapsed: number): void {
    this.timer = 0;
    if (this.paused || this.waiting.length === 0) return;
    this.clock += elapsed;
    const early = this.waiting.findIndex((frame) => this.due(frame) > this.clock);
    if (early < 0) this.skip();
    else if (early > 0) this.show(this.waiting.splice(0, early));
    const now = performance.now();
    this.timer = setTimeout(() => this.advance(performance.now() - now), tick);
  }
}
