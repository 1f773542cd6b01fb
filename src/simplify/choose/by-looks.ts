// With no budget but triangles: makes a model by each method, and takes the one that looks closest.
import { withImages, withLossyColors } from '../../formats/gltf/write/new/lossy-colors.js';
import type { Figures } from '../../compare/figures.js';
import { decodeImage, originalFile, storedAs } from '../../formats/images/decode-image.js';
import { encodePngAsync } from '../../formats/images/png/png-encode.js';
import { asColorMap } from '../../scene/images/color-maps.js';
import { triangleCount, type Scene } from '../../scene/scene.js';
import type { Candidate } from '../candidate.js';
import { mapUsages } from '../encode/map-usage.js';
import type { Job } from '../job.js';
import type { LevelPlan } from '../options.js';
import { hasGloss } from '../transfer/bake-atlas.js';
import type { Method } from '../types.js';
import { isRebake, needsRemeshing } from './methods.js';

/** A later method must be this much closer, since the earlier are better in ways that are not measured. */
const REQUIRED_GAIN = { factor: 0.95, levels: 0.05 };

interface Tried {
  candidate: Candidate;
  scene: Scene;
  figures?: Figures;
  levels: number;
}

/** On the corpus, a rebake beats an atlas only where that has this much more colour difference than the model's own maps. */
const ATLAS_COLOR_LOSS = 0.003;

const SCAN = { reduction: 8, degrees: 2 };

function atlasHoldsColors(tried: Tried[]): boolean {
  const [atlas, own] = ['atlas', 'keep'].map(
    (uvs) => tried.find(({ candidate }) => candidate.method.uvs === uvs)?.figures,
  );
  return !!atlas && !!own && atlas.colorDifference < own.colorDifference + ATLAS_COLOR_LOSS;
}

/**
 * A bake is at its best on a matt surface of one material that has lost most of its triangles, as a scan
 * has. If the atlas holds its colours too, the model's own UVs are not worth a second reduction.
 */
function isClearWinner({ candidate, figures }: Tried, { heavy }: Job): boolean {
  const materials = new Set(heavy.instances.map(({ primitive }) => primitive.material));
  const isScan =
    materials.size === 1 &&
    !hasGloss(heavy.instances) &&
    triangleCount(heavy.instances) >= SCAN.reduction * candidate.budget;
  return (
    isScan &&
    candidate.method.uvs === 'atlas' &&
    !!figures &&
    figures.colorDifference < ATLAS_COLOR_LOSS &&
    figures.meanAngle < SCAN.degrees
  );
}

/** The scene with its colour maps in the format that was asked for, as a viewer will decode them. */
async function withColorFormat(
  scene: Scene,
  { options: { colorFormat, quality } }: Job,
): Promise<Scene> {
  if (!colorFormat || colorFormat === 'png') return scene;
  const before = new Set(mapUsages(scene).map(({ image }) => image));
  const lossy = await withLossyColors(scene, colorFormat, quality);
  const decoded = mapUsages(lossy)
    .filter(({ image }) => !before.has(image))
    .map(async ({ image }) => {
      const file = originalFile(image) as Uint8Array;
      return [image, storedAs(await decodeImage(file, image.name), file)] as const;
    });
  return withImages(lossy, new Map(await Promise.all(decoded)));
}

/** Gives each image that has no file a PNG. The writer would too, but one at a time. */
async function attachPngs(scene: Scene): Promise<void> {
  const lacking = mapUsages(scene).filter(({ image }) => !originalFile(image));
  await Promise.all(
    lacking.map(async ({ image, kind }) => {
      const file = await encodePngAsync(kind === 'color' ? asColorMap(image) : image);
      Object.assign(image, storedAs(image, file));
    }),
  );
}

/** Undefined if nothing is left of the model. */
export async function chooseByLooks(job: Job, preferred: Method[], { budget, size }: LevelPlan) {
  const methods = [...preferred];
  const tried: Tried[] = [];
  for (const method of methods) {
    if (method.uvs === 'keep' && tried.some((each) => isClearWinner(each, job))) continue;
    if (isRebake(method) && atlasHoldsColors(tried)) continue;
    const candidate = await job.candidate(method, budget, size);
    if (needsRemeshing(candidate)) methods.push({ ...method, remeshed: true });
    if (candidate.pieces.length === 0) continue;
    const scene = await job.stages.time('encode', () => withColorFormat(candidate.scene, job));
    const figures = methods.length > 1 ? await job.figuresOf(scene, 'quick') : undefined;
    tried.push({ candidate, scene, figures, levels: figures?.litDifference ?? 0 });
  }
  if (tried.length === 0) return undefined;
  const { candidate, scene } = tried.reduce((a, b) =>
    b.levels < REQUIRED_GAIN.factor * a.levels - REQUIRED_GAIN.levels ? b : a,
  );
  await job.stages.time('encode', () => attachPngs(scene));
  const rejected = tried
    .filter((each) => each.candidate !== candidate)
    .map((each) => ({ ...each.candidate, scene: each.scene }));
  return { candidate, scene, glb: await job.write(scene), rejected };
}
