// What a finished bake reports, and the files that it offers.
import { MAPS } from '../../bake/outputs/map-table.js';
import type { BakedMaps, BakeReport } from '../../bake/types.js';
import type { BakeOutput, MapKind, MapPaths } from '../../jobs/bake.js';
import { percent, formatCount } from '../../scene/format-number.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import { actions, button, download, element, facts, hint } from '../ui/dom.js';
import { brief } from '../ui/text.js';
import { paintThumbnail } from '../ui/thumbnail.js';

function figure(image: Bitmap, label: string, caption: HTMLElement | string = label): HTMLElement {
  const canvas = element('canvas', { width: 256, height: 256, role: 'img', ariaLabel: label });
  paintThumbnail(canvas, image);
  return element('figure', {}, canvas, element('figcaption', {}, caption));
}

/** Each map of a set, over a button that saves it. */
function mapFigures(maps: BakedMaps, paths: MapPaths, save: (file: string) => void): HTMLElement[] {
  return (Object.entries(paths) as [Exclude<MapKind, 'misses'>, string][]).map(([kind, file]) => {
    const { label } = MAPS[kind];
    const inSentence = label.replace(/^[A-Z](?![A-Z])/, (capital) => capital.toLowerCase());
    const caption = button(label, () => save(file), {
      ariaLabel: `Save ${inSentence} map`,
      title: `Save ${file}`,
    });
    return figure(maps[kind] as Bitmap, `${label} map`, caption);
  });
}

function reportFacts(report: BakeReport): Record<string, string> {
  const {
    rays,
    missed,
    thicknessRange,
    curvatureRadius,
    positionBounds,
    emissiveStrength = 1,
  } = report;
  const point = (xyz: number[]) => xyz.map((value) => brief(value, 4)).join(', ');
  return {
    Rays: formatCount(rays),
    ...(report.engine && { Engine: report.engine.toUpperCase() }),
    Missed: percent(missed, 2),
    ...(thicknessRange && { 'White thickness': brief(thicknessRange) }),
    ...(curvatureRadius && { 'White radius': brief(curvatureRadius) }),
    ...(positionBounds && {
      'Black position': point(positionBounds.min),
      'White position': point(positionBounds.max),
    }),
    ...(emissiveStrength > 1 && { 'Emissive strength': brief(emissiveStrength) }),
  };
}

/** @param glb The name of the model's file, if there is one. */
export function describeBake(
  { files, maps, paths, report }: BakeOutput,
  glb?: string,
): HTMLElement[] {
  const bytes = new Map(files);
  const save = (file: string) => download(file, bytes.get(file) as Uint8Array);
  const perMaterial = maps.flatMap((set, i) => [
    hint(
      `${[set.material, set.tile].filter(Boolean).join(', tile ')}: click a map’s name to save it.`,
    ),
    element(
      'div',
      { className: 'figures' },
      ...mapFigures(set, paths[i], save),
      report.missed > 0 && set.misses && figure(set.misses, 'Misses, in red'),
    ),
  ]);
  return [
    facts(reportFacts(report)),
    ...[...report.warnings, ...(report.notes ?? [])].map(hint),
    ...perMaterial,
    ...(glb ? [actions(button('Save model as GLB', () => save(glb)))] : []),
  ];
}
