// A three.js geometry as the generator takes it, with the UVs that its materials' normal maps read.
import type { BufferGeometry, Material, Mesh, MeshPhysicalMaterial } from 'three';
import { getOrAdd } from '../scene/cache.js';
import { remapAttribute, sequence, type Geometry } from '../scene/geometry.js';
import { validateLayout } from '../tangents/validate.js';
import { floatsOf } from './attributes.js';

/** Any material may have some of these. */
export type MappedMaterial = Material & Partial<MeshPhysicalMaterial>;

export const materialsOf = ({ material }: Mesh): MappedMaterial[] =>
  [material].flat().filter(Boolean) as MappedMaterial[];

/** The UVs that a frame follows: an attribute, and a 2×2 matrix, by rows, if the map is turned or mirrored. */
export interface UvSource {
  name: string;
  matrix?: number[];
}

const DEFAULT_UVS: UvSource = { name: 'uv' };

function uvSourceOf(material: MappedMaterial | undefined): UvSource {
  const map = material?.normalMap ?? material?.clearcoatNormalMap ?? material?.anisotropyMap;
  if (!map) return DEFAULT_UVS;
  if (map.matrixAutoUpdate) map.updateMatrix();
  const [a, c, , b, d] = map.matrix.elements;
  // three.js does not turn a tangent with its map. A positive scale changes no direction.
  const keepsAxes = a > 0 && d > 0 && b === 0 && c === 0;
  return { name: `uv${map.channel || ''}`, matrix: keepsAxes ? undefined : [a, b, c, d] };
}

/** The source for each of the geometry's groups, or one for the whole if they agree. */
export function uvSourcesOf({ geometry, material }: Mesh): UvSource[] {
  if (!Array.isArray(material)) return [uvSourceOf(material as MappedMaterial)];
  const sources = geometry.groups.map(({ materialIndex = 0 }) =>
    uvSourceOf(material[materialIndex] as MappedMaterial),
  );
  const agree = new Set(sources.map((source) => JSON.stringify(source))).size <= 1;
  return agree ? [sources[0] ?? DEFAULT_UVS] : sources;
}

/** Why the geometry cannot have tangents, if an attribute is missing. */
export function missingAttribute(
  geometry: BufferGeometry,
  sources: UvSource[],
): string | undefined {
  const needed = ['position', 'normal', ...sources.map(({ name }) => name)];
  const missing = needed.find((name) => !geometry.hasAttribute(name));
  return missing && `it has no "${missing}" attribute`;
}

function uvsOf(geometry: BufferGeometry, { name, matrix }: UvSource): Float32Array {
  const uvs = floatsOf(geometry.getAttribute(name), 2);
  if (!matrix) return uvs;
  return uvs.map((_, i) => {
    const row = 2 * (i % 2);
    return matrix[row] * uvs[i - (i % 2)] + matrix[row + 1] * uvs[i - (i % 2) + 1];
  });
}

export interface Input {
  geometry: Geometry;
  /** The three.js vertex of each of its vertices, if it has more. */
  remap?: Uint32Array;
}

export function inputOf(source: BufferGeometry, uvSources: UvSource[]): Input {
  const geometry = {
    positions: floatsOf(source.getAttribute('position'), 3),
    normals: floatsOf(source.getAttribute('normal'), 3),
    uvs: uvsOf(source, uvSources[0]),
    indices: source.index ? new Uint32Array(source.index.array) : undefined,
  };
  validateLayout(geometry, 'geometry');
  return uvSources.length > 1 ? withGroupUvs(source, geometry, uvSources) : { geometry };
}

/** Gives each group its own UVs. A vertex that groups share is copied for each further source. */
function withGroupUvs(source: BufferGeometry, geometry: Geometry, uvSources: UvSource[]): Input {
  const count = geometry.positions.length / 3;
  const corners = geometry.indices ?? sequence(count);
  const remap = [...sequence(count)];
  const uvsAt: Float32Array[] = [];
  const bySource = new Map<string, { uvs: Float32Array; copies: Map<number, number> }>();
  const indices = Uint32Array.from(corners);

  source.groups.forEach(({ start, count: length }, group) => {
    const { uvs, copies } = getOrAdd(bySource, JSON.stringify(uvSources[group]), () => ({
      uvs: uvsOf(source, uvSources[group]),
      copies: new Map<number, number>(),
    }));
    for (let corner = start; corner < Math.min(start + length, corners.length); corner++) {
      const vertex = corners[corner];
      if (vertex >= count)
        throw new RangeError(
          `geometry.indices[${corner}] is ${vertex}, but there are only ${count} vertices`,
        );
      if ((uvsAt[vertex] ??= uvs) === uvs || !geometry.indices) continue;
      indices[corner] = getOrAdd(copies, vertex, () => remap.push(vertex) - 1);
      uvsAt[indices[corner]] = uvs;
    }
  });

  const sources = Uint32Array.from(remap);
  return {
    geometry: {
      positions: remapAttribute(geometry.positions, 3, sources),
      normals: remapAttribute(geometry.normals, 3, sources),
      uvs: new Float32Array(sources.length * 2).map(
        (_, i) => (uvsAt[i >> 1] ?? geometry.uvs)[sources[i >> 1] * 2 + (i % 2)],
      ),
      indices: geometry.indices && indices,
    },
    remap: sources,
  };
}
