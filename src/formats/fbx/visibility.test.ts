import { expect, test } from 'vitest';
import { cornerMesh, links, model } from '../../../test/fbx-scenes.js';
import { document, object, properties, textFbx } from '../../../test/fbx-writer.mjs';
import { load } from '../../../test/load.js';

/** Models 2 and 3 have a mesh. */
const open = (objects, connections = '') =>
  load({
    'a.fbx': textFbx(document([cornerMesh(1), ...objects], links(`1>2 1>3 ${connections}`.trim()))),
  });

const rock = model(2, 'Rock');
const hiddenGroup = model(4, 'group', { Visibility: 0 });

test.each([
  ['hidden objects', [rock, model(3, 'Box', { Visibility: 0 })]],
  ['hidden objects', [rock, model(3, 'Box', { Show: 0 })]],
  ['hidden objects', [rock, model(3, 'Box'), hiddenGroup], '3>4'],
  [
    'hidden objects',
    [
      rock,
      model(3, 'Box'),
      object('CollectionExclusive', 4, '', 'DisplayLayer', [properties({ Show: 0 })]),
    ],
    '3>4',
  ],
  ['collision meshes', [rock, model(3, 'UCX_Stone_00')]],
  ['collision meshes', [rock, model(3, 'UBX_Rock_01')]],
  [
    'lower levels of detail',
    [model(3, 'far'), model(2, 'Rock', { Visibility: 0 }), object('Model', 4, '', 'LodGroup')],
    '2>4 3>4',
  ],
  ['lower levels of detail', [model(2, 'Rock_LOD0'), model(3, 'Rock_LOD1')]],
])('%s are left out, with a note (%#)', async (what, objects, connections) => {
  const { instances, warnings } = await open(objects, connections);
  expect(instances.map(({ name }) => name)).toEqual([expect.stringMatching(/^Rock(_LOD0)?$/)]);
  expect(warnings).toEqual([expect.stringMatching(`${what} were left out: "\\w+"$`)]);
});

test.each([
  [[rock, model(3, 'USP_Slide')]],
  [[rock, model(3, 'Tree_LOD1')]],
  [[rock, model(3, 'Box', { 'Visibility Inheritance': 0 }), hiddenGroup], '3>4'],
])('what only looks like those stays (%#)', async (objects, connections) => {
  expect(await open(objects, connections)).toMatchObject({
    instances: { length: 2 },
    warnings: [],
  });
});

test('a file of hidden meshes alone is loaded', async () => {
  const { instances, warnings } = await open([rock, model(3, 'UCX_Rock'), hiddenGroup], '2>4');
  expect(instances).toMatchObject([{ name: 'Rock' }]);
  expect(warnings[0]).toContain('hidden objects were loaded, since it has nothing else');
});

test('every other object is accounted for', async () => {
  const { warnings, unread } = await open([
    rock,
    object('Constraint', 4, '', 'Aim'),
    object('Deformer', 5, '', 'VertexCacheDeformer'),
    object('Model', 6, '', 'Camera'),
    object('Pose', 7, '', 'BindPose'),
  ]);
  expect(warnings).toEqual(
    ['"Aim" constraints', 'VertexCacheDeformer'].map((text) => expect.stringContaining(text)),
  );
  expect(unread).toEqual(['1 camera']);
});
