// The seam test. A bake makes the mapped normal continuous across UV seams and hard edges, where the
// tangent frame is not, and only with green the right way. This finds the convention of straight
// bevels, which have no curl either way. A map that was not baked for its mesh gives no result.
import { vec3d } from 'wgpu-matrix';
import { backgroundTest } from '../../maps/background.js';
import { NormalTexels } from '../../maps/texels.js';
import type { MapSurface } from '../../maps/uv/map-surface.js';
import { SurfaceFrame } from '../../maps/uv/surface-frame.js';
import { nextCorner } from '../../scene/geometry.js';
import { weld } from '../../tangents/topology/weld.js';
import { probeBeside, sharedEdges } from '../mesh/edges.js';
import type { Relief } from './slope-fields.js';
import { noVotes, type Votes } from './votes.js';

const MAX_EDGES = 1500;
/** Where each edge is probed. */
const ALONG = [0.2, 0.4, 0.6, 0.8];
/** The difference between two unit normals, about 4°, that reading beside an edge may make. */
const NOISE = 0.07;

/** The edges across which the UVs or the normals jump. */
function seamsOf(surface: MapSurface): [number, number][] {
  const { indices, normals, uvs } = surface;
  const whole = weld(surface).weldRemap;
  const blank = { normals: new Float32Array(normals.length), uvs: new Float32Array(uvs.length) };
  const { weldRemap, weldedCount } = weld({ ...surface, ...blank });
  const firstCopy = new Int32Array(weldedCount).fill(-1);
  const isSplit = new Uint8Array(weldedCount);
  weldRemap.forEach((welded, vertex) => {
    if (firstCopy[welded] < 0) firstCopy[welded] = whole[vertex];
    else if (firstCopy[welded] !== whole[vertex]) isSplit[welded] = 1;
  });
  return sharedEdges(indices, weldRemap, (from, to) => isSplit[from] + isSplit[to] === 2).filter(
    ([corner, other]) => whole[indices[corner]] !== whole[indices[nextCorner(other)]],
  );
}

/** One vote for each of some seams. There are none without a mesh whose tangents follow the map. */
export function seamVotes({ map, lookup }: Relief): Votes {
  if (!lookup?.followsTangents) return noVotes(0);
  const { surface } = lookup;
  const frame = new SurfaceFrame(surface);
  const texels = new NormalTexels(map);
  const isBackground = backgroundTest(map);
  /** The mapped normal beside an edge, as the part that comes from green and the rest. */
  const partsAt = (corner: number, along: number) => {
    const { triangle, b, c, texel } = probeBeside(map, surface, corner, along);
    if (isBackground(texel)) return undefined;
    const [x, y, z] = vec3d.normalize(texels.read(texel));
    const { tangent, bitangent, normal } = frame.moveTo(triangle, b, c);
    return {
      rest: vec3d.addScaled(vec3d.scale(tangent, x), normal, z),
      green: vec3d.scale(bitangent, y),
    };
  };
  const all = seamsOf(surface);
  const seams = all.filter((_, i) => i % Math.ceil(all.length / MAX_EDGES) === 0);
  const { values, weights } = noVotes(seams.length);
  seams.forEach(([corner, other], seam) => {
    for (const along of ALONG) {
      const near = partsAt(corner, along);
      const far = partsAt(other, 1 - along);
      if (!near || !far) continue;
      const rest = vec3d.sub(near.rest, far.rest);
      const green = vec3d.sub(near.green, far.green);
      const signal = vec3d.lengthSq(rest) + vec3d.lengthSq(green);
      const scale = 1 / ((signal + NOISE ** 2) * ALONG.length);
      values[seam] -= 2 * vec3d.dot(rest, green) * scale;
      weights[seam] += signal * scale;
    }
  });
  return { values, weights };
}
