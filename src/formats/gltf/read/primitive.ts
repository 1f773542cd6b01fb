// One glTF primitive as a scene's: its triangles in the default pose, and what it needs to repose.
import type { Primitive as GltfPrimitive, PrimitiveTarget } from '@gltf-transform/core';
import { compact } from '../../../mesh/triangles.js';
import type { MorphTarget } from '../../../scene/animation/morph.js';
import { posePrimitive, type Pose } from '../../../scene/animation/pose.js';
import type { Influences } from '../../../scene/animation/skin.js';
import { getOrAdd } from '../../../scene/cache.js';
import { remapAttribute, sequence } from '../../../scene/geometry.js';
import { surfaceNormals } from '../../../scene/normals.js';
import { createMaterial, type Primitive } from '../../../scene/scene.js';
import { LIMITS } from '../../limits.js';
import type { WarningCode } from '../../warnings.js';
import {
  checkAttributes,
  checkFinite,
  floatsOf,
  trianglesOf,
  vertexCountOf,
  type FloatCache,
} from '../accessors.js';

/** Reads an attribute of a primitive or morph target, for the vertices in use alone. */
type Read = (owner: GltfPrimitive | PrimitiveTarget, semantic: string) => Float32Array | undefined;
type Warn = (code: WarningCode, message: string) => void;

/** The attributes `NAME_0`, `NAME_1`, … */
function readSets(read: Read, source: GltfPrimitive, name: string): Float32Array[] {
  const sets: Float32Array[] = [];
  for (let set; (set = read(source, `${name}_${sets.length}`));) sets.push(set);
  return sets;
}

function withAlpha(colors: Float32Array | undefined, vertexCount: number, alpha: number) {
  if (!colors || colors.length === vertexCount * 4) return colors;
  const rgba = new Float32Array(vertexCount * 4).fill(alpha);
  for (let i = 0; i < colors.length; i++) rgba[i + Math.floor(i / 3)] = colors[i];
  return rgba;
}

/**
 * Sets NaN and infinities to 0, and says whether there were any. Some exporters write NaN for a
 * vertex that has no normal or UV, and the rest of the model is still usable.
 */
function zeroNonFinite(arrays: (Float32Array | undefined)[]): boolean {
  let found = false;
  for (const values of arrays) {
    for (let i = 0; values && i < values.length; i++) {
      if (Number.isFinite(values[i])) continue;
      values[i] = 0;
      found = true;
    }
  }
  return found;
}

/** The file's vertices to keep, and triangles of those. Flat normals need one for each corner. */
function chooseVertices(source: GltfPrimitive) {
  const triangles = trianglesOf(source);
  if (source.getAttribute('NORMAL')) return compact(triangles, vertexCountOf(source));
  return { used: triangles, indices: sequence(triangles.length) };
}

function readInfluences(read: Read, source: GltfPrimitive, jointCount: number): Influences[] {
  const jointSets = readSets(read, source, 'JOINTS');
  const weightSets = readSets(read, source, 'WEIGHTS').slice(0, jointSets.length);
  return weightSets.map((weights, set) => {
    // A joint with no weight may hold any number. It becomes 0, so that every index is in range.
    const joints = new Uint32Array(weights.length);
    jointSets[set].forEach((joint, i) => {
      if (weights[i] === 0) return;
      if (!Number.isInteger(joint) || joint < 0 || joint >= jointCount)
        throw new Error(`a vertex uses joint ${joint}, but its skin has ${jointCount}`);
      joints[i] = joint;
    });
    return { joints, weights };
  });
}

/** A target's displacements of those attributes that the primitive has. */
function readTarget(read: Read, source: GltfPrimitive, target: PrimitiveTarget, rest: Primitive) {
  const uvSets = rest.uvSets.map((_, set) => read(target, `TEXCOORD_${set}`));
  const colors = rest.colors && withAlpha(read(target, 'COLOR_0'), rest.colors.length / 4, 0);
  const hasAlpha = source.getAttribute('COLOR_0')?.getElementSize() === 4;
  return {
    name: String(target.getName()),
    positions: read(target, 'POSITION'),
    normals: rest.generatedNormals ? undefined : read(target, 'NORMAL'),
    tangents: rest.tangents && read(target, 'TANGENT'),
    uvSets: uvSets.some(Boolean) ? uvSets : undefined,
    colors: hasAlpha ? colors : colors?.map((value, i) => (i % 4 === 3 ? 0 : value)),
  } satisfies MorphTarget;
}

/** Reads the primitives of one file. A primitive's poses share its morph targets. */
export class PrimitiveReader {
  readonly #floats: FloatCache = new Map();
  readonly #targets = new Map<GltfPrimitive, MorphTarget[] | undefined>();
  #targetBytes = 0;

  /** The result has a placeholder for its material. */
  read(source: GltfPrimitive, name: string, pose: Pose, warn: Warn): Primitive {
    checkAttributes(source);
    const { used, indices } = chooseVertices(source);
    const read: Read = (owner, semantic) => {
      const accessor = owner.getAttribute(semantic);
      if (!accessor) return undefined;
      const floats = getOrAdd(this.#floats, accessor, () => floatsOf(accessor));
      return remapAttribute(floats, accessor.getElementSize(), used);
    };
    const positions = read(source, 'POSITION') ?? new Float32Array();
    const normals = read(source, 'NORMAL');
    const rest: Primitive = {
      name,
      positions,
      ...(normals
        ? { normals }
        : { normals: surfaceNormals(positions, indices), generatedNormals: true }),
      uvSets: readSets(read, source, 'TEXCOORD'),
      // glTF says to ignore tangents that come without normals.
      tangents: normals && read(source, 'TANGENT'),
      colors: withAlpha(read(source, 'COLOR_0'), used.length, 1),
      indices,
      material: createMaterial(),
    };
    if (pose.joints && source.getAttribute('JOINTS_0'))
      rest.influences = readInfluences(read, source, pose.joints.length);

    const targets = source.listTargets();
    const targetAt = (i: number) => targets[i] && readTarget(read, source, targets[i], rest);
    const isFirstPose = !this.#targets.has(source);
    if (targets.length > 0) {
      rest.morphTargets = getOrAdd(this.#targets, source, () =>
        this.#reserve(targets, used.length, warn) ? targets.map((_, i) => targetAt(i)) : undefined,
      );
    }
    const posed = posePrimitive(rest, pose, (i) => rest.morphTargets?.[i] ?? targetAt(i));
    checkFinite(posed.positions, 3, 'POSITION', used);
    // Without its targets, a morphed primitive cannot be posed again, so its pose becomes its rest.
    if (targets.length > 0 && !rest.morphTargets && !rest.influences) delete posed.rest;
    repair(posed, isFirstPose ? (posed.morphTargets ?? []) : [], warn);
    return posed;
  }

  /** Counts targets towards their limit. Past it they only shape the default pose. */
  #reserve(targets: PrimitiveTarget[], vertexCount: number, warn: Warn): boolean {
    const components = targets
      .flatMap((target) => target.listAttributes())
      .reduce((sum, accessor) => sum + accessor.getElementSize(), 0);
    const total = this.#targetBytes + components * vertexCount * Float32Array.BYTES_PER_ELEMENT;
    if (total <= LIMITS.morphTargetBytes) {
      this.#targetBytes = total;
      return true;
    }
    const limit = `${LIMITS.morphTargetBytes / 2 ** 30} GiB`;
    warn('animation-skipped', `its morph targets pass the limit of ${limit}, and were not kept`);
    return false;
  }
}

/** Makes every value finite but tangents, which the checker wants as the file has them. */
function repair(primitive: Primitive, morphTargets: MorphTarget[], warn: Warn): void {
  const { rest, influences = [] } = primitive;
  const attributes = ({ normals, colors, uvSets = [] }: Omit<MorphTarget, 'name'>) => [
    normals,
    colors,
    ...uvSets,
  ];
  if (zeroNonFinite([primitive, rest ?? {}].flatMap(attributes)))
    warn('values-not-finite', 'some normals, UVs or colours are not numbers, and were set to 0');
  const deltas = morphTargets.flatMap((target) => [target.positions, ...attributes(target)]);
  if (zeroNonFinite([...deltas, ...influences.map(({ weights }) => weights)])) {
    const message = 'some morph displacements or joint weights are not numbers, and were set to 0';
    warn('values-not-finite', message);
  }
}
