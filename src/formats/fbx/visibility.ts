// Which of an FBX's meshes make up the model as it is seen. The others are named in a note.
import { getOrAdd } from '../../scene/cache.js';
import { listQuoted } from '../../scene/input-error.js';
import type { LoadContext } from '../load-context.js';
import type { Hierarchy } from './hierarchy.js';
import { inputsOf, type FbxDocument, type FbxObject } from './objects.js';

type Reason = 'hidden objects' | 'collision meshes' | 'lower levels of detail';

const isLodGroup = (model: FbxObject) =>
  model.subtype === 'LodGroup' || inputsOf(model, 'NodeAttribute', 'LodGroup').length > 0;

/** Without Maya's namespace. */
const shortName = ({ name }: FbxObject) => name.slice(name.lastIndexOf(':') + 1);

/** What game engines tell from a mesh's name. */
function reasonInName(name: string, names: Set<string>): Reason | undefined {
  // Unreal's prefixes. All but the first also start ordinary names, so the rest must name a mesh.
  const [, prefix, owner] = /^(UCX|UBX|UCP|USP|MCDCX)_(.*)/i.exec(name) ?? [];
  if (prefix && (/UCX/i.test(prefix) || names.has(owner) || names.has(owner.replace(/_\d+$/, ''))))
    return 'collision meshes';
  // Unity makes a LOD group of meshes that are named so.
  const finest = name.replace(/(?<=_LOD)[1-9]$/, '0');
  return finest !== name && names.has(finest) ? 'lower levels of detail' : undefined;
}

/** For each model, why it is out of sight in its own program, if it is. */
function reasonsInHierarchy(
  { objects, isFromBlender }: FbxDocument,
  { models, parents, order }: Hierarchy,
) {
  const onHiddenLayer = new Set(
    objects
      .filter(
        ({ subtype, properties }) => subtype === 'DisplayLayer' && properties.number('Show') === 0,
      )
      .flatMap((layer) => inputsOf(layer, 'Model')),
  );
  const finestLevels = new Map<number, number>();
  const reasons = new Array<Reason | undefined>(models.length);
  for (const index of order) {
    const model = models[index];
    const { properties } = model;
    const parent = parents[index] ?? -1;
    const isLevel = parent >= 0 && isLodGroup(models[parent]);
    // Blender hides objects one by one, whatever the property says.
    const inherits = !isFromBlender && properties.number('Visibility Inheritance') !== 0;
    if (reasons[parent] === 'lower levels of detail' || inherits) reasons[index] = reasons[parent];
    if (isLevel && getOrAdd(finestLevels, parent, () => index) !== index)
      reasons[index] = 'lower levels of detail';
    // A level's own visibility only tells where the camera was.
    if (!isLevel && (properties.number('Visibility') === 0 || onHiddenLayer.has(model)))
      reasons[index] ??= 'hidden objects';
  }
  // Unlike `Visibility`, `Show` is not handed down.
  return models.map(
    ({ properties }, i) =>
      reasons[i] ?? (properties.number('Show') === 0 ? 'hidden objects' : undefined),
  );
}

/** The nodes whose meshes to load. If every mesh would be left out, they are what the file is for. */
export function shownNodes(
  document: FbxDocument,
  hierarchy: Hierarchy,
  context: LoadContext,
): number[] {
  const { models } = hierarchy;
  const meshes = [...models.keys()].filter(
    (index) => inputsOf(models[index], 'Geometry', 'Mesh').length > 0,
  );
  const names = new Set(meshes.map((index) => shortName(models[index])));
  const inHierarchy = reasonsInHierarchy(document, hierarchy);
  const groups = new Map<Reason | undefined, number[]>();
  for (const index of meshes)
    getOrAdd(
      groups,
      reasonInName(shortName(models[index]), names) ?? inHierarchy[index],
      () => [],
    ).push(index);

  const kept = (
    [undefined, 'hidden objects', 'lower levels of detail', 'collision meshes'] as const
  ).find((reason) => groups.has(reason));
  for (const [reason, members] of groups) {
    if (!reason) continue;
    const outcome = reason === kept ? 'were loaded, since it has nothing else' : 'were left out';
    context.warn(
      'geometry-skipped',
      `${reason} ${outcome}: ${listQuoted(members.map((index) => models[index].name))}`,
    );
  }
  return groups.get(kept) ?? [];
}
