// What `tangentry bake` does, once its flags are parsed.
import { readsSlot } from '../../../bake/high/baked-slots.js';
import { bakeSettings } from '../../../bake/options.js';
import type { BakedMaps, BakeReport } from '../../../bake/types.js';
import { mapPrimitives } from '../../../scene/edit.js';
import { formatCount, percent } from '../../../scene/format-number.js';
import type { Bitmap } from '../../../scene/images/bitmap.js';
import { slotsOf, type SlotName } from '../../../scene/materials/material-slots.js';
import type { Material, Primitive, Scene } from '../../../scene/scene.js';
import { tileFileName } from '../../../scene/udim/tiles.js';
import { detachImages } from '../../browser/detach-images.js';
import { withGpu, type GpuSession } from '../../browser/gpu-session.js';
import { readImage, readScene } from '../../io/input.js';
import { checkWritable, writeOutputs } from '../../io/output.js';
import { note, print, printJson, showProgress, warn } from '../../io/report.js';
import { encodeMap, mapFormat } from '../../io/write-map.js';
import { bakeOptions, type BakeFlags } from './flags.js';
import type bakeJob from './job.js';
import { namedMaps, nameFiles, type MapKind, type MapPaths } from './map-flags.js';

/** Drops what rays never read of the high mesh, so that less is sent to the page. */
function withoutUnusedAttributes(primitive: Primitive): Primitive {
  const still = { ...primitive, rest: undefined, morphTargets: undefined, influences: undefined };
  return slotsOf(primitive.material).length > 0
    ? still
    : { ...still, uvSets: [], tangents: undefined };
}

async function bakeFiles(gpu: GpuSession, flags: BakeFlags) {
  const { root } = flags;
  gpu.warmUp();
  const options = bakeOptions(flags);
  const settings = bakeSettings(options);
  const isRead = (slot: SlotName, material: Material) => readsSlot(slot, material, settings);

  const loaded = await readScene(flags.low, { root });
  const low = detachImages(loaded, flags.high === undefined ? isRead : () => false);
  let high: Scene | undefined;
  if (flags.high !== undefined) {
    const scene = flags.high === flags.low ? loaded : await readScene(flags.high, { root });
    high = mapPrimitives(detachImages(scene, isRead).scene, withoutUnusedAttributes);
  }
  if (flags.cage) options.cage = await readScene(flags.cage, { root, textures: false });
  if (flags.skewMask) options.skewMask = await readImage(flags.skewMask);

  const input = {
    low: low.scene,
    high,
    options,
    wantsScene: flags.glb !== undefined,
    unwrap: flags.unwrap,
  };
  const result = await gpu.run<typeof bakeJob>('bake', input, (done) =>
    showProgress('Baking', done),
  );
  return { ...result, loaded, scene: result.scene && low.restore(result.scene) };
}

/** The bitmap for each path. */
function mapsByPath(maps: BakedMaps[], files: MapPaths[]): Map<string, Bitmap> {
  const bitmaps = new Map<string, Bitmap>();
  for (const [i, paths] of files.entries()) {
    for (const [kind, path] of Object.entries(paths)) {
      if (bitmaps.has(path)) throw new Error(`${path}: two maps would get this name`);
      bitmaps.set(path, maps[i][kind as MapKind] as Bitmap);
    }
  }
  return bitmaps;
}

async function bakeAndEncode(gpu: GpuSession, flags: BakeFlags) {
  const { maps, scene, loaded, ...rest } = await bakeFiles(gpu, flags);
  // The browser closes, and frees its copy of the maps, while they are encoded.
  void gpu.close();
  const files = nameFiles(maps, flags);
  const pngs = new Map<Bitmap, Uint8Array>();
  const encode = async ([path, bitmap]: [string, Bitmap]) => {
    const bytes = await encodeMap(path, bitmap);
    if (mapFormat(path) === 'png') pngs.set(bitmap, bytes);
    return [path, bytes] as const;
  };
  const outputs = new Map(await Promise.all([...mapsByPath(maps, files)].map(encode)));
  if (flags.glb && scene) {
    const { bakedGlb } = await import('./glb.js');
    const model = { path: flags.low, root: flags.root, before: loaded, after: scene, pngs };
    outputs.set(flags.glb, await bakedGlb(model));
  }
  const described = maps.map(({ material, tile, heightRange }, i) => ({
    material,
    tile,
    ...files[i],
    heightRange,
  }));
  return { ...rest, outputs, described };
}

function printSummary(report: BakeReport, paths: string[], flags: BakeFlags): void {
  const {
    extrusion,
    depth,
    thicknessRange,
    curvatureRadius,
    positionBounds,
    emissiveStrength = 1,
  } = report;
  for (const path of paths) print(`Wrote ${path}`);
  const isUniform = (flags.extrusion ?? flags.maxDistance) !== undefined;
  const cage =
    extrusion === undefined
      ? 'the cage'
      : `an extrusion of ${isUniform ? '' : 'up to '}${extrusion}`;
  print(`${formatCount(report.rays)} rays from ${cage}; ${percent(report.missed, 2)} missed.`);
  if (depth) print(`The height map has its true size at --depth ${depth}.`);
  if (thicknessRange) print(`White in the thickness map is ${thicknessRange}.`);
  if (curvatureRadius)
    print(`White in the curvature map is a sphere of radius ${curvatureRadius}.`);
  if (positionBounds) {
    const [min, max] = [positionBounds.min, positionBounds.max].map((corner) =>
      corner.map((value) => Number(value.toPrecision(6))).join(', '),
    );
    print(`The position map runs from (${min}) to (${max}).`);
  }
  if (emissiveStrength > 1) print(`Multiply the emissive map by ${emissiveStrength}.`);
}

export async function runBake(flags: BakeFlags): Promise<void> {
  for (const [, path] of namedMaps(flags)) checkWritable(tileFileName(path, 1001));
  if (flags.glb !== undefined) checkWritable(flags.glb);
  const { outputs, described, report, adapter } = await withGpu((gpu) => bakeAndEncode(gpu, flags));
  writeOutputs(outputs);

  report.warnings.forEach(warn);
  report.notes?.forEach(note);
  if (report.leftOutTiles) note('Add --udim to write a map for each tile.');
  if (report.missed > 0 && !flags.misses) note('Add --misses misses.png to see where.');
  if (flags.json) printJson({ maps: described, glb: flags.glb, ...report, adapter });
  else printSummary(report, [...outputs.keys()], flags);
}
