// Measures what a change to one image does to the lit model. Rays are cast once, and each trial then
// shades only a sample of the hits that read the image.
import type { Workspace } from '../mesh/tracer/workspace.js';
import { getOrAdd } from '../scene/cache.js';
import type { Bitmap } from '../scene/images/bitmap.js';
import type { Instance, Material } from '../scene/scene.js';
import { TRACED_SLOTS } from '../trace/parts.js';
import type { TextureStore } from '../trace/textures.js';
import { LIT_SIZE } from './lit.js';
import type { StoredModel } from './looks.js';
import { packViews, VIEW_DIRECTIONS } from './views.js';

/** As in wasm/compare/probe.ts. */
const HIT_WORDS = 6;
const STRIDE = 32;
/** With this many hits, two trials' errors are told apart to a few percent. */
const MAX_HITS = 6000;

interface Sample {
  hits: Int32Array;
  colors: Float32Array;
  share: number;
}

export class MapProbe {
  readonly #workspace: Workspace;
  readonly #textures: TextureStore;
  readonly #variables: Record<string, number>;
  /** The hits, and the material of each. */
  readonly #hits: Int32Array;
  readonly #found: [at: number, material: Material][] = [];
  readonly #samples = new Map<Bitmap, Sample>();

  /** @param textures Holds the textures of this model alone. */
  constructor(
    workspace: Workspace,
    textures: TextureStore,
    model: StoredModel,
    instances: Instance[],
  ) {
    this.#workspace = workspace;
    this.#textures = textures;
    const views = workspace.upload(packViews(VIEW_DIRECTIONS));
    this.#variables = { views, side: LIT_SIZE, stride: STRIDE, litModel: model.address };
    const rows = VIEW_DIRECTIONS.length * LIT_SIZE;
    const bytes = rows * (LIT_SIZE / STRIDE) * HIT_WORDS * 4;
    const keptHits = workspace.allocate(bytes);
    workspace.bind({ ...this.#variables, keptHits });
    workspace.run('keepHits', 0, rows, STRIDE);
    this.#hits = new Int32Array(workspace.read(keptHits, bytes));
    workspace.top = keptHits;
    for (let at = 0; at < this.#hits.length; at += HIT_WORDS)
      if (this.#hits[at] >= 0) this.#found.push([at, instances[this.#hits[at]].primitive.material]);
  }

  /** The share of the covered pixels that show one of these materials. */
  shareOf(materials: Set<Material>): number {
    return (
      this.#found.filter(([, material]) => materials.has(material)).length / this.#found.length || 0
    );
  }

  /** What replacing an image adds to the square of the lit difference. */
  errorOf(image: Bitmap, replacement: Bitmap): number {
    const { hits, colors, share } = getOrAdd(this.#samples, image, () => this.#sample(image));
    const changed = this.#textures.withReplaced(image, replacement, () => this.#shade(hits));
    let sum = 0;
    for (let i = 0; i < colors.length; i++) sum += (colors[i] - changed[i]) ** 2;
    return (share * sum) / ((3 * colors.length) / 4) || 0;
  }

  #sample(image: Bitmap): Sample {
    const reads = new Map<Material, boolean>();
    const own = this.#found.filter(([, material]) =>
      getOrAdd(reads, material, () => TRACED_SLOTS.some((slot) => material[slot]?.image === image)),
    );
    const count = Math.min(own.length, MAX_HITS);
    const hits = new Int32Array(count * HIT_WORDS);
    for (let i = 0; i < count; i++) {
      const [at] = own[Math.floor((i * own.length) / count)];
      hits.set(this.#hits.subarray(at, at + HIT_WORDS), i * HIT_WORDS);
    }
    return { hits, colors: this.#shade(hits), share: own.length / this.#found.length };
  }

  #shade(hits: Int32Array): Float32Array {
    const workspace = this.#workspace;
    const count = hits.length / HIT_WORDS;
    const keptHits = workspace.upload(hits);
    const hitColors = workspace.allocate(count * 16);
    workspace.bind({ ...this.#variables, keptHits, hitColors });
    workspace.run('shadeHits', 0, count, 512);
    workspace.top = keptHits;
    return new Float32Array(workspace.read(hitColors, count * 16));
  }
}
