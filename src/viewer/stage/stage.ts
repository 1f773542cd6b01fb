import { frameScene, type Framing } from '../../render/camera/framing.js';
import { shotOf } from '../../render/camera/shot.js';
import { chosenIndex } from '../../render/settings/named-parts.js';
import type { DrawOptions, Overlay, Renderer, Size, SurfacePoint } from '../../render/types.js';
import type { Bounds } from '../../scene/bounds.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import type { Scene } from '../../scene/scene.js';
import type { Signal } from '../signal.js';
import { showError } from '../ui/notices.js';
import { settingsOf, type View } from '../view.js';
import { Frames } from './frames.js';
import type { Gpu } from './gpu.js';

/** The canvas: it draws when something has changed, and keeps its contents across lost devices. */
export class Stage {
  readonly canvas: HTMLCanvasElement;
  readonly #context: GPUCanvasContext;
  readonly #view: Signal<View>;
  readonly #panorama: Signal<Bitmap | undefined>;
  readonly #frames = new Frames({
    draw: (coarseness) => this.#draw(coarseness),
    finished: () => this.#gpu.device.queue.onSubmittedWorkDone().catch(() => undefined),
    reportDelay: () => this.#gpu.reportDelay,
    setBusy: (busy) => (this.canvas.ariaBusy = String(busy)),
  });
  #gpu: Gpu;
  #contents: { scene?: Scene; other?: Scene; overlay?: Overlay } = {};
  #bounds: Bounds;
  #changes: Promise<unknown> = Promise.resolve();
  #unfinished = 0;

  constructor(
    canvas: HTMLCanvasElement,
    gpu: Gpu,
    view: Signal<View>,
    panorama: Signal<Bitmap | undefined>,
  ) {
    this.canvas = canvas;
    this.#context = canvas.getContext('webgpu') as GPUCanvasContext;
    this.#view = view;
    this.#panorama = panorama;
    this.#gpu = gpu;
    this.#bounds = gpu.renderer.bounds;
    this.#configure();
    view.watch(() => this.#frames.step());
    panorama.watch(() => this.#frames.request());
    new ResizeObserver(() => this.#frames.request()).observe(canvas);
    this.#watchPixelRatio();
  }

  get bounds(): Bounds {
    return this.#bounds;
  }

  /** Where the camera and the light are now, whether set or automatic. */
  get framing(): Framing {
    const { width, height } = this.#size();
    const { scene } = this.#contents;
    const settings = settingsOf(this.#view.value);
    const shot = scene && shotOf(scene, chosenIndex(scene, settings, 'animation'));
    return frameScene(this.#bounds, settings, width / height, shot);
  }

  /** A failure keeps the old scene. */
  setScene(scene: Scene, { settings }: View): Promise<void> {
    return this.#change(async (renderer) => {
      await renderer.setScene(scene, settings);
      this.#contents.scene = scene;
      this.#bounds = renderer.bounds;
    });
  }

  /** Puts another scene on the right of the split, or none. */
  setOtherScene(scene: Scene | undefined): Promise<void> {
    return this.#change(async (renderer) => {
      if (scene !== this.#contents.other) await renderer.setCompareScene(scene);
      this.#contents.other = scene;
    });
  }

  setOverlay(overlay?: Overlay): Promise<void> {
    return this.#change(async (renderer) => {
      if (overlay !== this.#contents.overlay) await renderer.setOverlay(overlay ?? {});
      this.#contents.overlay = overlay;
    });
  }

  /** Carries on with a new device, after the old one was lost. */
  moveTo(gpu: Gpu): Promise<void> {
    return this.#change(async () => {
      const { scene, other, overlay } = this.#contents;
      this.#gpu.renderer.destroy();
      try {
        if (scene) await gpu.renderer.setScene(scene, this.#view.value.settings);
        if (other) await gpu.renderer.setCompareScene(other);
        if (overlay) await gpu.renderer.setOverlay(overlay);
      } finally {
        this.#gpu = gpu;
        this.#configure();
      }
    });
  }

  /** The surface at a point given in fractions of the image's width and height. */
  pick(x: number, y: number): Promise<SurfacePoint | undefined> {
    const size = this.#size();
    return this.#gpu.renderer.pick(
      Math.floor(x * size.width),
      Math.floor(y * size.height),
      size,
      this.#options(),
    );
  }

  snapshot(): Promise<Bitmap> {
    return this.#gpu.renderer.render(this.#size(), this.#options());
  }

  /** Changes run one at a time, so that `#contents` always says what the renderer holds. */
  #change(work: (renderer: Renderer) => Promise<void>): Promise<void> {
    this.#unfinished++;
    const done = this.#changes
      .then(() => work(this.#gpu.renderer))
      .finally(() => this.#unfinished--);
    this.#changes = done.catch(() => undefined);
    this.#frames.request();
    return done;
  }

  #configure(): void {
    this.#context.configure({
      device: this.#gpu.device,
      format: navigator.gpu.getPreferredCanvasFormat(),
    });
  }

  /** Moving to another screen changes the ratio without resizing anything. */
  #watchPixelRatio(): void {
    const changed = () => {
      this.#frames.request();
      this.#watchPixelRatio();
    };
    matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener('change', changed, {
      once: true,
    });
  }

  #pixelRatio(coarseness = 1): number {
    const longest = Math.max(this.canvas.clientWidth, this.canvas.clientHeight);
    const most = this.#gpu.device.limits.maxTextureDimension2D / longest;
    return Math.min(devicePixelRatio, most) / coarseness;
  }

  #size(pixelRatio = this.#pixelRatio()): Size {
    const pixels = (length: number) => Math.max(1, Math.round(length * pixelRatio));
    return { width: pixels(this.canvas.clientWidth), height: pixels(this.canvas.clientHeight) };
  }

  #options(pixelRatio = this.#pixelRatio()): DrawOptions {
    return { ...this.#view.value, pixelRatio, panorama: this.#panorama.value };
  }

  async #draw(coarseness: number): Promise<void> {
    const gpu = this.#gpu;
    // A new scene comes with its own view, so drawing waits until both are in place.
    if (this.#unfinished > 0) this.#frames.request();
    if (this.#unfinished > 0 || !this.#contents.scene) return;
    const pixelRatio = this.#pixelRatio(coarseness);
    const size = this.#size(pixelRatio);
    if (size.width !== this.canvas.width || size.height !== this.canvas.height)
      Object.assign(this.canvas, size);
    try {
      await gpu.renderer.draw(this.#context, this.#options(pixelRatio));
    } catch (error) {
      if (!gpu.lost) showError(error);
    }
  }
}
