// The package as a user gets it: packed or from git, installed in a folder outside the checkout.
import { execFile } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { decode } from 'fast-png';
import { expect, test } from 'playwright/test';
import { build } from 'vite';
import { npmCommand, ROOT } from '../scripts/project.mjs';
import { folderRoutes, serve } from '../src/cli/browser/server.js';
import { identify } from '../src/formats/identify.js';
import { png, SQUARE, squareObj, startViewer, writeFiles } from './viewer.js';

const run = async (cwd, program, args, env = process.env) =>
  (await promisify(execFile)(program, args, { cwd, env })).stdout;
const npm = (cwd, ...args) => run(cwd, ...npmCommand(...args));
const tool = (cwd, script, ...args) =>
  run(cwd, process.execPath, [join(ROOT, 'node_modules', script), ...args]);
const cliIn = (app) => join(app, 'node_modules/tangentry/dist/cli/main.js');

const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const ENTRIES = Object.keys(manifest.exports)
  .filter((path) => path !== './package.json')
  .map((path) => `tangentry${path.slice(1)}`);
const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

const SCAN = [
  'ply',
  'format ascii 1.0',
  'element vertex 4',
  ...['x', 'y', 'z'].map((axis) => `property float ${axis}`),
  'element face 1',
  'property list uchar int vertex_indices',
  'end_header',
  ...['0 0 0', '1 0 0', '1 1 0', '0 1 0', '4 0 1 2 3', ''],
].join('\n');

/** What the README's commands that write no file print. */
const PRINTED = {
  check: 'model.glb',
  compare: '°',
  doctor: 'tangents',
  profile: 'triangles a second',
};

const codeBlocks = (page, language) =>
  [
    ...readFileSync(join(ROOT, page), 'utf8').matchAll(
      new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'gms'),
    ),
  ].map(([, code]) => code);

/** A new temporary folder, holding in `source` a copy of the project's own files. */
function createWorkspace() {
  const folder = mkdtempSync(join(tmpdir(), 'tangentry-install-'));
  const made = ['.git', 'node_modules', 'dist', 'test-results'];
  for (const name of readdirSync(ROOT).filter((name) => !made.includes(name))) {
    cpSync(join(ROOT, name), join(folder, 'source', name), { recursive: true });
  }
  return { folder, source: join(folder, 'source'), app: join(folder, 'an app') };
}

async function installInto(app, specifier) {
  writeFiles(app, { 'package.json': '{ "type": "module", "private": true }' });
  await npm(app, 'install', '--prefer-offline', '--no-audit', specifier);
  async function expectToImport(entries) {
    const imports = entries.map(
      (entry) => `console.log(String(Object.keys(await import('${entry}')).length > 0));`,
    );
    const output = await run(app, process.execPath, [
      '--input-type=module',
      '-e',
      imports.join(''),
    ]);
    expect(output).toBe('true\n'.repeat(entries.length));
  }
  // three.js is an optional peer, so npm leaves it to the app.
  expect(existsSync(join(app, 'node_modules/three'))).toBe(false);
  await expectToImport(ENTRIES.filter((entry) => entry !== 'tangentry/three'));
  mkdirSync(join(app, 'node_modules/@types'), { recursive: true });
  for (const name of ['three', '@types/three'])
    symlinkSync(join(ROOT, 'node_modules', name), join(app, 'node_modules', name), 'junction');
  await expectToImport(['tangentry/three']);
  expect(await npm(app, 'exec', '--no', '--', 'tangentry', '--version')).toBe(
    `${manifest.version}\n`,
  );
}

test('installs from a git URL, and draws', async () => {
  test.slow();
  const { folder, source, app } = createWorkspace();
  try {
    const git = (...args) =>
      run(source, 'git', [
        '-c',
        'user.name=test',
        '-c',
        'user.email=test@example.com',
        '-c',
        'commit.gpgSign=false',
        ...args,
      ]);
    for (const args of [['init'], ['add', '.'], ['commit', '-m', 'Test']]) await git(...args);
    await installInto(app, `git+${pathToFileURL(source)}`);
    await run(app, process.execPath, [
      cliIn(app),
      'screenshot',
      '-o',
      'out.png',
      '--size',
      '32x32',
    ]);
    const { data, channels } = decode(readFileSync(join(app, 'out.png')));
    const [red, , blue] = data.subarray((20 * 32 + 14) * channels);
    expect(red, 'a brick').toBeGreaterThan(blue + 20);
    expect(existsSync(join(app, 'node_modules/tangentry', manifest.types))).toBe(true);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
});

test.describe('from npm pack', () => {
  let folder, app, tarball;
  const examples = PAGES.flatMap((page) =>
    codeBlocks(page, 'ts').map((code, i) => [`${page.replace(/\W/g, '-')}-${i}`, code]),
  );

  test.beforeAll(async () => {
    let source;
    ({ folder, source, app } = createWorkspace());
    symlinkSync(join(ROOT, 'node_modules'), join(source, 'node_modules'), 'junction');
    await npm(source, 'pack', '--pack-destination', folder);
    tarball = join(folder, `tangentry-${manifest.version}.tgz`);
    await installInto(app, tarball);

    writeFiles(app, {
      ...SQUARE,
      'high.obj': squareObj({ slope: 0.05 }),
      'height.png': png(16, (x, y) => Array(3).fill(x * y)),
      'scan.ply': SCAN,
      ...Object.fromEntries(
        ['above', 'right', 'below', 'left'].map((side, i) => [
          `${side}.jpg`,
          png(16, (x, y) => Array(3).fill(100 + 20 * Math.sin((i % 2 ? x : y) + i * 1.5))),
        ]),
      ),
    });
    for (const [obj, glb] of [
      ['square.obj', 'model.glb'],
      ['high.obj', 'high.glb'],
    ]) {
      await run(app, process.execPath, [cliIn(app), 'tangents', obj, '-o', glb]);
    }
    cpSync(join(app, 'model.glb'), join(app, 'low.glb'));
    writeFiles(app, Object.fromEntries(examples.map(([name, code]) => [`${name}.ts`, code])));
    cpSync(join(ROOT, 'e2e/install/given.ts'), join(app, 'given.ts'));
  });
  test.afterAll(() => rmSync(folder, { recursive: true, force: true }));

  test('publint and attw find nothing wrong', async () => {
    expect(await tool(app, 'publint/src/cli.js', 'run', tarball, '--strict')).toContain('All good');
    const report = await tool(
      app,
      '@arethetypeswrong/cli/dist/index.js',
      tarball,
      '--profile',
      'esm-only',
      '--no-definitely-typed',
    );
    expect(report).toContain('bundler: 🟢');
  });

  test('the README’s commands run', async () => {
    const lines = codeBlocks('README.md', 'sh')
      .join('')
      .match(/(?<=^npx tangentry ).*/gm)
      .map((line) => line.split(' '));
    const help = await run(app, process.execPath, [cliIn(app), '--help']);
    const commands = help.split('Commands:')[1].match(/(?<=^ {2})(?!help)[a-z-]+/gm);
    expect(lines.map(([command]) => command).sort()).toEqual(commands.sort());

    for (const [command, ...args] of lines) {
      if (command === 'view') {
        const viewer = await startViewer(
          [join(app, args[0]), '--no-open'],
          process.env,
          cliIn(app),
        );
        expect(await (await fetch(viewer.url)).text()).toContain('<canvas');
        await viewer.stop();
        continue;
      }
      const stdout = await run(app, process.execPath, [cliIn(app), command, ...args]);
      if (args.includes('-o'))
        expect(identify(readFileSync(join(app, args[args.indexOf('-o') + 1])))).toBe(
          ['tangents', 'simplify'].includes(command) ? 'model' : 'image',
        );
      else expect(stdout).toContain(PRINTED[command]);
    }
  });

  test('without a browser, a command says how to get one', async () => {
    const env = { ...process.env, TANGENTRY_BROWSER: join(app, 'no-browser') };
    const failure = await run(
      app,
      process.execPath,
      [cliIn(app), 'profile', 'model.glb'],
      env,
    ).catch((error) => error);
    expect(failure).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('npx playwright install chromium'),
    });
  });

  for (const [module, moduleResolution] of [
    ['preserve', 'bundler'],
    ['nodenext', 'nodenext'],
  ]) {
    test(`the manual’s examples compile under ${moduleResolution}`, async () => {
      const compilerOptions = {
        module,
        moduleResolution,
        target: 'es2022',
        strict: true,
        noEmit: true,
        skipLibCheck: true,
      };
      writeFiles(app, { 'tsconfig.json': JSON.stringify({ compilerOptions, include: ['*.ts'] }) });
      expect(await tool(app, 'typescript/bin/tsc').catch((error) => error.stdout || error)).toBe(
        '',
      );
    });
  }

  test('they run in a Vite app with no set-up, which imports every entry', async ({ page }) => {
    for (const entry of ENTRIES)
      expect(
        examples.some(([, code]) => code.includes(`'${entry}'`)),
        entry,
      ).toBe(true);
    const loaders = examples.map(([name]) => `'${name}': () => import('./${name}.ts')`);
    writeFiles(app, {
      'index.html': '<body><script type="module" src="./main.js"></script>',
      'main.js': `import { provide } from './given.ts'; Object.assign(globalThis, { provide, examples: { ${loaders} } });`,
    });
    mkdirSync(join(app, 'public/models'), { recursive: true });
    cpSync(join(app, 'model.glb'), join(app, 'public/models/bottle.glb'));
    cpSync(join(app, 'high.obj'), join(app, 'public/models/wall.obj'));
    await build({ root: app, configFile: false, logLevel: 'error' });

    const server = await serve(folderRoutes(join(app, 'dist')));
    try {
      await page.goto(server.origin);
      for (const [name] of examples) {
        const errors = await page.evaluate(async (example) => {
          const caught = await globalThis.provide();
          await globalThis.examples[example]();
          await globalThis.device.queue.onSubmittedWorkDone();
          return caught;
        }, name);
        expect(errors, name).toEqual([]);
      }
    } finally {
      server.close();
    }
  });
});

test('the manual’s links and images exist', () => {
  const broken = PAGES.flatMap((page) =>
    [...readFileSync(join(ROOT, page), 'utf8').matchAll(/\]\((?!https?:)([^)#]+)/g)]
      .filter(([, target]) => !existsSync(join(ROOT, page, '..', target)))
      .map(([, target]) => `${page}: ${target}`),
  );
  expect(broken).toEqual([]);
});
