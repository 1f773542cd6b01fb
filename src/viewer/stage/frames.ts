// When to draw: only after a change, one frame at a time, and with fewer pixels during a movement
// that the GPU could not otherwise follow.

/** Changes closer together than this are a movement, and so long a pause ends it. */
const MOVEMENT_MILLISECONDS = 200;
/** The time that a frame may take during a movement. */
const BUDGET_MILLISECONDS = 50;
const COARSEST = 3;

export interface Painter {
  /** Draws with pixels `coarseness` times as wide as the screen's. Resolves to the GPU's time. */
  draw(coarseness: number): Promise<number>;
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
      this.#fullMilliseconds = (await this.#painter.draw(coarseness)) * coarseness ** 2;
    }
    this.#painter.setBusy((this.#running = false));
  }
}
