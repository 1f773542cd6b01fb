// The slots for a bake's low, high and cage meshes.
import { fileName } from '../../formats/files/paths.js';
import type { Model } from '../../jobs/index.js';
import { triangleCount } from '../../scene/scene.js';
import { describeTriangles } from '../scene-menu.js';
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

export function bakeMeshesSection(): { element: HTMLElement; meshes: Signal<BakeMeshes> } {
  const meshes = new Signal<BakeMeshes>({});

  function load(files: Files, role: Role): void {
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
      if (loaded.length > 0) meshes.value = { ...meshes.value, ...assignRoles(loaded, role) };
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
  const element = section(
    'Meshes',
    hint('Drop them one by one, or both at once. A low mesh alone is baked from itself.'),
    ...slots,
    actions(sample),
  );
  // While this tab is open, a drop anywhere is meant for it.
  onDrop(
    byId('app'),
    (files) => load(files, meshes.value.low ? 'high' : 'low'),
    () => !byId('bake').hidden,
  );
  return { element, meshes };
}
