// The viewer in the system's Firefox, on llvmpipe. Playwright can drive only a Firefox of its own
// making, so Puppeteer drives this one, and Playwright just runs the tests.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { decode } from 'fast-png';
import { test as base, expect } from 'playwright/test';
import { launch, type Browser, type Page } from 'puppeteer-core';
import { llvmpipeEnvironment } from '../../scripts/wgpu.mjs';
import { colorAt, SQUARE, startViewer, writeFiles } from '../viewer.js';

export function launchFirefox() {
  const executablePath =
    process.env.TANGENTRY_FIREFOX ??
    process.env.PATH.split(delimiter)
      .flatMap((folder) => [join(folder, 'firefox-esr'), join(folder, 'firefox')])
      .find((path) => existsSync(path));
  if (!executablePath)
    throw new Error('Firefox was not found. Install it, or set TANGENTRY_FIREFOX.');
  return launch({
    browser: 'firefox',
    executablePath,
    env: { ...process.env, ...llvmpipeEnvironment() },
    extraPrefsFirefox: { 'dom.webgpu.enabled': true, 'gfx.webgpu.ignore-blocklist': true },
    defaultViewport: { width: 740, height: 480 },
  });
}

class Viewer {
  constructor(
    readonly page: Page,
    readonly url: string,
  ) {}

  async open(entries: string) {
    await this.page.goto(`${this.url}#v=1&${entries}`);
    await this.shows('#scenes :checked', /./);
  }

  /** Waits until an element has some text, and all work is done. An error message ends the wait. */
  async shows(selector: string, text: string | RegExp) {
    const shown = async () => (await this.text('[role=alert]')) || this.text(selector);
    await expect.poll(shown, { intervals: [100] }).toMatch(text);
    await this.settled();
  }

  text = (selector: string) =>
    this.page.$$eval(selector, (all) => all.map(({ textContent }) => textContent).join(' '));

  settled = () =>
    this.page.waitForFunction(() => !document.querySelector('.working, [aria-busy=true]'));

  tab = (name: string) => this.page.locator(`#${name}-tab`).click();

  /** Presses a button of the tab that is open. */
  press = (name: string) =>
    this.page
      .locator(`::-p-xpath(//*[@role="tabpanel"][not(@hidden)]//button[.="${name}"])`)
      .click();

  /** Sets a field or a menu. */
  async set(selector: string, value: string) {
    await this.page.$eval(
      selector,
      (field: HTMLInputElement, value) => {
        field.value = value;
        for (const type of ['input', 'change'])
          field.dispatchEvent(new Event(type, { bubbles: true }));
      },
      value,
    );
  }

  async drop(files: Record<string, string | Uint8Array>) {
    await this.page.$eval(
      '#canvas',
      (canvas, files) => {
        const dataTransfer = new DataTransfer();
        for (const [name, bytes] of files)
          dataTransfer.items.add(new File([Uint8Array.from(bytes)], name));
        canvas.dispatchEvent(
          new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }),
        );
      },
      Object.entries(files).map(([name, bytes]) => [name, [...Buffer.from(bytes)]] as const),
    );
  }

  /** What the screen shows at a fraction of the image's width and height. */
  async color(x = 0.5, y = 0.5) {
    await this.settled();
    return colorAt(decode(await (await this.page.$('#canvas')).screenshot()), x, y);
  }
}

/** `viewer` is a page on a server that serves the square. An uncaught or shown error fails the test. */
export const test = base.extend<{ viewer: Viewer }, { firefox: Browser; served: string }>({
  firefox: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads the fixtures' names from it.
    async ({}, use) => {
      const firefox = await launchFirefox();
      await use(firefox);
      await firefox.close();
    },
    { scope: 'worker' },
  ],
  served: [
    // eslint-disable-next-line no-empty-pattern -- As above.
    async ({}, use, { project }) => {
      const [model] = writeFiles(join(project.outputDir, 'served'), SQUARE);
      const server = await startViewer([model, '--no-open']);
      await use(server.url);
      await server.stop();
    },
    { scope: 'worker' },
  ],
  async viewer({ firefox, served }, use, info) {
    const page = await firefox.newPage();
    const errors: string[] = [];
    page.on('pageerror', (error) => errors.push(String(error)));
    const viewer = new Viewer(page, served);
    await use(viewer);
    await page.screenshot({ path: info.outputPath('end.png') });
    expect([...errors, await viewer.text('[role=alert]')]).toEqual(['']);
    await page.close();
  },
});
