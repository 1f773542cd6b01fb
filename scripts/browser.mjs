// The browser and the software GPU that tests, benchmarks and images run on.
import { existsSync, realpathSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import {
  fetchPackagedBrowser,
  hasPackagedBrowser,
  installPlaywrightBrowser,
} from './fetch-browser.mjs';
import { importSource } from './import-source.mjs';

const { findBrowsers, isRunnable, HOW_TO_GET_A_BROWSER } = await importSource(
  'src/cli/browser/find-browser.ts',
);
const { playwrightFlags } = await importSource('src/cli/browser/flags.ts');
const { mayHaveGpu } = await importSource('src/cli/browser/launch.ts');

const SWIFTSHADER = 'vk_swiftshader_icd.json';

/** Where distributions keep the files of a Chromium that is started by a script. */
const LIBRARY_FOLDERS = ['/usr/lib/chromium', '/usr/lib64/chromium-browser'];

/** The first installed browser that runs. One that TANGENTRY_BROWSER names is taken on trust. */
async function findBrowser() {
  for (const path of findBrowsers())
    if (process.env.TANGENTRY_BROWSER || (await isRunnable(path))) return path;
}

/** On Linux the viewer opens in a Chromium, which needs windows; the packaged one has none. */
export async function ensureWindowedBrowser() {
  const hasDisplay = process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
  if (process.platform === 'linux' && hasDisplay && !(await findBrowser()))
    installPlaywrightBrowser();
}

/** Playwright's launch options. It also sets TANGENTRY_BROWSER, for the commands that tests run. */
export async function testBrowser() {
  let executablePath = await findBrowser();
  if (!executablePath && hasPackagedBrowser) executablePath = fetchPackagedBrowser();
  if (!executablePath) {
    installPlaywrightBrowser();
    executablePath = await findBrowser();
  }
  if (!executablePath) throw new Error(`no browser was found.\n${HOW_TO_GET_A_BROWSER}`);
  process.env.TANGENTRY_BROWSER = executablePath;
  return { executablePath, args: playwrightFlags('software', process) };
}

/**
 * The variables that offer Dawn for Node the browser's SwiftShader, beside any real GPU. Only Linux
 * needs them: Metal and Direct3D come with their systems.
 */
export async function dawnEnvironment() {
  if (process.platform !== 'linux') return {};
  const { executablePath } = await testBrowser();
  const folder =
    [dirname(realpathSync(executablePath)), ...LIBRARY_FOLDERS].find((path) =>
      existsSync(join(path, SWIFTSHADER)),
    ) ??
    (hasPackagedBrowser && dirname(fetchPackagedBrowser()));
  if (!folder) return {};
  return {
    // With no GPU, the system's own drivers are software ones that Dawn only warns about.
    [mayHaveGpu() ? 'VK_ADD_DRIVER_FILES' : 'VK_DRIVER_FILES']: join(folder, SWIFTSHADER),
    // For Vulkan's loader.
    LD_LIBRARY_PATH: [process.env.LD_LIBRARY_PATH, folder].filter(Boolean).join(delimiter),
    // Without one, SwiftShader's search for a Wayland display prints errors.
    XDG_RUNTIME_DIR: process.env.XDG_RUNTIME_DIR ?? folder,
  };
}
