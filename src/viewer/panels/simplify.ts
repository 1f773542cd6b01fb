// Simplifies the model that is on show, and puts the result beside it across the divider.
import { formatBytes, formatCount, percent } from '../../scene/format-number.js';
import { COLOR_FORMATS, MIN_TRIANGLES, PRESETS, UV_CHOICES } from '../../simplify/options.js';
import { describeMaps, describeMethod, describeRejected } from '../../simplify/wording.js';
import { modelOf, type Session } from '../session.js';
import {
  actions,
  button,
  download,
  element,
  facts,
  fillSection,
  hint,
  section,
} from '../ui/dom.js';
import { createForm } from '../ui/form.js';
import { Activity, clearErrors, showError } from '../ui/notices.js';
import { stem } from '../ui/text.js';
import type { TaskOutput } from '../work/protocol.js';
import { runTask } from '../work/run-task.js';

const toggle = (label: string, help: string) =>
  ({ kind: 'boolean', default: false, label, help }) as const;

const FIELDS = {
  preset: {
    kind: 'choice',
    choices: ['none', ...PRESETS],
    default: 'none',
    label: 'Preset',
    help: 'web allows WebP and meshopt; ar is core glTF with one UV set; game has KTX2',
  },
  maxKilobytes: {
    kind: 'number',
    placeholder: 'kB',
    default: undefined,
    min: 1,
    label: 'Most bytes',
    help: 'find the best-looking file that fits in this many kilobytes',
  },
  maxError: {
    kind: 'number',
    placeholder: 'levels',
    default: undefined,
    min: 0,
    label: 'Most error',
    help: 'find the smallest file within this lit difference, in 8-bit levels',
  },
  triangles: {
    kind: 'number',
    placeholder: 'count',
    default: undefined,
    min: MIN_TRIANGLES,
    integer: true,
    label: 'Triangles',
    help: 'the most triangles in the whole model (default with no other budget: a tenth, from 2,000 to 50,000)',
  },
  size: {
    kind: 'choice',
    choices: ['auto', '256', '512', '1024', '2048', '4096'],
    default: 'auto',
    label: 'Map size',
    help: 'the side of the maps, in texels',
  },
  uvs: {
    kind: 'choice',
    choices: UV_CHOICES,
    default: 'auto',
    label: 'UVs',
    help: 'bake one new atlas, or keep the model’s UVs and textures; auto measures both',
  },
  ao: toggle('Occlusion', 'bake ambient occlusion too'),
  keepHidden: toggle('Keep hidden', 'keep what cannot be seen from outside'),
  keepParts: toggle('Keep parts', 'keep each mesh in its own node, instead of merging them'),
  colorFormat: {
    kind: 'choice',
    choices: ['auto', ...COLOR_FORMATS],
    default: 'auto',
    label: 'Colour maps',
    help: 'how colour maps are stored',
  },
  meshopt: toggle('Meshopt', 'compress the geometry with EXT_meshopt_compression'),
} as const;

function describe({
  before,
  levels: [report],
  warnings,
}: TaskOutput<'simplify'>['report']): HTMLElement[] {
  const { figures } = report;
  const change = (key: keyof typeof before, format = formatCount) =>
    `${format(before[key] ?? 0)} → ${format(report[key] ?? 0)}`;
  return [
    facts({
      Triangles: change('triangles'),
      'Draw calls': change('drawCalls'),
      'File size': before.bytes > 0 ? change('bytes', formatBytes) : formatBytes(report.bytes),
      'Texture memory': change('textureMemory', formatBytes),
      ...(figures && {
        'Lit difference': `${figures.litDifference?.toFixed(2)} levels`,
        'Worst region': `${figures.worstRegion?.difference.toFixed(1)} levels`,
        'Mean normal angle': `${figures.meanAngle.toFixed(2)}°`,
        'Colour difference': percent(figures.colorDifference, 2),
        'Outline overlap': percent(figures.outlineOverlap, 2),
      }),
    }),
    ...[
      `Chosen: ${describeMethod(report)}`,
      ...describeMaps(report),
      ...describeRejected(report),
      ...warnings,
      ...report.warnings,
      ...report.notes,
    ].map(hint),
  ];
}

export function simplifyPanel(session: Session): HTMLElement[] {
  const form = createForm('simplify', FIELDS);
  const outcome = section('Light model');
  const working = new Activity();

  async function simplify(): Promise<void> {
    const shown = session.shown.value;
    if (!shown) return;
    const { size, preset, colorFormat, maxKilobytes, meshopt, ...choices } = form.values;
    const output = `${stem(shown.scene.name)}-light.glb`;
    const options = {
      ...choices,
      output,
      size: size === 'auto' ? undefined : Number(size),
      preset: preset === 'none' ? undefined : preset,
      colorFormat: colorFormat === 'auto' ? undefined : colorFormat,
      maxBytes: maxKilobytes && 1000 * maxKilobytes,
      meshopt: meshopt || undefined,
    };
    clearErrors();
    await working.run('Simplifying', async (progress) => {
      const result = await runTask('simplify', { model: modelOf(shown), options }, progress);
      const [light] = result.scenes;
      const compare = () =>
        session.compareWith({ scene: light, labels: { A: 'Before', B: 'After' } });
      fillSection(
        outcome,
        ...describe(result.report),
        actions(
          button('Save light model', () => download(...result.files[0])),
          button('Show before and after', () => void compare().catch(showError)),
        ),
      );
      outcome.hidden = false;
      outcome.scrollIntoView();
      await compare();
    });
  }

  session.shown.watch(() => {
    working.cancel();
    outcome.hidden = true;
  });
  const about = hint('Reduces the model that is on show, and bakes its detail into maps.');
  const start = button('Simplify', () => void simplify(), { className: 'primary' });
  return [
    section('Budget', about, ...form.elements),
    outcome,
    element('div', { className: 'launch' }, start),
  ];
}
