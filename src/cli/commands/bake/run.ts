// What `tangentry bake` does, once its flags are parsed.
import { coreSeconds } from '../../../bake/cpu/cost.js';
import type { BakeReport } from '../../../bake/types.js';
import { bakeJob, type BakeInput } from '../../../jobs/bake.js';
import type { OutputFile } from '../../../jobs/index.js';
import { lazy } from '../../../scene/cache.js';
import { formatCount, percent } from '../../../scene/format-number.js';
import { tileFileName } from '../../../scene/udim/tiles.js';
import { cpuAdapter, withEngine } from '../../browser/engine.js';
import { readImage, readModel, readScene } from '../../io/input.js';
import { checkWritable, writeOutputs } from '../../io/output.js';
import { deflate } from '../../io/png.js';
import { note, print, printJson, showProgress, warn } from '../../io/report.js';
import { bakeOptions, type BakeFlags } from './flags.js';
import { namedMaps } from './map-flags.js';

async function readInputs(flags: BakeFlags): Promise<BakeInput> {
  const { root, glb, unwrap } = flags;
  const options = bakeOptions(flags);
  const low = await readModel(flags.low, { root });
  let high;
  if (flags.high !== undefined)
    high = flags.high === flags.low ? low.scene : await readScene(flags.high, { root });
  if (flags.cage) options.cage = await readScene(flags.cage, { root, textures: false });
  if (flags.skewMask) options.skewMask = await readImage(flags.skewMask);
  return { low, high, options, unwrap, glb, paths: Object.fromEntries(namedMaps(flags)) };
}

async function bakeFiles(flags: BakeFlags) {
  const inputs = lazy(() => readInputs(flags));
  const estimate = async () => {
    const { low, high, options } = await inputs();
    return coreSeconds(low.scene, high, options);
  };
  return withEngine(flags.engine, estimate, async (gpu) => {
    const input = await inputs();
    if (!gpu) {
      const onProgress = (done: number) => showProgress('Baking', done);
      return { ...(await bakeJob(input, { deflate, onProgress })), adapter: cpuAdapter() };
    }
    const { bakeInBrowser } = await import('./in-browser.js');
    const output = await bakeJob(input, { deflate }, (meshes) =>
      // The browser closes, and frees its copy of the maps, while they are encoded.
      bakeInBrowser(gpu, meshes).finally(() => void gpu.close()),
    );
    return { ...output, adapter: (await gpu.start()).adapter };
  });
}

function printSummary(report: BakeReport, files: OutputFile[], flags: BakeFlags): void {
  const {
    extrusion,
    depth,
    thicknessRange,
    curvatureRadius,
    positionBounds,
    emissiveStrength = 1,
  } = report;
  for (const [path] of files) print(`Wrote ${path}`);
  const isUniform = (flags.extrusion ?? flags.maxDistance) !== undefined;
  const cage =
    extrusion === undefined
      ? 'the cage'
      : `an extrusion of ${isUniform ? '' : 'up to '}${extrusion}`;
  print(`${formatCount(report.rays)} rays from ${cage}; ${percent(report.missed, 2)} missed.`);
  print(`They were cast on the ${report.engine?.toUpperCase()}.`);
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
  const { files, maps, paths, report, adapter } = await bakeFiles(flags);
  writeOutputs(files);

  report.warnings.forEach(warn);
  report.notes?.forEach(note);
  if (report.leftOutTiles) note('Add --udim to write a map for each tile.');
  if (report.missed > 0 && !flags.misses) note('Add --misses misses.png to see where.');
  const described = maps.map(({ material, tile, heightRange }, i) => ({
    material,
    tile,
    ...paths[i],
    heightRange,
  }));
  if (flags.json) printJson({ maps: described, glb: flags.glb, ...report, adapter });
  else printSummary(report, files, flags);
}
