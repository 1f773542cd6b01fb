// Baking, from the two meshes to the result beside the high mesh.
import { mapSlug } from '../../bake/outputs/file-names.js';
import type { BakeOptions, CageOptions } from '../../bake/types.js';
import type { BakeOutput } from '../../jobs/bake.js';
import type { Model } from '../../jobs/index.js';
import { SETTINGS, type Settings } from '../../render/settings/settings.js';
import type { Scene } from '../../scene/scene.js';
import { imagesIn } from '../maps.js';
import type { Session } from '../session.js';
import { loadedSource } from '../sources.js';
import { actions, button, element, fillSection, hint, section } from '../ui/dom.js';
import { bitsOf, createForm } from '../ui/form.js';
import { Activity, clearErrors, showError } from '../ui/notices.js';
import { brief, stem } from '../ui/text.js';
import { withSettings } from '../view.js';
import { runTask } from '../work/run-task.js';
import { extraMapsSection, skewMaskSlot } from './bake-extras.js';
import { CAGE_FIELDS, MAP_FIELDS } from './bake-fields.js';
import { bakeMeshesSection } from './bake-meshes.js';
import { describeBake } from './bake-result.js';

const bakeSource = (model: Model) => ({ ...loadedSource(model), fromBake: true });

/** Shows the baked low mesh on the left and the high mesh on the right, in clay unless colours were baked. */
async function compare(
  session: Session,
  { model, report }: BakeOutput,
  high: Scene,
  { space, maps, highNormalMap }: BakeOptions,
): Promise<void> {
  const settings: Partial<Settings> = {
    material: maps?.includes('baseColor') ? SETTINGS.material.default : 'clay',
    relief: space === 'object' ? 'object-normal-map' : 'auto',
    tangents: 'file',
    green: 'opengl',
    strength: 1,
    midLevel: SETTINGS.midLevel.default,
    depth: report.depth ?? SETTINGS.depth.default,
  };
  // The camera stays where the user had it for the cage, but not where it was for another model.
  const shown = session.shown.value?.original;
  const related = shown === high || shown?.name === model.scene.name;
  await session.open(
    { ...bakeSource(model), settings },
    related ? withSettings(session.view.value, settings) : undefined,
  );
  if (session.shown.value?.scene !== model.scene) return;
  await session.compareWith(
    { scene: high, labels: { A: 'Low mesh, baked', B: 'High mesh' } },
    { relief: highNormalMap && imagesIn(high, 'normal').length > 0 ? 'normal-map' : 'none' },
  );
}

export function bakePanel(session: Session): HTMLElement[] {
  const { element: meshesSection, meshes } = bakeMeshesSection(session);
  const cageForm = createForm('cage', CAGE_FIELDS, () => void showCage());
  const mapForm = createForm('bake', MAP_FIELDS);
  const extraMaps = extraMapsSection();
  const skewMask = skewMaskSlot();
  const caging = new Activity();
  const baking = new Activity();
  const cageNote = hint('');
  const outcome = section('Result');

  function cageOptions(): CageOptions {
    const { extrusion, rays, matchNames } = cageForm.values;
    const { cage } = meshes.value;
    return cage ? { cage: cage.scene, matchNames } : { extrusion, rays, matchNames };
  }

  /** Draws the cage around the high mesh, where any part that pokes through it shows. */
  async function showCage(): Promise<void> {
    const { low, high } = meshes.value;
    caging.cancel();
    cageNote.hidden = true;
    if (!low || !high || !cageForm.values.visible)
      return session.stage.setOverlay().catch(showError);
    await caging.run('Fitting the cage', async (progress) => {
      const input = { low: low.scene, high: high.scene, options: cageOptions() };
      const cage = await runTask('cage', input, progress);
      if (session.shown.value?.original !== high.scene) await session.open(bakeSource(high));
      progress.signal.throwIfAborted();
      await session.stage.setOverlay({ wire: cage });
      cageNote.textContent = `The cage stands ${cageForm.values.extrusion === undefined ? 'up to ' : ''}${brief(cage.extrusion ?? 0, 3)} off the low mesh.`;
      cageNote.hidden = cage.extrusion === undefined;
    });
  }

  async function bake(): Promise<void> {
    const { low, high } = meshes.value;
    if (!low) return;
    const { size, samples, bits, unwrap, ...choices } = mapForm.values;
    const options: BakeOptions = {
      ...cageOptions(),
      ...choices,
      ...extraMaps.options(),
      size: Number(size),
      samples: samples === 'auto' ? undefined : Number(samples),
      bits: bitsOf(bits),
      skewMask: skewMask.image(),
      missMap: true,
    };
    const name = stem(low.scene.name);
    const kinds = ['normal', ...(options.maps ?? [])];
    const paths = Object.fromEntries(kinds.map((kind) => [kind, `${name}-${mapSlug(kind)}.png`]));
    // glTF has no object-space maps.
    const glb = options.space === 'object' ? undefined : `${name}-baked.glb`;
    const input = { low, high: high?.scene, options, unwrap, paths, glb };
    clearErrors();
    if (!high && !unwrap && kinds.length === 1 && options.space === 'tangent')
      return showError(
        'Add a high mesh, or tick one of “More maps” to bake this model from itself.',
      );
    await baking.run('Baking', async (progress) => {
      const result = await runTask('bake', input, progress);
      caging.cancel();
      const show = () => compare(session, result, (high ?? low).scene, options);
      const again = button('Compare with the high mesh', () => void show().catch(showError));
      fillSection(outcome, ...describeBake(result, glb), actions(again));
      outcome.hidden = false;
      outcome.scrollIntoView();
      await show();
    });
  }

  const start = button('Bake', () => void bake(), { className: 'primary' });
  outcome.hidden = true;
  meshes.watch(({ low, high }) => {
    start.disabled = !low;
    const alone = low && high ? undefined : (low ?? high);
    if (alone && alone.scene !== session.shown.value?.scene) void session.open(bakeSource(alone));
    void showCage();
  });
  return [
    meshesSection,
    section('Cage', ...cageForm.elements, skewMask.element, cageNote),
    section('Map', ...mapForm.elements),
    extraMaps.element,
    outcome,
    element('div', { className: 'launch' }, start),
  ];
}
