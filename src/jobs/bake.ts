import { suffixesOf } from '../bake/outputs/file-names.js';
import type { BakedMaps, BakeReport, BakeResult, MapName } from '../bake/types.js';
import { mapMaterials } from '../scene/edit.js';
import type { Bitmap } from '../scene/images/bitmap.js';
import { describeLosses } from '../scene/inventory.js';
import { hasTileToken, tileFileName } from '../scene/udim/tiles.js';
import type { BakeMeshes } from './bake-meshes.js';
import type { Host, OutputFile } from './host.js';
import { encodeMapFile, extensionOf, mapFormat } from './map-file.js';
import { reuseImageFiles, type Model } from './model.js';

export type MapKind = MapName | 'normal';
export type MapPaths = Partial<Record<MapKind, string>>;

export interface BakeInput extends Omit<BakeMeshes, 'low'> {
  low: Model;
  /** The maps to write. Several materials or tiles each add their name or number to these paths. */
  paths: MapPaths;
  /** The path of the low model, with its tangents and the maps. */
  glb?: string;
}

export interface BakeOutput {
  files: OutputFile[];
  report: BakeReport;
  maps: BakedMaps[];
  /** The files of each of `maps`. */
  paths: MapPaths[];
  /** The low model, baked. */
  model: Model;
}

/** `n.png` or `n.<UDIM>.png` as `n_Body.1001.png`. The tile's number stays last, where programs look. */
function fileName(path: string, suffix: string, tile?: number): string {
  const extension = extensionOf(path);
  const stem = path.slice(0, -extension.length);
  const pattern = tile === undefined || hasTileToken(stem) ? stem : `${stem}.<UDIM>`;
  const end = /[._-]<udim>$/i.exec(pattern)?.index ?? pattern.length;
  const name = pattern.slice(0, end) + suffix + pattern.slice(end) + extension;
  return tile === undefined ? name : tileFileName(name, tile);
}

/** The paths of each set of maps, and the bitmap for each path. */
function nameMaps(maps: BakedMaps[], wanted: MapPaths) {
  const bitmaps = new Map<string, Bitmap>();
  const paths = suffixesOf(maps).map((suffix, i) => {
    const own: MapPaths = {};
    for (const [kind, pattern] of Object.entries(wanted) as [MapKind, string][]) {
      const path = (own[kind] = fileName(pattern, suffix, maps[i].tile));
      if (bitmaps.has(path)) throw new Error(`${path}: two maps would get this name`);
      bitmaps.set(path, maps[i][kind] as Bitmap);
    }
    return own;
  });
  return { paths, bitmaps };
}

/**
 * Bakes maps, and encodes them and the low model.
 *
 * @param trace Runs `bakeMeshes`. A host whose GPU is in another process passes its way there.
 */
export async function bakeJob(
  { low, paths: wanted, glb, ...input }: BakeInput,
  host: Host,
  trace = async (meshes: BakeMeshes): Promise<BakeResult> =>
    (await import('./bake-meshes.js')).bakeMeshes(meshes, host),
): Promise<BakeOutput> {
  const { maps, scene, report } = await trace({ ...input, low: low.scene });
  const { paths, bitmaps } = nameMaps(maps, wanted);
  const encode = async ([path, bitmap]: [string, Bitmap]): Promise<OutputFile> => {
    const { bytes, warnings } = await encodeMapFile(path, bitmap, host);
    report.warnings.push(...warnings);
    if (mapFormat(path) === 'png') reuseImageFiles([[bitmap, bytes]]);
    return [path, bytes];
  };
  const files = await Promise.all([...bitmaps].map(encode));
  if (glb !== undefined) {
    const { encodeModel } = await import('./save-model.js');
    // glTF has no height maps. Baked ones are files of their own, so nothing is lost.
    const saved = wanted.height
      ? mapMaterials(scene, (each) => ({ ...each, heightMap: undefined }))
      : scene;
    const { bytes, warnings } = await encodeModel(
      { ...low, scene: saved },
      { deflate: host.deflate },
    );
    report.warnings.push(...describeLosses(low.scene, scene), ...warnings);
    files.push([glb, bytes]);
  }
  return { files, report, maps, paths, model: { ...low, scene } };
}
