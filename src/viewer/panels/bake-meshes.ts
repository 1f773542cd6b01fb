// The slots for a bake's low, high and cage meshes. Until the user fills one, the model on show is
// the low mesh.
import { fileName } from '../../formats/files/paths.js';
import type { Model } from '../../jobs/index.js';
import { triangleCount } from '../../scene/scene.js';
import { describeTriangles } from '../scene-menu.js';
import { modelOf, type Session } from '../session.js';
import { Signal } from '../signal.js';
import { actions, button, byId, hint, section } from '../ui/dom.js';
import { onDrop, type Files } from '../ui/files.js';
import { Activity, clearErrors } from '../ui/notices.js';
import { createSlot } from '../ui/slot.js';
import { stem } from '../ui/text.js';
import { runTask } from '../work/run-task.js';

const LABELS = { low: 'Low mesh', high: 'High mesh', cage: 'Cage mesh (optional)' };

type Role = keyof typeof LABELS;
type BakeMeshes = Partial<Record<Role, Model>>;

const ROLES = Object.keys(LABELS) as Role[];

/**
 * One model goes in the slot it was dropped on. Of several, the cage is found by name, and low and
 * high by size.
 */
function assignRoles(models: Model[], role: Role): BakeMeshes {
  if (models.length === 1) return { [role]: models[0] };
  const cage = models.find(({ scene }) => /(^|[^a-z])cage$/i.test(stem(scene.name)));
  const [low, high] = models
    .filter((model) => model !== cage)
    .sort((a, b) => triangleCount(a.scene.instances) - triangleCount(b.scene.instances));
  return { low, ...(high && { high }), ...(cage && { cage }) };
}

export function bakeMeshesSection(session: Session): {
  element: HTMLElement;
  meshes: Signal<BakeMeshes>;
} {
  const meshes = new Signal<BakeMeshes>({});
  /** The model that came from the stage instead of a drop. */
  let adopted: { model: Model; isBuiltIn: boolean } | undefined;
  const dropped = () =>
    ROLES.filter((role) => meshes.value[role] && meshes.value[role] !== adopted?.model);

  function adopt(): void {
    const shown = session.shown.value;
    if (!shown) return;
    adopted = { model: modelOf(shown), isBuiltIn: shown.source.builtIn !== undefined };
    meshes.value = { low: adopted.model };
  }

  /** Where models go that were dropped on no slot. One alone pairs with the user's other model. */
  function placeLoose(models: Model[]): BakeMeshes {
    const { low, high } = meshes.value;
    const holdsAdopted = adopted && [low, high].includes(adopted.model);
    if (models.length > 1 || !holdsAdopted) return assignRoles(models, low ? 'high' : 'low');
    const own = [low, high].find((model) => model && model !== adopted?.model);
    const partner = own ?? (adopted?.isBuiltIn ? undefined : adopted?.model);
    return assignRoles(partner ? [partner, ...models] : models, 'low');
  }

  function load(files: Files, role?: Role): void {
    clearErrors();
    void new Activity().run('Opening the meshes', async (progress) => {
      const { models } = await runTask('sortFiles', files, progress);
      if (models.length > ROLES.length)
        throw new Error(`There are ${models.length} models. Drop only the low and the high one.`);
      // Without a model among them, the loader says what is wrong with the first file.
      const paths = models.length > 0 ? models : [...files.keys()].slice(0, 1);
      const loaded = await Promise.all(
        paths.map((path) => runTask('loadModel', { path, files }, progress)),
      );
      if (loaded.length === 0) return;
      meshes.value = {
        ...meshes.value,
        ...(role ? assignRoles(loaded, role) : placeLoose(loaded)),
      };
    });
  }

  const slots = ROLES.map((role) => {
    const slot = createSlot({
      label: LABELS[role],
      pick: 'files',
      receive: (files) => load(files, role),
      clear: () => (meshes.value = { ...meshes.value, [role]: undefined }),
    });
    meshes.watch(({ [role]: model }) =>
      slot.show(model && `${fileName(model.scene.name)} · ${describeTriangles(model.scene)}`),
    );
    return slot.element;
  });

  const sample = button('Use a sample pair', () => {
    void new Activity().run('Making the sample', async (progress) => {
      const { low, high } = await runTask('bakeSample', undefined, progress);
      meshes.value = { low: { scene: low }, high: { scene: high } };
    });
  });
  const useShown = button('Use the model on show', adopt);
  function offerShown(): void {
    const shown = session.shown.value;
    const isInSlot = Object.values(meshes.value).some((model) => model?.scene === shown?.scene);
    useShown.hidden = !shown || isInSlot || !!shown.source.fromBake;
  }
  meshes.watch(offerShown);
  session.shown.watch((shown) => {
    if (!shown?.source.fromBake && dropped().length === 0) adopt();
    offerShown();
  });

  const element = section(
    'Meshes',
    hint(
      'Drop a mesh to pair with the model on show, or drop both. A low mesh alone is baked from itself.',
    ),
    ...slots,
    actions(useShown, sample),
  );
  // While this tab is open, a drop anywhere is meant for it.
  onDrop(
    byId('app'),
    (files) => load(files),
    () => !byId('bake').hidden,
  );
  return { element, meshes };
}
