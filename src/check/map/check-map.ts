import { assertChoices } from '../../maps/choices.js';
import type { MapConversion, MapRepairs } from '../../maps/convert/conversion.js';
import { repairMap } from '../../maps/convert/repairs.js';
import { assertBitmapSize } from '../../maps/texels.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import type { CheckOptions, Finding, GreenConvention, MapFinding } from '../finding.js';
import { findWrongGreen } from '../green/green.js';
import {
  findEmptyBlue,
  findHeightMap,
  findPackedBlue,
  findSrgb,
  findWrongLengths,
  hasNoisyLengths,
  NOT_NORMALS,
} from './encoding.js';
import { findObjectSpace } from './object-space.js';
import { findMissingPadding } from './padding.js';
import { sampleMap, sampleVectors, type TexelSample } from './sample.js';
import type { SurfaceLookup } from './surface-lookup.js';

/**
 * Finds what is wrong with a tangent-space normal map, faults first. It needs no GPU.
 *
 * @example
 * const findings = checkMap(await decodeImage(bytes, 'wall_normal.png'));
 * for (const { code, message } of findings) console.log(code, message);
 */
export function checkMap(map: Bitmap, { green = 'opengl' }: CheckOptions = {}): Finding[] {
  assertBitmapSize(map);
  const findings = diagnoseMap(map, green);
  return faultsFirst(findings.map((finding) => ({ ...finding, image: map.name, places: [] })));
}

export function faultsFirst(findings: Finding[]): Finding[] {
  return findings.toSorted(
    (a, b) => Number(b.severity === 'fault') - Number(a.severity === 'fault'),
  );
}

/** Merges the conversions of the findings' fixes into one. */
function conversionFor(findings: MapFinding[]): MapConversion {
  const merge = (merged: MapConversion, { fix }: MapFinding) =>
    fix?.action === 'convert-map' ? { ...merged, ...fix.conversion } : merged;
  return findings.reduce(merge, {});
}

/**
 * Runs the tests in order. Each sees the map with the earlier findings' fixes applied, so that one
 * fault gives one finding.
 */
function findAll(
  map: Bitmap,
  sample: TexelSample,
  green: GreenConvention,
  lookup?: SurfaceLookup,
): MapFinding[] {
  const heights = findHeightMap(map, sample);
  if (heights) return [{ ...heights, fix: { action: 'from-height', green } }];
  if (sample.texels.length === 0) return [NOT_NORMALS];

  const curve = findEmptyBlue(map, sample) ? undefined : findSrgb(sample);
  const findings = curve ? [curve] : [];
  const uncurved = conversionFor(findings);
  const blue = findEmptyBlue(map, sample, uncurved) ?? findPackedBlue(map, sample, uncurved);
  if (blue) findings.push(blue);
  const repairs = conversionFor(findings);
  const space = findObjectSpace(map, sample, sampleVectors(sample, repairs), lookup);
  if (space) {
    const conversion = {
      ...conversionFor([space]),
      ...(green === 'directx' && { flipGreen: true }),
    };
    return [...findings, { ...space, fix: space.fix && { action: 'convert-map', conversion } }];
  }
  const lengths = findWrongLengths(map, sample, repairs);
  if (lengths === NOT_NORMALS) return [lengths];
  if (lengths) findings.push(lengths);

  return [...findings, ...findSpatialFaults(map, sample, conversionFor(findings), green, lookup)];
}

/**
 * The tests that compare neighbouring texels, and so need the whole map repaired: green and
 * padding.
 */
function findSpatialFaults(
  map: Bitmap,
  sample: TexelSample,
  { srgb, rebuildZ }: MapRepairs,
  green: GreenConvention,
  lookup?: SurfaceLookup,
): MapFinding[] {
  // Normalising is left out: it changes no slope, and would hide a grey background.
  const repairs = { srgb, rebuildZ };
  const repaired = srgb || rebuildZ ? { ...map, ...repairMap(map, repairs) } : map;
  const lossy = map.lossy === true || hasNoisyLengths(sample, repairs);
  const findings = [
    findWrongGreen({ ...repaired, lossy }, green, lookup),
    findMissingPadding(repaired, lookup),
  ];
  return findings.filter((found) => found !== undefined);
}

/**
 * The map's findings, each with a fix that also covers all the map's other faults. A partial fix
 * could do harm, as flipping green does under an sRGB curve, and separate fixes that each start
 * from the original file would not add up.
 */
export function diagnoseMap(
  map: Bitmap,
  green: GreenConvention,
  lookup?: SurfaceLookup,
): MapFinding[] {
  assertChoices({ green }, { green: ['opengl', 'directx'] });
  const sample = sampleMap(map, lookup);
  const findings = findAll(map, sample, green, lookup);
  const common = conversionFor(findings.filter(({ severity }) => severity === 'fault'));
  // A fixed map is saved losslessly, where the length errors left by compression would be a fault.
  const { srgb, rebuildZ } = common;
  const lengths = () => findWrongLengths({ ...map, lossy: false }, sample, { srgb, rebuildZ });
  if (map.lossy && findings.some(({ fix }) => fix) && lengths()?.severity === 'fault')
    common.normalize = true;
  return findings.map((finding) =>
    finding.fix?.action === 'convert-map'
      ? {
          ...finding,
          fix: { ...finding.fix, conversion: { ...common, ...finding.fix.conversion } },
        }
      : finding,
  );
}
