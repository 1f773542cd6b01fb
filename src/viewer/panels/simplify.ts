// Simplifies the model that is on show, and puts the result beside it across the divider.
import { formatCount, percent } from '../../scene/format-number.js';
import type { Scene } from '../../scene/scene.js';
import { MIN_TRIANGLES, UV_CHOICES } from '../../simplify/options.js';
import type { SimplifyResult } from '../../simplify/types.js';
import { describeMethod, describeRejected } from '../../simplify/wording.js';
import { saveGlb } from '../saving.js';
import type { Session } from '../session.js';
import { actions, button, element, facts, fillSection, hint, section } from '../ui/dom.js';
import { createForm } from '../ui/form.js';
import { Activity, clearErrors, showError } from '../ui/notices.js';
import { stem } from '../ui/text.js';
import { runTask } from '../work/run-task.js';

const toggle = (label: string, help: string) =>
  ({ kind: 'boolean', default: false, label, help }) as const;

const FIELDS = {
  triangles: {
    kind: 'number',
    placeholder: 'count',
    default: undefined,
    min: MIN_TRIANGLES,
    integer: true,
    label: 'Triangles',
    help: 'the most triangles in the whole model (default: a tenth, from 2,000 to 50,000)',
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
} as const;

const FILE_FIELDS = {
  colorFormat: {
    kind: 'choice',
    choices: ['png', 'jpeg', 'webp'],
    default: 'png',
    label: 'Colour maps',
    help: 'how colour maps are stored',
  },
  meshopt: toggle('Meshopt', 'compress the geometry with EXT_meshopt_compression'),
} as const;

function describe({ before, levels: [{ report }] }: SimplifyResult): HTMLElement[] {
  const { figures } = report;
  const change = (key: keyof typeof before) =>
    `${formatCount(before[key])} → ${formatCount(report[key])}`;
  return [
    facts({
      Triangles: change('triangles'),
      'Draw calls': change('drawCalls'),
      ...(figures && {
        'Mean normal angle': `${figures.meanAngle.toFixed(2)}°`,
        'Colour difference': percent(figures.colorDifference, 2),
        'Outline overlap': percent(figures.outlineOverlap, 2),
      }),
    }),
    ...[
      `Chosen: ${describeMethod(report)}`,
      ...describeRejected(report),
      ...report.warnings,
      ...report.notes,
    ].map(hint),
  ];
}

export function simplifyPanel(session: Session): HTMLElement[] {
  const form = createForm('simplify', FIELDS);
  const fileForm = createForm('light', FILE_FIELDS);
  const outcome = section('Light model');
  const working = new Activity();

  function save(light: Scene): Promise<void> {
    const name = `${stem(light.name)}-light.glb`;
    const { colorFormat, meshopt } = fileForm.values;
    const options = {
      hierarchy: true,
      colorFormat: colorFormat === 'png' ? undefined : colorFormat,
      meshopt,
    };
    return saveGlb(name, light, options);
  }

  async function simplify(): Promise<void> {
    const scene = session.shown.value?.scene;
    if (!scene) return;
    const { size, ...choices } = form.values;
    const options = { ...choices, size: size === 'auto' ? undefined : Number(size) };
    clearErrors();
    await working.run('Simplifying', async (progress) => {
      const result = await runTask('simplify', { scene, options }, progress);
      const [{ scene: light }] = result.levels;
      const compare = () =>
        session.compareWith({ scene: light, labels: { A: 'Before', B: 'After' } });
      fillSection(
        outcome,
        ...describe(result),
        ...fileForm.elements,
        actions(
          button('Save light model', () => void save(light)),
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
