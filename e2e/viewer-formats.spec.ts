import { links, model, take } from '../test/fbx-scenes.js';
import { binaryFbx, document, geometry } from '../test/fbx-writer.mjs';
import { binaryStl, plyFile } from '../test/scan-files.js';
import { expectColor, FLAT, test, TILTED_DOWN, TILTED_UP } from './viewer.js';

/** A square that faces +Z, with its top edge moved along Z by twice `slope`. */
const square = (slope: number) => [
  [-1, -1, -slope],
  [1, -1, -slope],
  [1, 1, slope],
  [-1, 1, slope],
];

test('FBX, PLY and STL open by drop and picker', async ({ viewer, page, files }) => {
  const mesh = geometry(1, square(-0.75).flat(), [[0, 1, 2, 3]]);
  const [a, b, c, d] = square(0);
  const [fbx, ply, stl] = files({
    'a.fbx': binaryFbx(document([mesh, model(2, 'square')], links('1>2 2>0'))),
    'b.ply': plyFile('binary_big_endian', {
      vertex: ['float x, float y, float z', ...square(0.75)],
      face: ['list uchar int vertex_indices', [[0, 1, 2, 3]]],
    }),
    'c.STL': binaryStl([[a, b, c].flat(), [a, c, d].flat()], 'solid c'),
  });
  await viewer.open('view=normal');
  await viewer.drop([fbx]);
  await viewer.shows('a.fbx');
  expectColor(await viewer.color(), TILTED_UP);

  await viewer.drop([ply]);
  await viewer.shows('b.ply');
  expectColor(await viewer.color(), TILTED_DOWN);

  const [chooser] = await Promise.all([
    page.waitForEvent('filechooser'),
    viewer.button('Open').click(),
  ]);
  await chooser.setFiles([stl]);
  await viewer.shows('c.STL');
  expectColor(await viewer.color(), FLAT);
});

test('an FBX’s take plays', async ({ viewer, page, files }) => {
  // A turn of this many degrees about X takes the one slope to the other.
  const turn = (2 * Math.atan(0.75) * 180) / Math.PI;
  const { objects, connections } = take(
    'nod',
    [0, 2],
    [
      {
        drives: {
          '2:Lcl Rotation:X': [
            [0, 0],
            [1, turn],
          ],
        },
      },
    ],
  );
  const mesh = geometry(1, square(-0.75).flat(), [[0, 1, 2, 3]]);
  const records = document(
    [mesh, model(2, 'square'), ...objects],
    [...links('1>2 2>0'), ...connections],
  );
  await viewer.open('view=normal');
  await viewer.drop(files({ 'a.fbx': binaryFbx(records) }));
  await viewer.shows('a.fbx');
  expectColor(await viewer.color(), TILTED_UP);
  await page.locator('#clips').selectOption('nod');
  await page.getByLabel('Scrubber').fill('1.5');
  expectColor(await viewer.color(), TILTED_DOWN);
});
