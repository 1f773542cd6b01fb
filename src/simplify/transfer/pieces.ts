// Turns a reduced mesh into primitives: one for each body and material group.
import { MeshoptEncoder } from 'meshoptimizer/encoder';
import { applyMorph } from '../../scene/animation/morph.js';
import { getOrAdd } from '../../scene/cache.js';
import { remapPrimitive } from '../../scene/edit.js';
import { remapAttribute, sequence } from '../../scene/geometry.js';
import { makeUnitNormals } from '../../scene/normals.js';
import type { Primitive } from '../../scene/scene.js';
import { tangentUvSet, uvsOf } from '../../scene/uv-sets.js';
import { createCpuTangentGenerator } from '../../tangents/cpu/generator.js';
import type { CpuTangentGenerator } from '../../tangents/types.js';
import { filterTriangles, pickTriangles } from '../../mesh/triangles.js';
import type { Body } from '../model/bodies.js';
import { needsOwnTangents, type MaterialGroup } from '../model/material-groups.js';
import type { Progress } from '../progress.js';
import { groupAt, partAt, type WorkMesh } from '../reduce/work-mesh.js';
import type { UnwrapOptions } from '../unwrap/unwrap.js';
import { transferInfluences, transferMorphTargets } from './deformation.js';
import { fanNormals, layOut, type AtlasLayout } from './layout.js';

/** One primitive of the result. */
export interface Piece {
  body: Body;
  group: MaterialGroup;
  /** In its rest pose, still with the heavy model's material. If it is baked, its last UV set is the atlas's. */
  primitive: Primitive;
}

/** A triangle's group is its first vertex's, since remeshing and clustering can mix groups. */
const groupOfTriangle = (mesh: WorkMesh, indices: Uint32Array, triangle: number) =>
  groupAt(mesh, indices[triangle * 3]);

function sortTriangles(mesh: WorkMesh, indices: Uint32Array) {
  const byBody = new Map<Body, Map<MaterialGroup, number[]>>();
  for (let triangle = 0; triangle < indices.length / 3; triangle++) {
    const body = mesh.surface.bodies[partAt(mesh, indices[triangle * 3]).body];
    const groups = getOrAdd(byBody, body, () => new Map<MaterialGroup, number[]>());
    getOrAdd(groups, groupOfTriangle(mesh, indices, triangle), () => []).push(triangle);
  }
  return [...byBody].flatMap(([body, groups]) =>
    [...groups].map(([group, triangles]) => ({ body, group, triangles })),
  );
}

/** One vertex for each distinct key among some triangles' corners, ordered for the vertex cache. */
function indexCorners(corners: Uint32Array, keyOf: (corner: number) => number) {
  const slots = new Map<number, number>();
  const firsts: number[] = [];
  const indices = corners.map((corner) =>
    getOrAdd(slots, keyOf(corner), () => firsts.push(corner) - 1),
  );
  const [order] = MeshoptEncoder.reorderMesh(indices, true, false);
  const ordered = new Uint32Array(firsts.length);
  firsts.forEach((corner, vertex) => (ordered[order[vertex]] = corner));
  return { indices, corners: ordered };
}

/** The primitive with the attributes that its group keeps. */
function keptPrimitive(
  mesh: WorkMesh,
  { body, group }: Omit<Piece, 'primitive'>,
  vertices: Uint32Array,
  indices: Uint32Array,
): Primitive {
  const { layout, attributes } = mesh;
  const read = (column: number, size: number, scale = 1) =>
    new Float32Array(vertices.length * size).map(
      (_, i) =>
        attributes[vertices[Math.floor(i / size)] * layout.stride + column + (i % size)] / scale,
    );
  const hasColors =
    group.kind !== 'atlas' && vertices.some((vertex) => partAt(mesh, vertex).primitive.colors);
  return {
    name: body.placements[0].name,
    positions: remapAttribute(mesh.positions, 3, vertices),
    normals: group.kind === 'own' ? makeUnitNormals(read(layout.normal, 3)) : new Float32Array(),
    uvSets: (layout.uvScales.get(group) ?? []).map((scale, set) =>
      read(layout.uvs + 2 * set, 2, scale),
    ),
    colors: hasColors ? read(layout.color, 4) : undefined,
    indices,
    material: group.material,
    variants: { base: group.material, materials: group.variants },
    influences: transferInfluences(mesh, vertices),
    morphTargets: transferMorphTargets(mesh, vertices),
  };
}

const difference = (a: Float32Array, b: Float32Array) => a.map((value, i) => value - b[i]);

/** The primitive with MikkTSpace tangents, and how each morph target turns them. */
function withMikkTSpace(
  generator: CpuTangentGenerator,
  primitive: Primitive,
  uvSet: number,
): Primitive {
  const generate = (posed: Primitive) =>
    generator.generateSync({ ...posed, uvs: uvsOf(posed, uvSet) });
  const { tangents, indices, remap } = generate(primitive);
  const result = { ...remapPrimitive(primitive, remap, indices), tangents };
  result.morphTargets &&= result.morphTargets.map((target) => {
    const moved = generate(applyMorph(result, target, 1));
    const deltas = new Float32Array(result.positions.length);
    indices.forEach((vertex, corner) => {
      for (let axis = 0; axis < 3; axis++)
        deltas[vertex * 3 + axis] =
          moved.tangents[moved.indices[corner] * 4 + axis] - tangents[vertex * 4 + axis];
    });
    return { ...target, tangents: deltas };
  });
  return result;
}

function ownPieces(mesh: WorkMesh, all: Uint32Array, generator: CpuTangentGenerator): Piece[] {
  return sortTriangles(mesh, all).map(({ triangles, ...piece }) => {
    const { indices, corners: vertices } = indexCorners(
      pickTriangles(all, triangles),
      (vertex) => vertex,
    );
    const primitive = keptPrimitive(mesh, piece, vertices, indices);
    const { material, variants } = piece.group;
    const needsTangents = [material, ...variants].some(
      (each) => each.normalMap ?? needsOwnTangents(each),
    );
    return {
      ...piece,
      primitive: needsTangents
        ? withMikkTSpace(generator, primitive, tangentUvSet(material))
        : primitive,
    };
  });
}

function bakedPieces(
  mesh: WorkMesh,
  all: Uint32Array,
  layout: AtlasLayout,
  generator: CpuTangentGenerator,
): Piece[] {
  const { uvs, uvFans, normalFans } = layout;
  const restNormals = fanNormals({ ...mesh, indices: all }, normalFans);
  const allCorners = sequence(all.length);
  return sortTriangles(mesh, all).map(({ triangles, ...piece }) => {
    const keyOf = (corner: number) => uvFans.labels[corner] * mesh.sources.length + all[corner];
    const { indices, corners } = indexCorners(pickTriangles(allCorners, triangles), keyOf);
    const primitive = keptPrimitive(
      mesh,
      piece,
      corners.map((corner) => all[corner]),
      indices,
    );
    const fans = corners.map((corner) => normalFans.labels[corner]);
    primitive.normals = remapAttribute(restNormals, 3, fans);
    primitive.uvSets.push(remapAttribute(uvs, 2, corners));

    // The map is baked against these normals, so it is these that a morph target has to turn, if
    // it turned the heavy model's.
    const ownFans = { labels: indices.map((vertex) => fans[vertex]), count: normalFans.count };
    const normalsOf = (posed: Primitive) => remapAttribute(fanNormals(posed, ownFans), 3, fans);
    const followsFaces = piece.body.parts.some((part) => part.primitive.generatedNormals);
    for (const target of primitive.morphTargets ?? [])
      if (followsFaces || target.normals?.some(Boolean))
        target.normals = difference(
          normalsOf(applyMorph(primitive, target, 1)),
          normalsOf(primitive),
        );
    return {
      ...piece,
      primitive: withMikkTSpace(generator, primitive, primitive.uvSets.length - 1),
    };
  });
}

export async function createPieces(
  mesh: WorkMesh,
  options: UnwrapOptions,
  progress: Progress,
): Promise<{ pieces: Piece[]; layout?: AtlasLayout }> {
  const [generator] = await Promise.all([createCpuTangentGenerator(), MeshoptEncoder.ready]);
  const [own, baked] = [true, false].map((isOwn) =>
    filterTriangles(
      mesh.indices,
      (i) => (groupOfTriangle(mesh, mesh.indices, i).kind === 'own') === isOwn,
    ),
  );
  const pieces = ownPieces(mesh, own, generator);
  if (baked.length === 0) return { pieces };
  const layout = await layOut(mesh, baked, options, progress);
  return { pieces: [...bakedPieces(mesh, baked, layout, generator), ...pieces], layout };
}
