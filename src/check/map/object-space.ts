// Detects an object-space map. Tangent-space normals cluster around +Z, while object-space ones
// follow the mesh's normals.
import { vec3d } from 'wgpu-matrix';
import { BLENDER_AXES, MODEL_AXES } from '../../maps/convert/axes.js';
import { bestFit, pairNormals } from '../../maps/convert/fit-axes.js';
import { lengthOf } from '../../maps/texels.js';
import { percent } from '../../scene/format-number.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import type { MapFinding } from '../finding.js';
import { median, quantile, fractionOf } from '../numbers.js';
import type { TexelSample } from './sample.js';
import type { SurfaceLookup } from './surface-lookup.js';

/** The spherical variance of unit vectors: 0 if they are all alike, and 1 if they cancel. */
function spreadOf(vectors: Float64Array[]): number {
  const sum = vectors.reduce((total, vector) => vec3d.add(total, vector, total), vec3d.create());
  return 1 - vec3d.length(sum) / vectors.length;
}

/** The spread of a cap about 5° in radius. A flatter mesh cannot show which space a map is in. */
const MIN_CAP_SPREAD = 0.002;

/** The axes that bakers write: the model's and Blender's, and the model's with green down. */
const USUAL_AXES = [MODEL_AXES, BLENDER_AXES, 'x,-y,z'];

/**
 * True if the map, read in tangent space, would add to its mesh's curvature. A bake that flattens a
 * dome follows the dome's normals too, in other axes, but then it shades flat.
 */
function addsCurvature(sample: TexelSample, normals: Float64Array[], lookup: SurfaceLookup) {
  const mesh: Float64Array[] = [];
  const shaded: Float64Array[] = [];
  sample.texels.forEach((texel, i) => {
    if (!lookup.moveTo(texel)) return;
    const normal = normals[i].slice();
    lookup.frame.fromTangentSpace(normal);
    shaded.push(normal);
    mesh.push(vec3d.normalize(lookup.frame.normal));
  });
  return spreadOf(mesh) > MIN_CAP_SPREAD && spreadOf(shaded) > spreadOf(mesh);
}

/**
 * True if the normals cover the whole sphere. Overhangs and stray rays give a tangent-space map
 * only a few inward ones.
 */
function surroundsOrigin(normals: Float64Array[]): boolean {
  // An exactly flat colour may be a background.
  const zs = normals.map((normal) => normal[2]).filter((z) => z < 0.999);
  const reversed = zs.filter((z) => z < -0.7).length;
  return reversed > Math.max(0.04 * zs.length, 0.01 * normals.length) && median(zs) < 0.6;
}

export function findObjectSpace(
  map: Bitmap,
  sample: TexelSample,
  vectors: Float64Array[],
  lookup?: SurfaceLookup,
): MapFinding | undefined {
  const normals = vectors.map((vector) => vec3d.normalize(vector));
  const [x, y, z] = [0, 1, 2].map(
    (axis) => normals.reduce((sum, normal) => sum + normal[axis], 0) / normals.length,
  );
  const inward = fractionOf(normals, (normal) => normal[2] < 0);
  const fit = lookup && bestFit(pairNormals(map, lookup.surface, sample.texels, normals));
  // The map must be closer to the mesh's normals than to +Z. The ratio of the two errors detects a
  // shallow dome that faces +Z, and their difference detects deep relief.
  const fitsBetter =
    fit && fit.cosine > 0.6 && (1 - fit.cosine < 0.5 * (1 - z) || fit.cosine - z > 0.08);
  // A map near +Z, or in unusual axes, may fit by chance, so it needs the curvature test too.
  const followsMesh =
    fitsBetter &&
    (z < (fit.axes === MODEL_AXES ? 0.9 : 0.6) ||
      ((z < 0.85 || USUAL_AXES.includes(fit.axes)) && addsCurvature(sample, normals, lookup)));
  const isSideways = Math.hypot(x, y) > 2 * z;
  // Any dark photograph points inward too, but its colours are not unit vectors.
  const errors = vectors.map((vector) => Math.abs(lengthOf(vector) - 1));
  const isUnit = quantile(errors, 0.6) < (sample.row.lossy ? 0.1 : 0.05);
  if (!followsMesh && !(isUnit && (surroundsOrigin(normals) || isSideways))) return undefined;

  const proof = followsMesh
    ? `Its normals follow the mesh's own${fit.axes === MODEL_AXES ? '' : `, in the axes ${fit.axes}`}`
    : inward >= 0.1
      ? `${percent(inward)} of its normals point into the surface`
      : 'Its normals lie along the surface instead of pointing out of it';
  const axes = followsMesh && fit.axes !== MODEL_AXES ? fit.axes : undefined;
  return {
    code: 'object-space',
    severity: 'fault',
    message: `The map is in object space, not tangent space. ${proof}.`,
    advice: followsMesh
      ? 'Convert it to tangent space.'
      : 'Convert it with the mesh that it was baked for: tangentry convert MAP --mesh MODEL ' +
        '--from object -o OUT.png',
    evidence: { inward, meanZ: z, ...(fit && { meshCosine: fit.cosine }) },
    fix: followsMesh ? { action: 'convert-map', conversion: { from: 'object', axes } } : undefined,
  };
}
