// How two models' normals, base colours and outlines differ. wasm/compare/figures.ts measures each pixel.
import type { Workspace } from '../mesh/tracer/workspace.js';
import type { Vector3 } from '../scene/scene.js';
import type { StoredModel } from './looks.js';
import { packViews, VIEW_DIRECTIONS } from './views.js';

/** A pixel is the mean of 2×2 samples. */
export const SAMPLES_PER_PIXEL = 4;

/** The part of a view where the lit models differ most, as the flags of a screenshot that shows it. */
export interface Region {
  /** The lit difference within it. */
  difference: number;
  camera: Vector3;
  target: Vector3;
  /** The height of an orthographic view that holds it and its surroundings. */
  ortho: number;
  /** The reference's clip and the time in it, unless this is the default pose. */
  animation?: number;
  time?: number;
}

export interface Figures {
  /** The mean angle between shading normals, in degrees. 180 if the models have no pixel in common. */
  meanAngle: number;
  /** The mean difference of base colour's sRGB channels, from 0 to 1. 1 with no pixel in common. */
  colorDifference: number;
  /** The area that both models cover, over the area that either does, from 0 to 1. */
  outlineOverlap: number;
  /** The area that both cover, in pixels of all views: what the two means rest on. */
  pixels: number;
  /** The RMS difference of the lit images, in 8-bit levels, over the pixels that either model covers. */
  litDifference?: number;
  worstRegion?: Region;
}

/** Values for each pixel of each view. They are views of the workspace. */
export interface Differences {
  /** Four bytes: how many of its samples both models cover, only the first, and only the second. */
  coverages: Uint8Array;
  /** In degrees. */
  angles: Float32Array;
  /** The mean absolute difference of the three sRGB channels, from 0 to 1. */
  colors: Float32Array;
}

/**
 * @param size The number of pixels across a view.
 * @param rowStride One row of this many is measured.
 */
export function measurePixels(
  workspace: Workspace,
  models: StoredModel[],
  size: number,
  rowStride: number,
): Differences {
  const rows = Math.ceil((VIEW_DIRECTIONS.length * size) / rowStride);
  const [coverages, angles, colors] = [0, 1, 2].map(() => workspace.allocate(rows * size * 4));
  workspace.bind({
    views: workspace.upload(packViews(VIEW_DIRECTIONS)),
    side: 2 * size,
    rowStride,
    modelA: models[0].address,
    modelB: models[1].address,
    needsGradients: models.some(({ hasBumps }) => hasBumps),
    coverages,
    angles,
    colors,
  });
  workspace.run('compareRows', 0, rows, 4);
  return {
    coverages: workspace.view(Uint8Array, coverages, rows * size * 4),
    angles: workspace.view(Float32Array, angles, rows * size),
    colors: workspace.view(Float32Array, colors, rows * size),
  };
}

export function summarize({ coverages, angles, colors }: Differences, rowStride: number): Figures {
  let shared = 0;
  let unshared = 0;
  let angleSum = 0;
  let colorSum = 0;
  for (let pixel = 0; pixel < angles.length; pixel++) {
    const both = coverages[pixel * 4];
    shared += both;
    unshared += coverages[pixel * 4 + 1] + coverages[pixel * 4 + 2];
    angleSum += both * angles[pixel];
    colorSum += both * colors[pixel];
  }
  // The worst values, since NaN or null would slip under a caller's limit.
  if (shared === 0) return { meanAngle: 180, colorDifference: 1, outlineOverlap: 0, pixels: 0 };
  return {
    meanAngle: angleSum / shared,
    colorDifference: colorSum / shared,
    outlineOverlap: shared / (shared + unshared),
    pixels: Math.ceil((shared * rowStride) / SAMPLES_PER_PIXEL),
  };
}
