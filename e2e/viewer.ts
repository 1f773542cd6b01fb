// What the viewer's specs share: a server, a small model, and ways to read the page.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { decode, encode } from 'fast-png';
import { test as base, expect, type Locator, type Page } from 'playwright/test';
import { CLI } from './cli.js';

/** Starts `tangentry view`, and waits for its address. */
export async function startViewer(args: string[], env = process.env, cli = CLI) {
  const child = spawn(process.execPath, [cli, 'view', ...args], { env });
  const exit = once(child, 'exit').then(([code]) => code);
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  const failure = exit.then(() => Promise.reject(new Error(stderr)));
  const [url] = await Promise.race([once(createInterface(child.stdout), 'line'), failure]);
  return { url, stderr: () => stderr, stop: () => (child.kill('SIGINT'), exit) };
}

export function png(size: number, color: (x: number, y: number) => number[]) {
  const texels = Array.from({ length: size * size }, (_, i) =>
    color(i % size, Math.floor(i / size)),
  );
  return encode({ width: size, height: size, channels: 3, data: Uint8Array.from(texels.flat()) });
}

/** A square from (−1, −1) to (1, 1) that faces +Z, or that rises by `slope` along x. */
export function squareObj({ slope = 0, header = '' } = {}) {
  const corners = [
    [-1, -1],
    [1, -1],
    [1, 1],
    [-1, 1],
  ];
  const vertices = corners.map(
    ([x, y]) => `v ${x} ${y} ${slope * x}\nvt ${(x + 1) / 2} ${(y + 1) / 2}`,
  );
  return `${header}\n${vertices.join('\n')}\nvn ${-slope} 0 1\nf 1/1/1 2/2/1 3/3/1 4/4/1\n`;
}

/** The normal (0, 0.6, 0.8), which shows whether green was read as up or down. */
export const TILTED_UP = [128, 204, 230];
export const TILTED_DOWN = [128, 51, 230];
export const FLAT = [128, 128, 255];
export const BACKGROUND = [0x20, 0x24, 0x2b];

export const SQUARE = {
  'square.obj': squareObj({ header: 'mtllib square.mtl\nusemtl paint' }),
  'square.mtl': 'newmtl paint\nKd 1 1 1\nnorm maps/tilt.png\n',
  'maps/tilt.png': png(4, () => TILTED_UP),
};

/** Writes files under `folder`, and returns their paths. */
export function writeFiles(folder: string, files: Record<string, string | Uint8Array>) {
  return Object.entries(files).map(([name, contents]) => {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, contents);
    return path;
  });
}

/** 8-bit maps and 8-bit images each round once, so colours may be two steps off. */
export function expectColor(actual: number[], expected: number[]) {
  expect(
    actual.map((value, i) => (Math.abs(value - expected[i]) <= 2 ? expected[i] : value)),
  ).toEqual(expected);
}

export function colorAt({ width, height, channels, data }, x = 0.5, y = 0.5) {
  const at = channels * (Math.floor(y * height) * width + Math.floor(x * width));
  return [...data.subarray(at, at + 3)];
}

export class Viewer {
  readonly canvas: Locator;

  constructor(
    readonly page: Page,
    readonly url: string,
  ) {
    this.canvas = page.locator('#canvas');
  }

  /** Opens the page with these entries in its link. */
  async open(entries = '') {
    await this.page.goto(entries ? `${this.url}#v=1&${entries}` : this.url);
    await this.shows(/./);
  }

  async shows(name: string | RegExp) {
    await expect(this.page.locator('#scenes :checked')).toHaveText(name);
    await this.settled();
  }

  async settled() {
    await this.page.waitForFunction(() => !document.querySelector('.working, [aria-busy=true]'));
  }

  button = (name: string) => this.page.getByRole('button', { name, exact: true });
  tab = (name: string) => this.page.getByRole('tab', { name }).click();
  setting = (name: string) => this.page.locator(`#setting-${name}`);

  /** The numbers of a setting, whether it is set or automatic. */
  async numbers(name: string) {
    const text = await this.setting(name).evaluate(
      (input: HTMLInputElement) => input.value || input.placeholder,
    );
    return text.split(',').map(Number);
  }

  /** Where on the page a fraction of the image's width and height is. */
  async point(x = 0.5, y = 0.5) {
    const box = await this.canvas.boundingBox();
    return { x: box.x + x * box.width, y: box.y + y * box.height };
  }

  /** What the screen shows there, once all work is done. */
  async color(x = 0.5, y = 0.5) {
    await this.settled();
    const clip = { ...(await this.point(x, y)), width: 1, height: 1 };
    return colorAt(decode(await this.page.screenshot({ clip })));
  }

  async drag(from: number[], to: number[], button: 'left' | 'right' = 'left') {
    const start = await this.point(...from);
    const end = await this.point(...to);
    await this.page.mouse.move(start.x, start.y);
    await this.page.mouse.down({ button });
    await this.page.mouse.move(end.x, end.y, { steps: 2 });
    await this.page.mouse.up({ button });
  }

  /** Drops real files and folders, as the operating system would. */
  async drop(files: string[], target = this.canvas) {
    await target.scrollIntoViewIfNeeded();
    const box = await target.boundingBox();
    const session = await this.page.context().newCDPSession(this.page);
    const place = { x: box.x + box.width / 2, y: box.y + box.height / 2 };
    for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
      await session.send('Input.dispatchDragEvent', {
        type,
        ...place,
        data: { items: [], files, dragOperationsMask: 1 },
      });
    }
    await session.detach();
  }

  /** Presses a button, and returns the file that it saves. */
  async save(name: string) {
    const [download] = await Promise.all([
      this.page.waitForEvent('download'),
      this.button(name).click(),
    ]);
    return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
  }
}

/** `viewer` is a page on a server that serves the square. An uncaught error fails the test. */
export const test = base.extend<{ viewer: Viewer; files: (files) => string[] }, { served: string }>(
  {
    served: [
      // eslint-disable-next-line no-empty-pattern -- Playwright reads the fixtures' names from it.
      async ({}, use, { project, workerIndex }) => {
        const [model] = writeFiles(join(project.outputDir, `served-${workerIndex}`), SQUARE);
        const server = await startViewer([model, '--no-open']);
        await use(server.url);
        await server.stop();
      },
      { scope: 'worker' },
    ],
    // eslint-disable-next-line no-empty-pattern -- As above.
    files: ({}, use, info) => use((files) => writeFiles(info.outputPath(), files)),
    viewport: { width: 740, height: 520 },
    async viewer({ page, served }, use) {
      const errors: string[] = [];
      page.on('pageerror', (error) => errors.push(error.message));
      await use(new Viewer(page, served));
      expect(errors).toEqual([]);
    },
  },
);
