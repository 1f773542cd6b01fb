// Estimates how quickly each triangle's lit colour changes: across its textures, and as its normal turns.
// An error shows in proportion to that. Contrasts are in units of 64 levels of 8-bit colour, which is
// about that of an outline against its background.
import { distanceAt, sum } from '../../mesh/triangles.js';
import { clamp } from '../../scene/clamp.js';
import { nextCorner, sequence, triangleOf, uvArea } from '../../scene/geometry.js';
import { maxValue } from '../../scene/images/bitmap.js';
import { areaNormal } from '../../scene/normals.js';
import type { TextureSlot } from '../../scene/scene.js';
import { slotUvs } from '../../scene/uv-sets.js';
import type { Part } from '../model/surface.js';
import { noise } from '../noise.js';
import { poolSamples, type PlacedMesh } from './placed-mesh.js';

/** So many probes are shared out by area, and as many by triangle. Neighbours then pool their results. */
const PROBES = 20_000;
/** The distance between a probe's two texels, in pixels. Finer detail is lost to mip-mapping. */
const PROBE_LENGTH = 2;

/** For each triangle. The changes are squared. */
export interface Contrast {
  /** The change over one pixel that comes from colour, roughness, metal, occlusion and emission maps. */
  color: Float32Array;
  /** The same from the normal map. */
  bumps: Float32Array;
  /** The change when the normal turns by a radian. */
  perRadian: Float32Array;
  /** Its RGB as far as that is flat: from its material, its vertex colours, or a palette. */
  flats: Float32Array;
}

/** Reads one map at two nearby points of a triangle. */
class Probe {
  readonly #slot: TextureSlot;
  readonly #uvs: Float32Array;
  readonly #scale: number;
  #first = 0;
  #second = 0;

  constructor(slot: TextureSlot, { primitive }: Part) {
    this.#slot = slot;
    this.#uvs = slotUvs(primitive, slot);
    this.#scale = 1 / maxValue(slot.image);
  }

  #texelAt(u: number, v: number): number {
    const { width, height } = this.#slot.image;
    return (
      4 *
      (Math.floor((v - Math.floor(v)) * height) * width + Math.floor((u - Math.floor(u)) * width))
    );
  }

  /** @param area Of the triangle of the vertices `a`, `b` and `c`, in pixels. */
  place(a: number, b: number, c: number, area: number, seed: number): this {
    const uvs = this.#uvs;
    const s = Math.sqrt(Math.abs(noise(seed)));
    const t = Math.abs(noise(seed + 1));
    const u = (1 - s) * uvs[a * 2] + s * ((1 - t) * uvs[b * 2] + t * uvs[c * 2]);
    const v = (1 - s) * uvs[a * 2 + 1] + s * ((1 - t) * uvs[b * 2 + 1] + t * uvs[c * 2 + 1]);
    const step = PROBE_LENGTH * Math.sqrt(Math.abs(uvArea(uvs, a, b, c)) / area);
    this.#first = this.#texelAt(u, v);
    this.#second = seed & 2 ? this.#texelAt(u + step, v) : this.#texelAt(u, v + step);
    return this;
  }

  /** Whether a texel spans several pixels, as in a palette. Probes then miss its changes of colour. */
  isMagnified(a: number, b: number, c: number, area: number): boolean {
    const { width, height } = this.#slot.image;
    return Math.abs(uvArea(this.#uvs, a, b, c)) * width * height < area / 16;
  }

  value(channel: number): number {
    return this.#slot.image.data[this.#first + channel] * this.#scale || 0;
  }

  /** The squared change over one pixel, summed over a range of channels. White is 1. */
  change(from: number, to: number): number {
    const { data } = this.#slot.image;
    let total = 0;
    for (let i = from; i < to; i++) total += (data[this.#first + i] - data[this.#second + i]) ** 2;
    return total * (this.#scale / PROBE_LENGTH) ** 2 || 0;
  }
}

/** Diffuse shading changes by about one unit a radian, and a mirror image several times faster. */
const perRadianOf = (roughness: number, metallic: number) =>
  1 + (2 + 10 * metallic) * (1 - roughness) ** 2;

/** White over the unit of contrast, squared. */
const WHITE = (255 / 64) ** 2;

function probesOf(part: Part) {
  const { material } = part.primitive;
  const probe = (slot?: TextureSlot) => slot && new Probe(slot, part);
  return {
    material,
    palette: probe(material.diffuseMap),
    colors: [material.diffuseMap, material.emissiveMap].flatMap((slot) => probe(slot) ?? []),
    finish: probe(material.metallicRoughnessMap),
    occlusion: probe(material.occlusionMap),
    normal: probe(material.normalMap),
  };
}

/** For each triangle of a thinned or remeshed mesh, a triangle of the surface that lies near it. */
function nearbyTriangles({ work, vertices, areas }: PlacedMesh): Uint32Array {
  const { indices, partOf } = work.surface;
  const atVertex = new Uint32Array(partOf.length);
  for (let corner = 0; corner < indices.length; corner++)
    atVertex[indices[corner]] = triangleOf(corner);
  return sequence(areas.length).map((triangle) => atVertex[work.sources[vertices[triangle * 3]]]);
}

/**
 * Adds the steps in colour from one triangle to the next, which come from materials, vertex colours
 * and palettes.
 */
function addColorSteps(
  { positions, indices, twins, areas }: PlacedMesh,
  flats: Float32Array,
  color: Float32Array,
): void {
  for (let edge = 0; edge < twins.length; edge++) {
    const triangle = triangleOf(edge);
    const step = twins[edge] < 0 ? 0 : distanceAt(flats, triangle, triangleOf(twins[edge]));
    if (step === 0 || areas[triangle] === 0) continue;
    const length = distanceAt(positions, indices[edge], indices[nextCorner(edge)]);
    color[triangle] += (step * step * length) / (2 * PROBE_LENGTH * areas[triangle]);
  }
}

/** @param isWhole Whether the mesh has exactly the surface's triangles. */
export function measureContrast(mesh: PlacedMesh, isWhole: boolean): Contrast {
  const { work, areas, pixelsPerWorldUnit } = mesh;
  const { parts, partOf, positions, indices } = work.surface;
  const origins = isWhole ? sequence(areas.length) : nearbyTriangles(mesh);
  const probesOfPart = parts.map(probesOf);
  const perArea = PROBES / (sum(areas) || 1);
  const perTriangle = clamp(PROBES / areas.length, 0.25, 1);
  const counts = areas.map((area, i) =>
    area > 0 ? Math.floor(area * perArea + perTriangle + Math.abs(noise(i))) : 0,
  );
  const color = new Float32Array(areas.length);
  const bumps = new Float32Array(areas.length);
  const perRadian = new Float32Array(areas.length);
  const flats = new Float32Array(areas.length * 3);
  const face = new Float64Array(3);
  for (let triangle = 0, seed = 0; triangle < areas.length; triangle++) {
    const at = origins[triangle] * 3;
    const { firstVertex, body, primitive } = parts[partOf[indices[at]]];
    const { material, palette, colors, finish, occlusion, normal } =
      probesOfPart[partOf[indices[at]]];
    const a = indices[at] - firstVertex;
    const b = indices[at + 1] - firstVertex;
    const c = indices[at + 2] - firstVertex;
    const area = isWhole
      ? areas[triangle]
      : (areaNormal(positions, indices[at], indices[at + 1], indices[at + 2], face) / 2) *
        (pixelsPerWorldUnit * work.surface.bodies[body].scale) ** 2;
    const texel = palette?.isMagnified(a, b, c, area)
      ? palette.place(a, b, c, area, seed)
      : undefined;
    // The square root stands in for the sRGB curve.
    for (let i = 0; i < 3; i++)
      flats[triangle * 3 + i] =
        Math.sqrt(WHITE / 3) *
        (texel?.value(i) ?? 1) *
        Math.sqrt(Math.max(0, material.diffuse[i] * (primitive.colors?.[a * 4 + i] ?? 1)));
    for (let i = 0; i < counts[triangle]; i++, seed += 2) {
      let change = 0;
      for (const probe of colors) change += probe.place(a, b, c, area, seed).change(0, 3) / 3;
      // These maps change the lit colour about half as much as the base colour does.
      change += (finish?.place(a, b, c, area, seed).change(1, 3) ?? 0) / 4;
      change += (occlusion?.place(a, b, c, area, seed).change(0, 1) ?? 0) / 4;
      const turning = material.unlit
        ? 0
        : perRadianOf(
            material.roughness * (finish?.value(1) ?? 1),
            material.metallic * (finish?.value(2) ?? 1),
          );
      // A normal's components span 2, from black to white.
      const slope =
        4 * material.normalScale ** 2 * (normal?.place(a, b, c, area, seed).change(0, 2) ?? 0);
      color[triangle] += WHITE * change;
      bumps[triangle] += turning * slope;
      perRadian[triangle] += turning;
    }
  }
  poolSamples(mesh, counts, color, bumps, perRadian);
  addColorSteps(mesh, flats, color);
  return { color, bumps, perRadian, flats };
}
