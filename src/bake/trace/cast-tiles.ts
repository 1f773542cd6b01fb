import type { BakeSettings } from '../options.js';
import type { MapBuilder, RayCounts } from '../outputs/map-builder.js';
import { SampleList, samplePattern, type MapLayout } from './sample-list.js';
import type { Tracer } from './engine.js';

export interface TileContext {
  tracer: Tracer;
  settings: BakeSettings;
  counts: RayCounts;
  /** Called with the fraction of the map that is done. It may throw, to stop the bake. */
  checkpoint: (fraction: number) => void;
}

/** Bakes one target's maps, with one batch of rays for each sample position of each tile. */
export async function castTiles(
  context: TileContext,
  target: MapLayout,
  builder: MapBuilder,
): Promise<void> {
  const { tracer, settings, counts, checkpoint } = context;
  const { width, height } = settings;
  const rows = tracer.tileRows;
  const pattern = samplePattern(settings.samples);
  const list = new SampleList(rows * width);

  for (let firstRow = 0; firstRow < height; firstRow += rows) {
    const rowCount = Math.min(rows, height - firstRow);
    for (const [ordinal, sample] of pattern.entries()) {
      counts.overlapping += list.fill(target, { width, height, firstRow, rowCount, sample });
      for (const { fraction, finished } of tracer.cast(list, firstRow, ordinal)) {
        await finished;
        checkpoint((firstRow + (rowCount * (ordinal + fraction)) / pattern.length) / height);
      }
    }
    await tracer.finishTile(rowCount * width, (map, texels) =>
      builder.addTile(map, firstRow, texels),
    );
  }
  await tracer.flush?.();
  builder.finishImages();
}
