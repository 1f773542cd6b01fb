// `check`, `convert` and `from-height`. Each fix is run as a user would: pasted into a shell.
import { exec } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Document, NodeIO } from '@gltf-transform/core';
import { decode } from 'fast-png';
import { validateBytes } from 'gltf-validator';
import { expect, test } from 'playwright/test';
import { angularError, paintGrey, paintNormals, repaint } from '../test/maps.js';
import { CLI, tangentry } from './cli.js';
import { png, rgba } from './png.js';

const SIZE = 48;
const wave = (at) => (at * Math.PI) / 6;
const heights = paintGrey(
  SIZE,
  SIZE,
  (x, y) => 0.5 + 0.5 * Math.sin(wave(x)) * Math.sin(wave(y)),
  16,
);
const bumpNormal = (x, y) => [
  -0.6 * Math.cos(wave(x)) * Math.sin(wave(y)),
  0.6 * Math.sin(wave(x)) * Math.cos(wave(y)),
  1,
];
const clean = paintNormals(SIZE, SIZE, bumpNormal);
const flipped = repaint(clean, ([r, g, b]) => [r, 1 - g, b]);

const NO_BROWSER = { ...process.env, TANGENTRY_BROWSER: 'none' };

/** A folder with these files, and ways to work in it. */
function workspace(files, env = NO_BROWSER) {
  const cwd = test.info().outputPath();
  mkdirSync(cwd, { recursive: true });
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(cwd, name), bytes);
  const run = (...args) => tangentry(args, { cwd, env });
  return {
    run,
    list: () => readdirSync(cwd).sort(),
    read: (name) => readFileSync(join(cwd, name)),
    async check(...args) {
      const { code, stdout } = await run('check', '--json', ...args);
      return { code, ...JSON.parse(stdout) };
    },
    /** Runs a finding's command, and returns the file that it wrote. */
    async paste({ command, arguments: words }) {
      await promisify(exec)(command.replace('tangentry', `"${process.execPath}" "${CLI}"`), {
        cwd,
        env,
      });
      return words[words.indexOf('-o') + 1];
    },
  };
}

/** A square that faces +Y, with its map's right along +X and its up along −Z. */
function floor(map, tangent = [1, 0, 0, 1]) {
  const document = new Document();
  const buffer = document.createBuffer();
  const attribute = (type, values) =>
    document.createAccessor('', buffer).setType(type).setArray(Float32Array.from(values.flat()));
  const corners = [
    [0, 0],
    [0, 1],
    [1, 1],
    [0, 0],
    [1, 1],
    [1, 0],
  ];
  const texture = document.createTexture("Bob's $map").setImage(png(map)).setMimeType('image/png');
  const primitive = document
    .createPrimitive()
    .setAttribute(
      'POSITION',
      attribute(
        'VEC3',
        corners.map(([u, v]) => [u, 0, v]),
      ),
    )
    .setAttribute(
      'NORMAL',
      attribute(
        'VEC3',
        corners.map(() => [0, 1, 0]),
      ),
    )
    .setAttribute(
      'TANGENT',
      attribute(
        'VEC4',
        corners.map(() => tangent),
      ),
    )
    .setAttribute('TEXCOORD_0', attribute('VEC2', corners))
    .setMaterial(document.createMaterial().setNormalTexture(texture));
  const mesh = document.createMesh('floor').addPrimitive(primitive);
  document.createScene().addChild(document.createNode().setMesh(mesh));
  return new NodeIO().writeBinary(document);
}

const codes = ({ findings }) => findings.map(({ code }) => code);

test('checks and fixes bare maps with no browser, past a file that it cannot read', async () => {
  const name = "-it's $(a) map.png";
  const files = {
    'cut.png': png(clean).slice(0, 99),
    [name]: png(flipped),
    'good.png': png(clean),
  };
  const { check, paste, run, read } = workspace(files);
  const report = await check('--', ...Object.keys(files));
  expect(report).toMatchObject({
    code: 1,
    version: 1,
    findings: [
      { code: 'unreadable', severity: 'fault', file: 'cut.png' },
      { code: 'green-flipped', severity: 'fault', file: name, evidence: { confidence: 0.99 } },
    ],
  });
  expect((await run('check', '--', name)).stdout).toContain(report.findings[1].command);

  const fixed = await paste(report.findings[1]);
  expect(await run('check', fixed)).toMatchObject({ code: 0, stdout: `${fixed}: no faults\n` });
  expect(read(name)).toEqual(Buffer.from(files[name]));
  const [again] = (await check('--', name)).findings;
  expect(again.arguments).not.toContain(fixed);
});

const objectSpace = paintNormals(SIZE, SIZE, (x, y) => {
  const [right, up, out] = bumpNormal(x, y);
  return [right, out, -up];
});

test('fixes what is inside a GLB, and the result is valid', async () => {
  const files = {
    'object.glb': await floor(objectSpace),
    'height.glb': await floor(heights),
    'sign.glb': await floor(clean, [1, 0, 0, -1]),
    'both.glb': await floor(flipped, [1, 0, 0, -1]),
  };
  const { check, paste, read } = workspace(files);
  const report = await check(...Object.keys(files));
  expect(codes(report)).toEqual([
    'object-space',
    'height-map',
    'tangents-wrong-sign',
    'tangents-wrong-sign',
  ]);
  const fixed = [];
  for (const finding of report.findings) fixed.push(await paste(finding));
  expect(await check(...fixed)).toMatchObject({ code: 0, findings: [] });
  for (const name of fixed) {
    expect((await validateBytes(new Uint8Array(read(name)))).issues.numErrors).toBe(0);
  }
});

test('--fix applies one remedy to a model, and its result is valid and clean', async () => {
  const dull = repaint(flipped, ([r, g]) => [r, g, 0]);
  const { check, run, read } = workspace({ 'model.glb': await floor(dull, [1, 0, 0, -1]) });
  const { findings, remedies } = await check('model.glb');
  const words = ['check', 'model.glb', '--fix', '-o', 'model.fixed.glb'];
  expect([...findings, ...remedies].map((each) => each.arguments)).toEqual([words, words, words]);
  expect(await check(...words.slice(1))).toMatchObject({
    code: 0,
    findings: [],
    fixed: { applied: [{ code: 'two-channel' }, { code: 'tangents-wrong-sign' }] },
  });
  expect(await run('check', 'model.fixed.glb')).toMatchObject({
    stdout: 'model.fixed.glb: no faults\n',
  });
  const bytes = new Uint8Array(read('model.fixed.glb'));
  expect((await validateBytes(bytes)).issues.numErrors).toBe(0);
  const [texture] = (await new NodeIO().readBinary(bytes)).getRoot().listTextures();
  expect(angularError(rgba(texture.getImage()), bumpNormal).mean).toBeLessThan(0.5);
});

test('--fix repairs a mixed map, and writes nothing if it can fix no fault', async () => {
  const mixed = repaint(clean, ([r, g, b], x) => [r, x < 24 ? g : 1 - g, b]);
  const photo = repaint(clean, (_, x, y) => [0.5 + x / 200, 0.3 + y / 300, 0.2]);
  const { check, paste, run, read, list } = workspace({
    'mixed.png': png(mixed),
    'photo.png': png(photo),
  });
  const report = await check('mixed.png');
  expect(codes(report)).toEqual(['green-mixed']);
  const fixed = await paste(report.findings[0]);
  expect(angularError(rgba(read(fixed)), bumpNormal).mean).toBeLessThan(1);
  expect((await run('check', 'photo.png', '--fix', '-o', 'out.png')).code).toBe(1);
  expect(list()).not.toContain('out.png');
});

test('convert turns heights into normals and back within 2%, with no browser', async () => {
  const { run, read } = workspace({ 'height.png': png(heights) });
  await run(...'convert height.png -o n.png --from height --wrap --depth 0.05 --bits 8'.split(' '));
  const { stdout, stderr } = await run(...'convert n.png -o h.png --to height --wrap'.split(' '));
  expect(stderr).toBe('');
  expect(Math.abs(Number(/--depth (\S+)/.exec(stdout)[1]) / 0.05 - 1)).toBeLessThan(0.02);
  const { data, channels } = decode(read('h.png'));
  const errors = Array.from({ length: SIZE * SIZE }, (_, i) =>
    Math.abs(data[i * channels] - heights.data[i * 4]),
  );
  expect(Math.max(...errors) / 65535).toBeLessThan(0.02);
});

for (const [engine, env] of Object.entries({ auto: NO_BROWSER, gpu: process.env })) {
  test(`makes a 16-bit normal map of a known surface, with --engine ${engine}`, async () => {
    const { run, read } = workspace({ 'height.png': png(heights) }, env);
    // The depth at which central differences, which fall short by sin(x)/x, give slopes of 0.6.
    const depth = String(1.2 / Math.sin(wave(1)) / SIZE);
    const flags = ['--depth', depth, '--wrap', '--gradient', 'central', '--engine', engine];
    expect((await run('from-height', 'height.png', '-o', 'n.png', ...flags)).code).toBe(0);
    expect(decode(read('n.png')).depth).toBe(16);
    expect(angularError(rgba(read('n.png')), bumpNormal).max).toBeLessThan(0.01);
  });
}

test('refuses wrong usage with 2, and writes nothing', async () => {
  const { run, list } = workspace({ 'map.png': png(clean) });
  for (const [line, problem] of [
    ['convert map.png -o out.png', /say what to change/],
    ['convert map.png -o out.jpg --flip-green', /must end in .png/],
    ['convert map.png -o out.png --to object', /add --mesh/],
    ['convert map.png -o out.png --flip-green --wrap', /--wrap is for/],
    ['check map.png --fix', /add -o/],
    ['check map.png --fix -o out.glb', /must end in .png/],
    ['from-photos map.png map.png -o out.png', /3 to 1024 photographs/],
    ['from-photos a.png b.png map.png -o map.png', /named twice/],
    ['from-height map.png -o out.png --bits 12', /8 or 16/],
  ]) {
    expect(await run(...line.split(' '))).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(problem),
    });
  }
  expect(list()).toEqual(['map.png']);
});

test('convert writes each format by its extension, and check reads them all', async () => {
  const { run, read, check } = workspace({ 'map.png': png(flipped) }, NO_BROWSER);
  const signatures = { exr: 'v/1\x01', tif: 'II*\0', tga: '\0\0\x02\0' };
  for (const [extension, signature] of Object.entries(signatures)) {
    const name = `out.${extension}`;
    expect((await run('convert', 'map.png', '-o', name, '--flip-green')).code).toBe(0);
    expect(read(name).toString('latin1', 0, 4)).toBe(signature);
    expect((await check(name)).code).toBe(0);
  }
});

test('X in alpha is found and rebuilt, whatever fills red and blue', async () => {
  const fills = {
    'zero.png': ([x, y]) => [0, y, 0, x],
    'half.png': ([x, y]) => [0.5, y, 0.5, x],
    'copies.png': ([x, y]) => [y, y, y, x],
  };
  const files = Object.entries(fills).map(([name, fill]) => [name, png(repaint(clean, fill))]);
  const { run, read } = workspace(Object.fromEntries(files), NO_BROWSER);
  for (const name of Object.keys(fills)) {
    expect((await run('check', '--json', name)).stdout).toContain('"two-channel"');
    await run('convert', name, '-o', 'out.png', '--rebuild-z');
    const { data } = decode(read('out.png'));
    const errors = [...data].map((code, i) => Math.abs(code - clean.data[i + Math.floor(i / 3)]));
    expect(Math.max(...errors)).toBeLessThanOrEqual(1);
  }
});
