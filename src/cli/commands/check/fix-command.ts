// The arguments of the `tangentry` command that carries out a finding's fix.
import { existsSync } from 'node:fs';
import { format, parse } from 'node:path';
import type { Finding } from '../../../check/index.js';
import type { MapConversion } from '../../../maps/index.js';
import type { Subject } from './subject.js';

/** A path that starts with a dash would be taken for an option. */
const operand = (path: string) => (path.startsWith('-') ? `./${path}` : path);

const optional = (flag: string, value?: string) => (value === undefined ? [] : [flag, value]);

/** A name beside `path` that no file has, so that a pasted command never replaces one. */
function freeName(path: string, ext: string, detail = ''): string {
  const { dir, name } = parse(path);
  const stem = name.replace(/\.fixed(-\d+)?$/, '') + detail;
  for (let attempt = 1; ; attempt++) {
    const free = format({ dir, name: `${stem}.fixed${attempt > 1 ? `-${attempt}` : ''}`, ext });
    if (!existsSync(free)) return operand(free);
  }
}

function conversionFlags(conversion: MapConversion): string[] {
  const { srgb, rebuildZ, flipGreen, normalize, from, axes, pad } = conversion;
  return [
    srgb && `--${srgb}-srgb`,
    rebuildZ && '--rebuild-z',
    flipGreen && '--flip-green',
    normalize && '--normalize',
    ...optional('--from', from),
    ...optional('--axes', axes),
    pad && '--pad',
  ].filter((word) => typeof word === 'string');
}

/** `check --fix`, which fixes all of a file's findings together. */
export function remedyArguments({ path, kind, mesh, material, root, green }: Subject) {
  if (kind === 'unpatchable') return undefined;
  return [
    ...['check', operand(path), '--fix', '-o', freeName(path, kind === 'map' ? '.png' : '.glb')],
    ...optional('--green', green === 'opengl' ? undefined : green),
    ...optional('--mesh', mesh),
    ...optional('--material', material),
    ...optional('--root', root),
  ];
}

function mapFix({ fix }: Finding, subject: Subject): string[] | undefined {
  const { path, mesh, material, root } = subject;
  const files = [operand(path), '-o', freeName(path, '.png')];
  if (fix?.action === 'from-height') {
    return ['from-height', ...files, ...(fix.green === 'directx' ? ['--green', fix.green] : [])];
  }
  if (fix?.action !== 'convert-map') return undefined;
  const needsMesh = fix.conversion.from ?? fix.conversion.pad;
  const meshFlags = [
    ...optional('--mesh', mesh),
    ...optional('--material', material),
    ...optional('--root', mesh && root),
  ];
  return ['convert', ...files, ...conversionFlags(fix.conversion), ...(needsMesh ? meshFlags : [])];
}

function modelFix({ fix, image = '' }: Finding, { path, kind }: Subject): string[] | undefined {
  const toModel = [operand(path), '-o', freeName(path, '.glb')];
  if (fix?.action === 'convert-map' || fix?.action === 'from-height') {
    const flags =
      fix.action === 'convert-map'
        ? conversionFlags(fix.conversion)
        : ['--from', 'height', ...conversionFlags({ flipGreen: fix.green === 'directx' })];
    const detail = `-${parse(image)
      .name.replace(/[^\p{L}\p{N}_-]+/gu, '_')
      .slice(0, 64)}`;
    const toImage = [operand(path), '-o', freeName(path, '.png', detail)];
    return ['convert', ...(kind === 'gltf' ? toModel : toImage), '--image', image, ...flags];
  }
  if (kind === 'unpatchable') return undefined;
  if (fix?.action === 'rebase') return ['convert', ...toModel, '--to', 'mikktspace'];
  if (fix?.action !== 'generate-tangents') return undefined;
  return ['tangents', ...toModel, ...(fix.overwrite ? ['--overwrite'] : [])];
}

/** Undefined if no command fixes the finding. */
export function fixArguments(finding: Finding, subject: Subject): string[] | undefined {
  const { fix } = finding;
  const flipsRegions =
    fix?.action === 'convert-map' &&
    (fix.conversion.flipGreenMask ?? fix.conversion.flipDetailMask);
  if (flipsRegions || (fix?.action === 'remedy' && subject.kind !== 'map'))
    return remedyArguments(subject);
  if (subject.kind === 'map') return mapFix(finding, subject);
  return modelFix(finding, subject)?.concat(optional('--root', subject.root));
}
