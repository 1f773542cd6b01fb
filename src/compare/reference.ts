import { Workspace } from '../mesh/tracer/workspace.js';
import type { Bitmap } from '../scene/images/bitmap.js';
import { InputError } from '../scene/input-error.js';
import type { Scene } from '../scene/scene.js';
import { cpuTangents, withNormalMapTangents } from '../trace/tangents.js';
import { TextureStore } from '../trace/textures.js';
import type { Space } from '../trace/vertices.js';
import { differenceImage } from './difference-image.js';
import { measurePixels, summarize, type Figures } from './figures.js';
import { drawLit, sumDifferences, type LitSums, type Shot } from './lit.js';
import { storeModel, type StoredModel } from './looks.js';
import { MapProbe } from './map-probe.js';
import { momentsOf, posedAt } from './poses.js';
import { frameAround, frameIncluding, VIEW_DIRECTIONS } from './views.js';

export interface Measures {
  /** Pixels across each view of the angle, colour and outline. With none, those are not measured. */
  size?: number;
  image?: boolean;
  /** `'quick'` estimates every figure from fewer pixels and poses. */
  lit?: 'quick' | 'full';
  /** Shades a candidate that has no tangents as three.js does, and not by MikkTSpace. */
  derivedFrames?: boolean;
}

type Lit = Required<Pick<Figures, 'litDifference' | 'worstRegion'>>;

/** One pixel in this many is drawn. The quick figure is then within about 3% of the full one. */
const STRIDES = { quick: 32, full: 8 };

const QUICK_ROW_STRIDE = 11;

function assertDrawable({ name, instances }: Scene): void {
  if (!instances.some(({ primitive }) => primitive.indices.length > 0))
    throw new InputError(name, 'has no triangles to compare');
}

/** A model that others are compared with. What does not depend on them is done once. */
export class Reference {
  readonly workspace = new Workspace();
  /** Its images. Other work in the workspace may read them, and must free what it allocates. */
  readonly textures = new TextureStore(this.workspace);
  readonly #scene: Scene;
  readonly #frame: Space;
  readonly #isLit: boolean;
  readonly #tangents: typeof cpuTangents;
  #model?: StoredModel;
  /** Its lit pixels and their frame, by stride and pose. */
  readonly #drawn = new Map<string, { frame: Space; pixels: Uint8Array }>();

  /** @param isLit False saves reading the maps that only the lit difference needs. */
  constructor(scene: Scene, isLit = true, tangents = cpuTangents) {
    assertDrawable(scene);
    this.#scene = scene;
    this.#frame = frameAround(scene);
    this.#isLit = isLit;
    this.#tangents = tangents;
  }

  /** Await each call before the next. */
  measure(
    candidate: Scene,
    measures: Measures & { size: number },
  ): Promise<Figures & { image?: Bitmap }>;
  measure(candidate: Scene, measures: Measures & { lit: string }): Promise<Lit>;
  async measure(candidate: Scene, measures: Measures) {
    assertDrawable(candidate);
    const { size, image, lit, derivedFrames } = measures;
    const workspace = this.workspace;
    const own = await this.prepare();
    const start = workspace.top;
    const textures = new TextureStore(workspace, this.textures);
    try {
      const frame = frameIncluding(this.#frame, candidate);
      const a = frame === this.#frame ? own : await this.#store(this.#scene, frame, textures);
      const b = await this.#store(candidate, frame, textures, derivedFrames);
      let result = {};
      if (size) {
        const rowStride = lit === 'quick' ? QUICK_ROW_STRIDE : 1;
        const pixels = measurePixels(workspace, [a, b], size, rowStride);
        result = {
          ...summarize(pixels, rowStride),
          ...(image && { image: differenceImage(pixels, size) }),
        };
      }
      if (!lit) return result;
      await workspace.pause();
      const shot = { frame, directions: VIEW_DIRECTIONS, stride: STRIDES[lit] };
      const pixels = await this.#pixels('', shot, () => a);
      const sums = [sumDifferences(pixels, drawLit(workspace, b, shot), shot)];
      sums.push(...(await this.#measurePoses(candidate, textures, shot.stride, derivedFrames)));
      return { ...result, ...pooled(sums) };
    } finally {
      workspace.top = start;
    }
  }

  /** Stores the model and its images, once. */
  async prepare(): Promise<StoredModel> {
    return (this.#model ??= await this.#store(this.#scene, this.#frame, this.textures));
  }

  /** A probe of a candidate's maps. It stays in the workspace for good. */
  async probe(candidate: Scene): Promise<{ probe: MapProbe; textures: TextureStore }> {
    await this.prepare();
    const textures = new TextureStore(this.workspace, this.textures);
    const model = await this.#store(candidate, frameAround(candidate), textures);
    return { probe: new MapProbe(this.workspace, textures, model, candidate.instances), textures };
  }

  destroy(): void {
    this.workspace.destroy();
  }

  async #store(scene: Scene, space: Space, textures: TextureStore, asItIs = false) {
    const ready = asItIs ? scene : await withNormalMapTangents(this.#tangents, scene);
    return storeModel(this.workspace, textures, ready, { space, isLit: this.#isLit });
  }

  /** The reference's pixels, drawn again only if a candidate reaches outside their frame. */
  async #pixels(pose: string, shot: Shot, model: () => StoredModel | Promise<StoredModel>) {
    const key = `${shot.stride} ${pose}`;
    let drawn = this.#drawn.get(key);
    if (JSON.stringify(drawn?.frame) !== JSON.stringify(shot.frame) || !drawn) {
      drawn = { frame: shot.frame, pixels: drawLit(this.workspace, await model(), shot) };
      this.#drawn.set(key, drawn);
    }
    return drawn.pixels;
  }

  async #measurePoses(candidate: Scene, textures: TextureStore, stride: number, asItIs?: boolean) {
    const workspace = this.workspace;
    const sums: LitSums[] = [];
    // Both models' images are stored by now, so each pose can be freed after use.
    const start = workspace.top;
    for (const moment of momentsOf(this.#scene, STRIDES.full / stride)) {
      const { animation, time, directions } = moment;
      const [a, b] = [this.#scene, candidate].map((scene) => posedAt(scene, this.#scene, moment));
      if (!a || !b) continue;
      const frame = frameIncluding(frameAround(a), b);
      const shot = { frame, directions, stride };
      const pixels = await this.#pixels(`${animation} ${time}`, shot, () =>
        this.#store(a, frame, textures),
      );
      const other = drawLit(workspace, await this.#store(b, frame, textures, asItIs), shot);
      const { worst, ...rest } = sumDifferences(pixels, other, shot);
      sums.push({ ...rest, worst: { ...worst, animation, time } });
      workspace.top = start;
      await workspace.pause();
    }
    return sums;
  }
}

function pooled(sums: LitSums[]): Lit {
  const total = (key: 'squares' | 'covered') => sums.reduce((sum, each) => sum + each[key], 0);
  const { worst } = sums.reduce((a, b) => (b.worst.difference > a.worst.difference ? b : a));
  // The worst value if nothing shows, as for the other figures.
  const litDifference = total('covered') > 0 ? Math.sqrt(total('squares') / total('covered')) : 255;
  return { litDifference, worstRegion: worst };
}
