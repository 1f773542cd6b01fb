import { expect, test } from 'vitest';
import { pack, unpack } from './transfer.js';

const roundTrip = async (value) => unpack(await new Blob(pack(value)).arrayBuffer());

test('values, typed arrays and sharing survive', async () => {
  const shared = { bytes: Uint8Array.of(1, 2, 3, 4, 5).subarray(1, 4), text: 'é' };
  const value = {
    list: [shared, shared, null, undefined, NaN, -Infinity],
    doubles: Float64Array.of(0.1),
    empty: new Uint16Array(0),
  };
  const copy = await roundTrip(value);
  expect(copy).toEqual(value);
  expect(copy.list[0]).toBe(copy.list[1]);
});

test('what cannot cross is refused', () => {
  expect(() => pack({ callback() {} })).toThrow('cannot transfer a function');
  expect(() => pack(new BigInt64Array(1))).toThrow('cannot transfer a BigInt64Array');
});
