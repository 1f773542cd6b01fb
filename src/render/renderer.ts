import { assertCoreDevice } from '../gpu/compatibility.js';
import { checked } from '../gpu/errors.js';
import { Resources, withResources } from '../gpu/resources.js';
import { readTexture } from '../gpu/textures/read-texture.js';
import type { Bounds } from '../scene/bounds.js';
import type { Bitmap } from '../scene/images/bitmap.js';
import { createScene, type Scene } from '../scene/scene.js';
import { planPanes, type Models, type Pane } from './camera/panes.js';
import { createContext, type RenderContext } from './context.js';
import { Model } from './geometry/model.js';
import { createImageDrawer, type DrawImage, type DrawTarget } from './passes/draw-image.js';
import { OverlayShapes } from './passes/overlay-shapes.js';
import { createPicker, type PickPoint } from './passes/pick.js';
import { checkNames } from './settings/named-parts.js';
import { resolveSettings, type Settings } from './settings/settings.js';
import type { DrawOptions, Overlay, Renderer, Size, SurfacePoint } from './types.js';

/** Runs its tasks one after another, whether or not they fail. */
type Queue = <T>(task: () => Promise<T> | T) => Promise<T>;

function drawTargetOf(target: GPUCanvasContext | GPUTexture): DrawTarget & Size {
  if (!('canvas' in target)) {
    const { format, width, height } = target;
    return { format, width, height, texture: () => target };
  }
  const format = target.getConfiguration()?.format;
  if (!format) throw new TypeError('configure the canvas context before drawing to it');
  const { width, height } = target.canvas;
  return { format, width, height, texture: () => target.getCurrentTexture() };
}

class GpuRenderer implements Renderer {
  readonly #resources = new Resources();
  readonly #context: RenderContext;
  readonly #drawImage: DrawImage;
  readonly #pick: PickPoint;
  readonly #models: Models;
  #shapes: OverlayShapes;
  #destroyed = false;
  /** Calls that have not settled. */
  #busy = 0;
  // Scenes load in a queue of their own, so that the old one can be drawn meanwhile.
  readonly #loading = this.#createQueue();
  readonly #drawing = this.#createQueue();

  constructor(device: GPUDevice) {
    this.#context = createContext(device);
    this.#drawImage = createImageDrawer(this.#context, this.#resources);
    this.#pick = createPicker(this.#context, this.#resources);
    this.#models = { main: new Model(this.#context, createScene('empty', [])) };
    this.#shapes = new OverlayShapes(this.#context);
  }

  get bounds(): Bounds {
    return structuredClone(this.#models.main.bounds);
  }

  setScene(scene: Scene, settings?: Partial<Settings>): Promise<void> {
    return this.#loading(async () => {
      checkNames(scene, resolveSettings(settings));
      return this.#install('main', await this.#load(scene, settings));
    });
  }

  setCompareScene(scene: Scene | undefined, settings?: Partial<Settings>): Promise<void> {
    return this.#loading(async () =>
      this.#install('compare', scene && (await this.#load(scene, settings))),
    );
  }

  setOverlay(overlay: Overlay): Promise<void> {
    return this.#drawing(async () => {
      const old = this.#shapes;
      this.#shapes = await this.#loaded(new OverlayShapes(this.#context), (shapes) =>
        shapes.load(overlay),
      );
      this.#resources.release(old);
    });
  }

  draw(target: GPUCanvasContext | GPUTexture, options: DrawOptions = {}): Promise<void> {
    return this.#drawing(async () => {
      for (let drawn = false; !drawn;) {
        const { width, height, ...destination } = drawTargetOf(target);
        drawn = await this.#drawImage(
          this.#panes({ width, height }, options),
          this.#shapes,
          destination,
        );
      }
    });
  }

  render({ width, height }: Size, options: DrawOptions = {}): Promise<Bitmap> {
    const { device } = this.#context;
    return this.#drawing(() =>
      withResources(async (scratch) => {
        const panes = this.#panes({ width, height }, options);
        const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC;
        const texture = await checked(device, 'drawing', () =>
          scratch.add(
            device.createTexture({
              label: 'image',
              size: [width, height],
              format: 'rgba8unorm',
              usage,
            }),
          ),
        );
        await this.#drawImage(panes, this.#shapes, drawTargetOf(texture));
        const data = new Uint8Array(await readTexture(device, texture, 4));
        return { name: this.#models.main.scene.name, width, height, data };
      }),
    );
  }

  pick(
    x: number,
    y: number,
    size: Size,
    options: DrawOptions = {},
  ): Promise<SurfacePoint | undefined> {
    return this.#drawing(() => {
      const pane = this.#panes(size, options).find((one) => x >= one.x && x < one.x + one.width);
      if (!pane || !(y >= 0 && y < size.height)) return undefined;
      return this.#pick(pane, Math.floor(x), Math.floor(y));
    });
  }

  destroy(): void {
    this.#destroyed = true;
    // Work under way may still make resources, so they are freed once it has ended.
    if (this.#busy === 0) this.#resources.destroy();
  }

  #panes(size: Size, options: DrawOptions): Pane[] {
    const most = this.#context.device.limits.maxTextureDimension2D;
    if (
      ![size.width, size.height].every(
        (pixels) => Number.isInteger(pixels) && pixels >= 1 && pixels <= most,
      )
    )
      throw new RangeError(
        `cannot draw ${size.width}×${size.height} pixels: this device takes 1 to ${most} each way`,
      );
    return planPanes(this.#models, size, options);
  }

  #load(scene: Scene, settings: Partial<Settings> | undefined): Promise<Model> {
    return this.#loaded(new Model(this.#context, scene), (model) =>
      model.meshes(resolveSettings(settings)),
    );
  }

  /** Takes ownership of `resource`, unless it fails to load. */
  async #loaded<T extends { destroy(): void }>(
    resource: T,
    load: (resource: T) => Promise<unknown>,
  ): Promise<T> {
    try {
      await load(this.#resources.add(resource));
      return resource;
    } catch (error) {
      this.#resources.release(resource);
      throw error;
    }
  }

  #install<Role extends keyof Models>(role: Role, model: Models[Role]): Promise<void> {
    return this.#drawing(() => {
      const old = this.#models[role];
      this.#models[role] = model;
      if (old) this.#resources.release(old);
    });
  }

  #createQueue(): Queue {
    let last: Promise<unknown> = Promise.resolve();
    return (task) => {
      this.#busy++;
      const result = last
        .then(() => {
          if (this.#destroyed) throw new Error('the renderer has been destroyed');
          return task();
        })
        .finally(() => {
          if (--this.#busy === 0 && this.#destroyed) this.#resources.destroy();
        });
      last = result.catch(() => undefined);
      return result;
    };
  }
}

/**
 * A renderer on your device. It compiles each shader when an image first needs it.
 *
 * @example
 * const renderer = await createRenderer(device);
 * await renderer.setScene(scene);
 * const image = await renderer.render({ width: 800, height: 600 }, { settings: { view: 'normal' } });
 */
export async function createRenderer(device: GPUDevice): Promise<Renderer> {
  await assertCoreDevice(device, 'the renderer');
  return checked(device, 'creating a renderer', () => new GpuRenderer(device));
}
