// The CPU's work on a mesh, in AssemblyScript. `buildFans` below is the outline.
//
// topology/ finds the fans: the sets of triangles around a vertex that share one tangent. Read
// weld.ts, classify.ts, adjacency.ts, simple-fans.ts, then complex-vertices.ts, grouping.ts and
// subgroups.ts. gpu/ writes the fans out for the compute pass. cpu/ computes their tangents here
// instead: start at mikktspace.ts.
//
// scripts/wasm.mjs builds it twice: as WebAssembly with SIMD, and as JavaScript without cpu/
// for pages that forbid WebAssembly. src/tangents/topology/module.ts types these exports.
import { adjacency, buildAdjacency, CLASSIFY, weldCorners } from './topology/adjacency';
import { MIRRORED, PRESERVING } from './topology/classify';
import { collectComplexCorners, complex } from './topology/complex-vertices';
import { beginFans, computeSimpleFans, result } from './cpu/fan-tangent';
import { finishSums } from './cpu/finish-sums';
import { sumMikkTSpace } from './cpu/mikktspace';
import { groupByEdges, groupByOrientation } from './topology/grouping';
import { borrow, freeAll, inRanges, listAt, newList } from './memory';
import { mesh, Method } from './mesh';
import { beginComplexRings, beginRings, finishRings } from './gpu/rings';
import { findSimpleFans } from './topology/simple-fans';
import { splits, splitVertices } from './topology/splits';
import { beginWeld } from './topology/weld';

export { BLOCK, staging, weldBlock } from './topology/weld';

/** Results, as the fields of `Output` in module.ts. One read of memory is cheaper than many calls. */
export const output: usize = memory.data(7 * 4, 4);

/** Starts a mesh. Returns where to put its indices, unless `indexCount` is −1. Then weld it. */
export function beginMesh(method: Method, vertexCount: i32, indexCount: i32, joins: bool): usize {
  freeAll();
  mesh.method = method;
  mesh.inputCount = vertexCount;
  mesh.triangleCount = (indexCount < 0 ? vertexCount : indexCount) / 3;
  mesh.indices = indexCount < 0 ? listAt<i32>(0) : newList<i32>(indexCount);
  beginWeld(joins);
  return mesh.indices.addressOf(0);
}

/** In place of welding: returns where to put a remap of the input onto `count` vertices. */
export function useWelding(count: i32): usize {
  mesh.weldedCount = count;
  return mesh.weldRemap.addressOf(0);
}

/** Sends the fans to `takeRings`. Returns whether every index was in range. */
export function findFans(): bool {
  return buildFans(CLASSIFY, 0);
}

/** `findFans`, as if all triangles had one orientation. The vertices' values are not read. */
export function findUniformFans(isMirrored: bool): bool {
  return buildFans(isMirrored ? MIRRORED : PRESERVING, 0);
}

/** Finds the fans and computes their tangents. Returns whether every index was in range. */
export function computeTangents(vDirection: f32): bool {
  return buildFans(CLASSIFY, vDirection);
}

/** @param vDirection The factor on w, or 0 to write the fans for the GPU. */
function buildFans(kind: i32, vDirection: f32): bool {
  if (!weldCorners()) return false;
  mesh.isForGpu = vDirection == 0;
  mesh.fanCount = mesh.weldedCount;
  complex.cornerCount = 0;
  const isMikkTSpace = mesh.method == Method.MikkTSpace;
  result.vDirection = vDirection;
  let hasComplex = false;
  // The GPU needs no sums, but this is also the quickest way to rule out slivers and opposite tangents.
  if (ASC_FEATURE_SIMD && isMikkTSpace) {
    sumMikkTSpace();
    hasComplex = finishSums();
  }

  if (ASC_FEATURE_SIMD && isMikkTSpace && !mesh.isForGpu) {
    // The sums have settled every vertex but the rejected ones, so no adjacency is needed.
    adjacency.entries = mesh.rejected;
    if (hasComplex) {
      collectComplexCorners(false);
      beginFans(mesh.weldedCount);
    }
  } else {
    buildAdjacency(kind);
    if (mesh.isForGpu) beginRings();
    hasComplex = findSimpleFans();
    if (hasComplex) collectComplexCorners(true);
    if (ASC_FEATURE_SIMD && !mesh.isForGpu) {
      beginFans(0);
      inRanges(mesh.weldedCount, computeSimpleFans);
    } else beginComplexRings();
  }

  if (hasComplex) {
    if (isMikkTSpace) groupByEdges();
    else groupByOrientation();
  }
  if (mesh.isForGpu) finishRings();
  splitVertices();
  writeOutput();
  return true;
}

function writeOutput(): void {
  const words = listAt<usize>(output);
  words[0] = mesh.weldedCount;
  words[1] = mesh.vertices;
  words[2] = splits.fanOfVertex.addressOf(0);
  words[3] = splits.copyCount;
  words[4] = splits.sources.addressOf(0);
  words[5] = splits.moveCount;
  words[6] = splits.moves.addressOf(0);
}

/** The address of the tangents of `count` output vertices from `first` on, until the next call. */
export function gatherTangents(first: i32, count: i32): usize {
  if (ASC_FEATURE_SIMD) {
    if (mesh.weldedCount == mesh.inputCount && mesh.fanCount == mesh.weldedCount)
      return result.tangents + <usize>first * 16;
    const gathered = listAt<v128>(borrow(count, 16));
    const fans = splits.fanOfVertex.from(first);
    const tangents = listAt<v128>(result.tangents);
    for (let i = 0; i < count; i++) gathered[i] = tangents[fans[i]];
    return gathered.addressOf(0);
  }
  return 0;
}
