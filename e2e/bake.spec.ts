import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { Document, NodeIO } from '@gltf-transform/core';
import { decode, encode } from 'fast-png';
import validator from 'gltf-validator';
import { expect, test } from 'playwright/test';
import { CLI, tangentry } from './cli.js';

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
  'tiles.obj':
    quad(0, 0, '0 0 1') + quad(1, 0, '0 0 1').replace(/vt (\d)/g, (_, u) => `vt ${+u + 1}`),
  'bare.obj': quad(0, 0, '0 0 1', (i) => `${i}//-1`),
};

async function bake(flags: string, env = process.env) {
  const cwd = test.info().outputPath();
  for (const [name, contents] of Object.entries(FILES)) writeFileSync(`${cwd}/${name}`, contents);
  const read = (name: string) => readFileSync(`${cwd}/${name}`);
  const firstTexel = (bytes: Uint8Array) => [...decode(bytes).data.subarray(0, 3)];
  return {
    ...(await tangentry(['bake', ...flags.split(' ')], { cwd, env })),
    cwd,
    read,
    firstTexel,
  };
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

test('bakes every map of a model from itself, and wires them into a valid GLB', async () => {
  const names =
    'ao bent-normal thickness curvature position id base-color orm emissive opacity'.split(' ');
  const flags = names.map((name) => `--${name} ${name}.${name === 'position' ? 'exr' : 'png'}`);
  const { code, stdout, stderr, read, firstTexel } = await bake(
    `--low low.obj --size 8 --glb ready.glb --json ${flags.join(' ')}`,
  );
  expect([code, stderr]).toEqual([0, '']);
  expect(JSON.parse(stdout)).toMatchObject({
    maps: [{ baseColor: 'base-color_wood.png', position: 'position_wood.exr' }, {}],
    positionBounds: { min: [0, 0, 0] },
  });
  expect(firstTexel(read('base-color_wood.png'))).toEqual([1, 2, 3]);
  expect(firstTexel(read('ao_steel.png'))).toEqual([255, 255, 255]);
  expect(firstTexel(read('bent-normal_steel.png'))).toEqual([128, 128, 255]);

  const glb = new Uint8Array(read('ready.glb'));
  expect((await validator.validateBytes(glb)).issues).toMatchObject({ numErrors: 0 });
  const [wood] = (await new NodeIO().readBinary(glb)).getRoot().listMaterials();
  expect(wood.getOcclusionTexture()).toBe(wood.getMetallicRoughnessTexture());
  for (const texture of [
    wood.getOcclusionTexture(),
    wood.getEmissiveTexture(),
    wood.getBaseColorTexture(),
  ])
    expect(texture.getSize()).toEqual([8, 8]);
});

test('patches a glTF low model, so that its hierarchy and animations survive', async () => {
  const document = new Document();
  const buffer = document.createBuffer();
  const accessor = (type, ...values) =>
    document.createAccessor().setType(type).setArray(Float32Array.from(values)).setBuffer(buffer);
  const triangle = document
    .createPrimitive()
    .setAttribute('POSITION', accessor('VEC3', 0, 0, 0, 1, 0, 0, 0, 1, 0))
    .setAttribute('NORMAL', accessor('VEC3', 0, 0, 1, 0, 0, 1, 0, 0, 1))
    .setAttribute('TEXCOORD_0', accessor('VEC2', 0, 1, 1, 1, 0, 0));
  const lid = document.createNode('lid').setMesh(document.createMesh().addPrimitive(triangle));
  document.createScene().addChild(document.createNode('hinge').addChild(lid).setExtras({ a: 1 }));
  const sampler = document
    .createAnimationSampler()
    .setInput(accessor('SCALAR', 0, 1))
    .setOutput(accessor('VEC3', 0, 0, 0, 0, 0, 1));
  const channel = document.createAnimationChannel().setTargetNode(lid).setTargetPath('translation');
  document.createAnimation('open').addSampler(sampler).addChannel(channel.setSampler(sampler));
  await new NodeIO().write(test.info().outputPath('rig.glb'), document);

  const { code, read, firstTexel } = await bake(
    '--low rig.glb --high high.obj --size 8 --glb ready.glb',
  );
  expect(code).toBe(0);
  const root = (await new NodeIO().readBinary(new Uint8Array(read('ready.glb')))).getRoot();
  const [target] = root
    .listAnimations()[0]
    .listChannels()
    .map((one) => one.getTargetNode());
  expect([target.getName(), target.getParentNode().getExtras()]).toEqual(['lid', { a: 1 }]);
  const [baked] = target.getMesh().listPrimitives();
  expect(baked.getAttribute('TANGENT')).not.toBeNull();
  expect(firstTexel(baked.getMaterial().getNormalTexture().getImage())).toEqual([128, 204, 230]);
});

test('writes a map for each UDIM tile, or says which it left out', async () => {
  const tiled = await bake(
    '--low tiles.obj --high high.obj --size 4 -o n.<UDIM>.png --height h.png',
  );
  expect([tiled.code, tiled.stderr]).toEqual([0, '']);
  expect(tiled.firstTexel(tiled.read('n.1001.png'))).toEqual([128, 204, 230]);
  expect(tiled.firstTexel(tiled.read('n.1002.png'))).toEqual([204, 128, 230]);
  expect(existsSync(`${tiled.cwd}/h.1002.png`)).toBe(true);
  const { stderr } = await bake('--low tiles.obj --high high.obj --size 4 -o n.png');
  expect(stderr).toMatch(/tile 1002 are left out.*\nAdd --udim/);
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
  ['--json', 'nothing to write'],
  ['-o n.png --skew-mask n.png', 'is an input'],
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

test('needs no browser unless the GPU is asked for, and names its engine', async () => {
  const flags = '--low low.obj --high high.obj -o n.png --size 8 --json';
  const noBrowser = { ...process.env, TANGENTRY_BROWSER: 'none' };
  const cpu = await bake(flags, noBrowser);
  expect([cpu.code, cpu.stderr, JSON.parse(cpu.stdout).engine]).toEqual([0, '', 'cpu']);
  const fromCpu = decode(cpu.read('n_wood.png')).data;
  expect((await bake(`${flags} --engine gpu`, noBrowser)).code).toBe(1);
  const gpu = await bake(`${flags} --engine gpu`);
  expect(JSON.parse(gpu.stdout).engine).toBe('gpu');
  expect(decode(gpu.read('n_wood.png')).data).toEqual(fromCpu);
});

test('Ctrl-C ends a long bake on the CPU, and leaves no file', async () => {
  const { cwd } = await bake('--help');
  const flags =
    'bake --low low.obj --high high.obj --ao ao.png --size 4096 --ao-samples 4096 --engine cpu';
  const child = spawn(process.execPath, [CLI, ...flags.split(' ')], { cwd });
  setTimeout(() => child.kill('SIGINT'), 1500);
  expect(await once(child, 'exit')).toEqual([null, 'SIGINT']);
  expect(existsSync(`${cwd}/ao_wood.png`)).toBe(false);
});
