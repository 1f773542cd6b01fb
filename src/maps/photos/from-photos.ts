// Makes a normal map from photographs of one sample under different lights, in three steps:
//
//   1. Load. Each photograph becomes 16-bit brightnesses and a thumbnail (stack.ts).
//   2. Calibrate. The thumbnails give the lamps' falloff and the sample's gloss (calibrate.ts).
//   3. Solve each pixel on the GPU (solver.ts), and make the images (outputs.ts).
//
// lights.ts and light-files.ts say where the lamps were.
import type { Vector3 } from '../../scene/scene.js';
import { assertChoices } from '../choices.js';
import { toHeight } from '../heights/to-height.js';
import { blankLike } from '../texels.js';
import { calibrate } from './calibrate.js';
import { resolveDoubleShadows } from './double-shadows.js';
import { assumeLights, usableLights } from './lights.js';
import {
  FALLOFF_MODES,
  MAX_PHOTOS,
  MIN_PHOTOS,
  type FromPhotosOptions,
  type Photo,
  type PhotoMaps,
} from './options.js';
import { albedoImage, flipGreen, writeTile } from './outputs.js';
import { createTileSolver, type TileSolver } from './solver.js';
import { PhotoStack } from './stack.js';

/** Above this loss, a typical observation is over 4% from the reflectance model. */
const POOR_LOSS = 0.35;
const POOR_FIT =
  'The photographs fit their lights poorly, so the normals may be wrong. Check the order, directions and ' +
  'intensities of the lights, whether the pixels are linear, and that nothing moved.';

/** A lamp only adds light, so noise and slight movement alone darken fewer pixels than this. */
const MAX_BELOW_AMBIENT = 0.1;
const BRIGHT_AMBIENT =
  'The ambient photograph is brighter than some of the others, so the normals may be wrong. Take it ' +
  'with the lamp off, at the same exposure.';

function lightsFor(photos: readonly Photo[], options: FromPhotosOptions): Vector3[] {
  const { lights, intensities, elevation, maxBytes = 1 } = options;
  if (photos.length < MIN_PHOTOS || photos.length > MAX_PHOTOS)
    throw new RangeError(
      `it takes ${MIN_PHOTOS} to ${MAX_PHOTOS} photographs, not ${photos.length}`,
    );
  for (const [name, list] of Object.entries({ lights, intensities })) {
    if (list && list.length !== photos.length)
      throw new RangeError(`there are ${list.length} ${name} for ${photos.length} photographs`);
  }
  if (intensities?.flat().some((value) => !(value > 0)) || !(maxBytes > 0))
    throw new RangeError('intensities and maxBytes must be above 0');
  if (lights) return usableLights(lights, 'lights');
  const names = photos.map(({ name }) => name);
  return usableLights(assumeLights(names, elevation).directions, names.join(', '));
}

async function solveStack(
  solve: TileSolver,
  stack: PhotoStack,
  lights: Vector3[],
  options: FromPhotosOptions,
): Promise<PhotoMaps> {
  const { area, order, colors } = stack;
  const summaries = await stack.load();
  const ordered = order.map((photo) => lights[photo]);
  const set = { area, summaries, lights: ordered, areAssumed: !options.lights };
  const { falloff, reflectance, loss, warning } = await calibrate(
    solve,
    set,
    options.falloff ?? 'auto',
  );
  const common = {
    imageWidth: area.width,
    bounds: area.bounds,
    reflectance,
    lights: ordered.map((direction, i) => ({
      direction,
      scale: summaries[i].scale,
      falloff: falloff ? [0, 4, 8].map((at) => [...falloff[i], 0, 0].slice(at, at + 4)) : [],
    })),
  };
  const normal = blankLike({ ...area, name: 'normal' }, options.bits ?? stack.bits);
  const image = { normal, colors, litPairs: new Uint8Array(area.width * area.height) };
  for await (const tile of stack.tiles()) {
    const [solved] = await solve([{ ...common, ...tile }]);
    writeTile(image, tile.firstPixel, solved);
  }
  // If shadowed samples were kept in the fit, no normal was solved from only two lights.
  if (reflectance.minWeight < 0.1) resolveDoubleShadows(image, ordered);
  if (options.green === 'directx') flipGreen(normal);
  const albedo = colors && albedoImage(normal, colors, options.albedo ?? 'srgb');
  const warnings = [
    warning,
    summaries.some(({ belowAmbient }) => belowAmbient > MAX_BELOW_AMBIENT) && BRIGHT_AMBIENT,
    loss > POOR_LOSS && POOR_FIT,
  ].filter((text) => typeof text === 'string');
  return { normal, albedo, evened: falloff !== undefined, warnings };
}

/** A function of its own, so that the photographs can be freed before the heights are integrated. */
async function normalsAndAlbedo(
  solve: TileSolver,
  photos: readonly Photo[],
  options: FromPhotosOptions,
) {
  const lights = lightsFor(photos, options);
  const stack = await PhotoStack.open(photos, options);
  try {
    return { maps: await solveStack(solve, stack, lights, options), mask: stack.area.mask };
  } finally {
    await stack.close();
  }
}

/** `fromPhotos`, with the GPU's part handed to `solve`. */
export async function solvePhotos(
  solve: TileSolver,
  photos: readonly Photo[],
  options: FromPhotosOptions,
): Promise<PhotoMaps> {
  assertChoices(options, {
    falloff: FALLOFF_MODES,
    albedo: ['srgb', 'linear'],
    green: ['opengl', 'directx'],
    bits: [8, 16],
  });
  const { maps, mask } = await normalsAndAlbedo(solve, photos, options);
  const { green, height } = options;
  return {
    ...maps,
    height: height ? toHeight(maps.normal, { green, mask, measured: true }) : undefined,
  };
}

/**
 * Makes a tangent-space normal map from three or more photographs of a still sample, each under one
 * light, by photometric stereo.
 *
 * @example
 * const { normal, albedo } = await fromPhotos(device, [above, right, below, left], { albedo: 'srgb' });
 */
export async function fromPhotos(
  device: GPUDevice,
  photos: readonly Photo[],
  options: FromPhotosOptions = {},
): Promise<PhotoMaps> {
  return solvePhotos(createTileSolver(device), photos, options);
}
