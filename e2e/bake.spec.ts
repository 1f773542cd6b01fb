import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { NodeIO } from '@gltf-transform/core';
import { decode, encode } from 'fast-png';
import validator from 'gltf-validator';
import { expect, test } from 'playwright/test';
import { tangentry } from './cli.js';

/** A rectangle from x = `left` to `left + 1`. Its negative indices let several share a file. */
const quad = (left: number, z: number, normal: string, corner = (i: number) => `${i}/${i}/-1`) =>
  `v ${left} 0 ${z}\nv ${left + 1} 0 ${z}\nv ${left + 1} 1 ${z}\nv ${left} 1 ${z}
vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nvn ${normal}\nf ${[-4, -3, -2, -1].map(corner).join(' ')}\n`;

const PAINT = encode({ width: 1, height: 1, channels: 3, data: Uint8Array.of(1, 2, 3) });
const FILES = {
  'low.obj': `mtllib low.mtl\nusemtl ../wood\n${quad(0, 0, '0 0 1')}usemtl steel\n${quad(1, 0, '0 0 1')}`,
  'low.mtl': 'newmtl ../wood\nmap_Kd paint.png\nnewmtl steel\n',
  'paint.png': PAINT,
  'high.obj': quad(0, 0.01, '0 0.6 0.8') + quad(1, 0.2, '0.6 0 0.8'),
  'bare.obj': quad(0, 0, '0 0 1', (i) => `${i}//-1`),
};

async function bake(flags: string) {
  const cwd = test.info().outputPath();
  for (const [name, contents] of Object.entries(FILES)) writeFileSync(`${cwd}/${name}`, contents);
  const read = (name: string) => readFileSync(`${cwd}/${name}`);
  const firstTexel = (bytes: Uint8Array) => [...decode(bytes).data.subarray(0, 3)];
  return { ...(await tangentry(['bake', ...flags.split(' ')], { cwd })), cwd, read, firstTexel };
}

test('writes the maps of each material, and a valid GLB with green up', async () => {
  const { code, stdout, stderr, read, firstTexel } = await bake(
    '--low low.obj --high high.obj -o out/n.png --size 16x8 --green directx --height h.png --glb ready.glb --json',
  );
  expect([code, stderr]).toEqual([0, '']);
  const report = JSON.parse(stdout);
  expect(report).toMatchObject({
    rays: 256,
    missed: 0,
    maps: [{ normal: 'out/n_wood.png' }, { height: 'h_steel.png' }],
  });
  expect(decode(read('out/n_wood.png'))).toMatchObject({ width: 16, height: 8, depth: 8 });
  expect(firstTexel(read('out/n_wood.png'))).toEqual([128, 51, 230]);
  expect(firstTexel(read('out/n_steel.png'))).toEqual([204, 128, 230]);
  const grey = firstTexel(read('h_steel.png'))[0] / 65535;
  expect((grey - 0.5) * report.maps[1].heightRange).toBeCloseTo(0.2, 4);

  const glb = new Uint8Array(read('ready.glb'));
  expect((await validator.validateBytes(glb)).issues).toMatchObject({
    numErrors: 0,
    numWarnings: 0,
  });
  const [wood] = (await new NodeIO().readBinary(glb)).getRoot().listMeshes()[0].listPrimitives();
  expect(wood.getAttribute('TANGENT').getElement(0, [])).toMatchObject({ 0: 1, 3: 1 });
  expect(firstTexel(wood.getMaterial().getNormalTexture().getImage())).toEqual([128, 204, 230]);
  expect([...wood.getMaterial().getBaseColorTexture().getImage()]).toEqual([...PAINT]);
});

test('says how many rays missed, where, and what to try', async () => {
  const { code, stdout, stderr, read, firstTexel } = await bake(
    '--low low.obj --high high.obj -o n.png --size 8 --bits 16 --extrusion 0.1 --misses m.png',
  );
  expect(code).toBe(0);
  expect(stdout).toContain('128 rays from an extrusion of 0.1; 50% missed.');
  expect(stderr).toMatch(/^warning: 50% of the rays missed .* Try an extrusion of 0.2\d\.\n$/);
  expect(firstTexel(read('m_steel.png'))).toEqual([255, 0, 0]);
  expect(firstTexel(read('n_steel.png'))).toEqual([32768, 32768, 65535]);
});

test('refuses a low mesh with no UVs, and writes nothing', async () => {
  const { code, stderr, cwd } = await bake('--low bare.obj --high high.obj -o n.png');
  expect([code, existsSync(`${cwd}/n.png`)]).toEqual([1, false]);
  expect(stderr).toMatch(/error: bare.obj: the low mesh has no UVs/);
});

for (const [flags, message] of [
  ['-o n.png --size 9000', 'at most 8192'],
  ['-o n.png --cage low.obj --extrusion 1', 'cannot be used with'],
  ['-o n.jpg', 'written as .png'],
  ['-o n.png --height ./n.png', 'two different maps'],
  ['-o n.png --glb low.glb', 'is an input'],
  ['-o n.png --glb ready.glb --space object', 'no object-space maps'],
]) {
  test(`takes ${flags} as wrong usage`, async () => {
    const { code, stderr } = await bake(`--low low.glb --high high.obj ${flags}`);
    expect(code).toBe(2);
    expect(stderr).toContain(message);
  });
}
