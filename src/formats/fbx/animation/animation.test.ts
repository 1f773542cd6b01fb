import { describe, expect, test } from 'vitest';
import { mat4d } from 'wgpu-matrix';
import { cluster, KEY, links, model, shape, take } from '../../../../test/fbx-scenes.js';
import { binaryFbx, document, geometry, object, textFbx } from '../../../../test/fbx-writer.mjs';
import { load, near, worldCorners } from '../../../../test/load.js';
import { validatorErrors } from '../../../../test/models.js';
import { seededRandom } from '../../../../test/random.js';
import { sampleClip } from '../../../scene/animation/clips.js';
import { poseScene } from '../../../scene/animation/pose.js';
import { encodeGlb } from '../../gltf/write/write-glb.js';
import { fromEuler, ROTATION_ORDERS, toEuler } from '../euler.js';

/** A triangle on the tips of the three axes, so that its corners show a whole transform. */
const axes = geometry(1, [1, 0, 0, 0, 1, 0, 0, 0, 1], [[0, 1, 2]]);

function open(
  objects,
  connections: string,
  takes = [],
  { write = textFbx, settings = undefined } = {},
) {
  const all = [...objects, ...takes.flatMap((each) => each.objects)];
  const joined = [...links(connections), ...takes.flatMap((each) => each.connections)];
  return load({ 'a.fbx': write(document(all, joined, settings)) });
}

const animated = (layers, range = [0, 2], options?) =>
  open([axes, model(2, 'a')], '1>2', [take('t', range, layers)], options);

const cornersAt = (scene, time: number, clip = 0) =>
  worldCorners(poseScene(scene, sampleClip(scene.nodes, scene.clips[clip], time))).flat();

/** How far a curve on X has moved the model. Its size is 1, so 3 digits are the stated error. */
const shifts = (scene, times: number[]) => times.map((time) => cornersAt(scene, time)[0] - 1);
const moving = (keys, more?) => [{ drives: { '2:Lcl Translation:X': keys }, more }];

describe('curves', () => {
  test.each([
    [
      'linear',
      [
        [0, 0],
        [1, 1],
        [2, 2],
      ],
      (t) => t,
      'linear',
      2,
    ],
    [
      'stepped',
      [
        [0, 0, KEY.step],
        [1, 3, KEY.step],
        [2, 5],
      ],
      (t) => (t < 1 ? 0 : t < 2 ? 3 : 5),
      'step',
      3,
    ],
    [
      'stepped to the next key',
      [
        [0, 0, KEY.stepNext],
        [2, 3],
      ],
      (t) => (t > 0 ? 3 : 0),
      'step',
      3,
    ],
    [
      'a step between slopes',
      [
        [0, 0],
        [0.5, 1, KEY.step],
        [1, 4],
        [2, 5],
      ],
      (t) => (t < 1 ? Math.min(2 * t, 1) : t + 3),
      'linear',
      5,
    ],
    [
      'cubic',
      [
        [0, 0, KEY.user, [0, 12]],
        [2, 8],
      ],
      (t) => t ** 3,
      'cubic',
      2,
    ],
    [
      'automatic',
      [
        [-1, 1, KEY.auto],
        [0, 0, KEY.auto],
        [2, 4, KEY.auto | 0x2000],
        [4, 16, KEY.auto],
      ],
      (t) => t * t + (t * (1 - t / 2) ** 2) / 2,
      'cubic',
      2,
    ],
    [
      'TCB',
      [
        [-2, 4, KEY.tcb],
        [0, 0, KEY.tcb],
        [2, 4, KEY.tcb],
        [4, 16, KEY.tcb],
      ],
      (t) => t * t,
      'cubic',
      2,
    ],
  ])('%s', async (_, keys, valueAt, interpolation, count) => {
    const scene = await animated(moving(keys));
    const times = Array.from({ length: 41 }, (_, i) => i / 20);
    expect(shifts(scene, times)).toEqual(near(times.map(valueAt), 3));
    expect(scene.clips[0].channels).toMatchObject([{ interpolation, times: { length: count } }]);
  });

  test.each([textFbx, binaryFbx])('weighted tangents bend time (%#)', async (write) => {
    const keys = [
      [0, 0, KEY.user | 0x3000000, [0, 0, [0.75, 0.25]]],
      [2, 1],
    ];
    const scene = await animated(moving(keys), [0, 2], { write });
    // A Bézier with the times 0, 1.5, 1.5, 2 and the values 0, 0, 1, 1.
    const steps = [0.1, 0.3, 0.5, 0.7, 0.9];
    const times = steps.map((u) => 4.5 * u * (1 - u) + 2 * u ** 3);
    expect(shifts(scene, times)).toEqual(
      near(
        steps.map((u) => u * u * (3 - 2 * u)),
        3,
      ),
    );
  });

  test.each([
    ['C', [0, 1, 1, 1]],
    ['K', [-0.75, 1.25, 2.25, 3.5]],
    ['R', [0.25, 0.25, 0.25, 1]],
    ['M', [0.75, 0.75, 0.25, 1]],
    ['A', [-0.75, 1.25, 2.25, 3]],
  ])('extrapolation %s, twice over', async (type, expected) => {
    const more = ['Pre', 'Post'].map((end) => [
      `${end}-Extrapolation`,
      [],
      [
        ['Type', [type]],
        ['Repetition', [2]],
      ],
    ]);
    const scene = await animated(
      moving(
        [
          [1, 0],
          [2, 1],
        ],
        more,
      ),
      [0, 5],
    );
    expect(shifts(scene, [0.25, 2.25, 3.25, 4.5])).toEqual(near(expected, 3));
  });

  test('baked frames get no keys between them, even where their Euler angles flip', async () => {
    const frames = (valueAt) => Array.from({ length: 31 }, (_, i) => [i / 30, valueAt(i)]);
    const drives = { '2:Lcl Rotation:Z': frames((i) => ((170 + i + 180) % 360) - 180) };
    const [channel] = (await animated([{ drives }], [0, 1])).clips[0].channels;
    expect(channel.times).toHaveLength(2);
  });
});

describe('takes', () => {
  test('each is a clip that starts at 0, even one that holds still', async () => {
    const layers = moving([
      [0, 0],
      [4, 4],
    ]);
    const takes = [
      take('late', [1, 3], layers),
      take('empty', [0, 1], [], 200),
      take('still', [0, 1], moving([[0, 0]]), 300),
    ];
    const scene = await open([axes, model(2, 'a')], '1>2', takes);
    expect(shifts(scene, [0, 2])).toEqual(near([1, 3]));
    const glb = await encodeGlb(scene, { hierarchy: true });
    expect(await validatorErrors(glb)).toEqual([]);
    for (const { clips, warnings } of [scene, await load({ 'a.glb': glb })]) {
      expect(clips).toMatchObject([
        { name: 'late', duration: 2 },
        { name: 'still', duration: 1 },
      ]);
      expect(warnings).toEqual([]);
    }
  });

  test.each([
    [{}, 6],
    [{ Weight: 25 }, 3],
    [{ Weight: 25, BlendMode: 2 }, 2.5],
    [{ BlendMode: 1 }, 4],
    [{ Mute: 1 }, 2],
    [
      {
        drives: {
          '2:Lcl Translation:X': [[0, 4]],
          '0:Weight': [
            [0, 0],
            [2, 100],
          ],
        },
      },
      4,
    ],
  ])('a layer with %j', async (values, expected) => {
    const scene = await animated([...moving([[0, 2]]), { ...moving([[0, 4]])[0], ...values }]);
    expect(shifts(scene, [1])).toEqual(near([expected], 3));
  });

  test('layers that each say "visible" lose nothing', async () => {
    const layer = { drives: { '2:Visibility': [[0, 1]] } };
    expect((await animated([layer, layer])).warnings).toEqual([]);
  });

  test('layers multiply rotations and scales', async () => {
    const scene = await animated([
      { drives: { '2:Lcl Rotation:X': [[0, 90]], '2:Lcl Scaling:X': [[0, 3]] } },
      { Weight: 50, drives: { '2:Lcl Rotation:Z': [[0, 180]], '2:Lcl Scaling:X': [[0, 4]] } },
    ]);
    expect(cornersAt(scene, 0)).toEqual(near([0, 0, 6, -1, 0, 0, 0, -1, 0]));
  });

  test('a broken take, and animation that glTF has no place for, are named', async () => {
    const takes = [
      take(
        'broken',
        [0, 1],
        moving([
          [1, 0],
          [0, 1],
        ]),
      ),
      take(
        'blink',
        [0, 1],
        [
          {
            drives: {
              '2:Visibility': [
                [0, 1, KEY.step],
                [1, 0],
              ],
            },
          },
        ],
        200,
      ),
      take(
        'plain',
        [0, 1],
        [
          {
            drives: {
              '2:Visibility': [
                [0, 1],
                [1, 1],
              ],
            },
          },
        ],
        300,
      ),
    ];
    const { clips, warnings } = await open([axes, model(2, 'a')], '1>2', takes);
    expect(clips).toHaveLength(2);
    expect(warnings).toEqual([
      expect.stringMatching(/"broken" was left out.*out of order/),
      expect.stringContaining('"Visibility" on "a"'),
    ]);
  });
});

test('Euler angles come back from a quaternion, in every order and in gimbal lock', () => {
  for (const order of ROTATION_ORDERS) {
    for (const middle of [40, 90, -90]) {
      const rotation = fromEuler([130, -70, 20].with(order[1], middle), order);
      const again = fromEuler(toEuler(rotation, order), order);
      expect([...mat4d.fromQuat(again)]).toEqual(near(mat4d.fromQuat(rotation)));
    }
  }
});

// The still reader multiplies matrices, and is checked against exporters' own OBJs.
test.each([1, 2, 3, 4, 5, 6])(
  'a random chain moves as the still files of its moments do (%i)',
  async (seed) => {
    const random = seededRandom(seed);
    const vector = (low, high) => [0, 1, 2].map(() => low + (high - low) * random());
    const pose = () => ({
      'Lcl Translation': vector(-1, 1),
      'Lcl Rotation': vector(-200, 200),
      'Lcl Scaling': vector(0.7, 1.4).map((value, axis) => (axis === seed ? -value : value)),
    });
    const chain = [2, 3, 4].map((id) => ({
      id,
      from: pose(),
      to: pose(),
      fixed: {
        ...Object.fromEntries(
          [
            'RotationPivot',
            'RotationOffset',
            'ScalingPivot',
            'ScalingOffset',
            'GeometricTranslation',
          ].map((name) => [name, vector(-0.3, 0.3)]),
        ),
        PreRotation: vector(-90, 90),
        PostRotation: vector(-90, 90),
        RotationOrder: (seed + id) % 6,
        InheritType: (seed + id * (seed > 3 ? 0 : 1)) % 3,
      },
    }));
    const modelsAt = (t: number) =>
      chain.map(({ id, from, to, fixed }) => {
        const mixed = Object.keys(from).map((name) => [
          name,
          from[name].map((value, i) => value + t * (to[name][i] - value)),
        ]);
        return model(id, 'a', { ...fixed, ...Object.fromEntries(mixed) });
      });
    const drives = chain.flatMap(({ id, from, to }) =>
      Object.keys(from).flatMap((name) =>
        [...'XYZ'].map((axis, i) => [
          `${id}:${name}:${axis}`,
          [
            [0, from[name][i]],
            [1, to[name][i]],
          ],
        ]),
      ),
    );
    const settings = {
      UnitScaleFactor: 250,
      UpAxis: 2,
      FrontAxis: 1,
      FrontAxisSign: seed % 2 ? -1 : 1,
    };
    const connections = '1>2 1>3 1>4 2>3 3>4';
    const still = async (t) =>
      worldCorners(await open([axes, ...modelsAt(t)], connections, [], { settings })).flat();
    const takes = [take('t', [0, 1], [{ drives: Object.fromEntries(drives) }])];
    const loaded = await open([axes, ...modelsAt(0.5)], connections, takes, { settings });
    const glb = await encodeGlb(loaded, { hierarchy: true });
    expect(await validatorErrors(glb)).toEqual([]);
    const written = await load({ 'a.glb': glb });

    const saved = await still(0.5);
    const size = Math.max(
      ...[0, 1, 2]
        .map((axis) => saved.filter((_, i) => i % 3 === axis))
        .map((values) => Math.max(...values) - Math.min(...values)),
    );
    expect(worldCorners(written).flat()).toEqual(near(saved, 3));
    for (const time of [0, 0.137, 0.41, 0.777, 1]) {
      const expected = await still(time);
      const errors = cornersAt(written, time).map((value, i) => Math.abs(value - expected[i]));
      expect(Math.max(...errors) / size).toBeLessThan(0.0005);
    }
  },
);

test('blend shapes keep their names, and their in-betweens play', async () => {
  const objects = [
    object('Deformer', 3, '', 'BlendShape'),
    object('Deformer', 4, 'Smile', 'BlendShapeChannel', [
      ['FullWeights', [Float64Array.of(50, 100)]],
    ]),
    shape(5, [0], [0, 2, 0]),
    shape(6, [0], [0, 10, 0]),
  ];
  const takes = [
    take(
      't',
      [0, 1],
      [
        {
          drives: {
            '4:DeformPercent': [
              [0, 0],
              [1, 100],
            ],
          },
        },
      ],
    ),
  ];
  const loaded = await open([axes, model(2, 'a'), ...objects], '1>2 3>1 4>3 5>4 6>4', takes);
  const scene = await load({ 'a.glb': await encodeGlb(loaded, { hierarchy: true }) });
  const { morphTargets, normals } = scene.instances[0].primitive;
  expect(morphTargets.map(({ name }) => name)).toEqual(['Smile at 50%', 'Smile']);
  expect([0.25, 0.5, 0.75].map((time) => cornersAt(scene, time)[1])).toEqual(near([1, 2, 6], 2));
  // The plane through (1, 2, 0), (0, 1, 0) and (0, 0, 1).
  const turned = [0, 1, 2].map((i) => normals[i] + morphTargets[0].normals[i]);
  expect(turned).toEqual(near([-1, 1, 1].map((value) => value / Math.sqrt(3))));
});

describe('skins', () => {
  const skin = (id: number) => object('Deformer', id, '', 'Skin');
  const all = [0, 1, 2];

  test('meshes on one skeleton share a skin, whose joints have one root', async () => {
    const objects = [
      ...[
        axes,
        model(2, 'body'),
        skin(3),
        cluster(4, all, 1, [0, 0, 0]),
        cluster(5, [], 1, [0, 1, 0]),
      ],
      ...[
        geometry(11, [0, 0, 0, 1, 0, 0, 0, 1, 0], [all]),
        model(12, 'hat'),
        skin(13),
        cluster(14, [0], 1, [0, 1, 0]),
      ],
      ...[model(6, 'hips'), model(7, 'head')],
    ];
    const scene = await open(objects, '1>2 3>1 4>3 5>3 6>4 7>5 11>12 13>11 14>13 7>14');
    const roots = scene.skins[0].joints.map((joint) => scene.nodes[scene.nodes[joint].parent].name);
    expect([scene.skins.length, roots]).toEqual([1, ['root', 'root', 'root']]);
    const glb = await encodeGlb(scene, { hierarchy: true });
    expect(await validatorErrors(glb)).toEqual([]);
    expect(worldCorners(await load({ 'a.glb': glb })).toSorted()).toEqual(
      worldCorners(scene).toSorted(),
    );
  });

  test('a mirrored one has the mirror in its transform, in every pose', async () => {
    const objects = [
      axes,
      model(2, 'a'),
      model(6, 'hips', { 'Lcl Scaling': [1, -1, 1] }),
      skin(3),
      cluster(4, all, 1, [0, 0, 0]),
    ];
    const loaded = await open(objects, '1>2 3>1 4>3 6>4', [
      take(
        't',
        [0, 1],
        [
          {
            drives: {
              '6:Lcl Translation:X': [
                [0, 0],
                [1, 2],
              ],
            },
          },
        ],
      ),
    ]);
    for (const scene of [
      loaded,
      await load({ 'a.glb': await encodeGlb(loaded, { hierarchy: true }) }),
    ]) {
      expect(worldCorners(scene).flat()).toEqual(near([1, 0, 0, 0, -1, 0, 0, 0, 1]));
      expect(cornersAt(scene, 1)).toEqual(near([3, 0, 0, 2, -1, 0, 2, 0, 1]));
      expect([mat4d.determinant(scene.instances[0].transform), scene.warnings]).toEqual([-1, []]);
    }
  });
});
