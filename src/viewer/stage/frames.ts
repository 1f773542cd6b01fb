// When to draw: only after a change, no faster than the GPU works, and with fewer pixels during a
// movement that it could not otherwise follow.

/** Changes closer together than this are a movement, and so long a pause ends it. */
const MOVEMENT_MILLISECONDS = 200;
/** The time that a frame may take during a movement. */
const BUDGET_MILLISECONDS = 50;
const COARSEST = 3;

export interface Painter {
  /** Submits a frame with pixels `coarseness` times as wide as the screen's. */
  draw(coarseness: number): Promise<void>;
  /** Resolves when the browser reports that the GPU has finished all frames so far. */
  finished(): Promise<void>;
  /** The milliseconds that such a report may take even from an idle GPU. */
  reportDelay(): number;
  /** Says whether the picture is behind what was asked for. */
  setBusy(busy: boolean): void;
}

export class Frames {
  readonly #painter: Painter;
  #outdated = false;
  #running = false;
  #lastStep = -Infinity;
  #movingUntil = 0;
  #fullMilliseconds = 0;
  /** When each frame was submitted that is not yet known to be finished, oldest first. */
  readonly #inFlight: number[] = [];

  constructor(painter: Painter) {
    this.#painter = painter;
  }

  request(): void {
    this.#outdated = true;
    if (!this.#running) void this.#run();
  }

  /** A request that may be one step of a drag or an animation. */
  step(): void {
    const now = performance.now();
    if (now - this.#lastStep < MOVEMENT_MILLISECONDS)
      this.#movingUntil = now + MOVEMENT_MILLISECONDS;
    this.#lastStep = now;
    this.request();
  }

  async #run(): Promise<void> {
    this.#painter.setBusy((this.#running = true));
    let coarseness = 1;
    while (this.#outdated || coarseness > 1) {
      await new Promise(requestAnimationFrame);
      const moving = performance.now() < this.#movingUntil;
      if (moving && !this.#outdated) continue;
      this.#outdated = false;
      const affordable = Math.ceil(Math.sqrt(this.#fullMilliseconds / BUDGET_MILLISECONDS));
      coarseness = moving ? Math.max(1, Math.min(COARSEST, affordable)) : 1;
      await this.#painter.draw(coarseness);
      const timed = this.#timeFrame(coarseness);
      // By waiting, a slow GPU skips frames instead of falling behind the pointer.
      if (!moving || !this.#mayRunAhead()) await timed;
    }
    this.#painter.setBusy((this.#running = false));
  }

  async #timeFrame(coarseness: number): Promise<void> {
    const submitted = performance.now();
    this.#inFlight.push(submitted);
    await this.#painter.finished();
    this.#inFlight.shift();
    const milliseconds = performance.now() - submitted - this.#painter.reportDelay();
    this.#fullMilliseconds = Math.max(0, milliseconds) * coarseness ** 2;
  }

  /** Firefox reports only ten times a second, so waiting for each frame would hold any GPU to that. */
  #mayRunAhead(): boolean {
    const delay = this.#painter.reportDelay();
    const overdue = performance.now() - this.#inFlight[0] - delay;
    return (
      delay > BUDGET_MILLISECONDS && Math.max(overdue, this.#fullMilliseconds) < BUDGET_MILLISECONDS
    );
  }
}
