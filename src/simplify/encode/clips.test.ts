import { expect, test } from 'vitest';
import { withCompactClips } from './clips.js';

/** A root far from the origin and a bone, which both move by a thousandth of their translations. */
function rig() {
  const node = (translation, parent) => ({ name: '', parent, translation });
  const channel = (index, x) => ({
    node: index,
    property: 'translation',
    interpolation: 'linear',
    times: Float32Array.of(0, 1),
    values: Float32Array.of(x, 0, 0, 1.001 * x, 0, 0),
  });
  return {
    nodes: [node([1000, 0, 0]), node([1, 0, 0], 0)],
    skins: [{ name: '', joints: [0, 1] }],
    clips: [{ name: 'step', duration: 1, channels: [channel(0, 1000), channel(1, 1)] }],
  };
}

test.each([
  [false, [0, 1]],
  [true, [0]],
])('a bone’s slight stretch goes only if lossy (%s), and a root’s step never', (isLossy, kept) => {
  const [{ channels }] = withCompactClips(rig(), isLossy).clips;
  expect(channels.map(({ node }) => node)).toEqual(kept);
});
