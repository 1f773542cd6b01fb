import { existsSync } from 'node:fs';
import type { Browser } from 'playwright';
import { firstLine, loadChromium } from './find-browser.js';
import { playwrightFlags, type AdapterKind } from './flags.js';

/** Mesa's, NVIDIA's and WSL's device files. */
const LINUX_GPU_FILES = ['/dev/dri', '/dev/nvidiactl', '/dev/dxg'];

const LAUNCH_LIMIT_MS = 60_000;

/** How long to wait for an adapter. With a broken driver, `requestAdapter` may never settle. */
export const ADAPTER_LIMITS_MS = { hardware: 15_000, software: 60_000 };

export function mayHaveGpu(): boolean {
  return process.platform !== 'linux' || LINUX_GPU_FILES.some((path) => existsSync(path));
}

/** Whether TANGENTRY_ADAPTER asks for the software adapter. */
export function softwareRequested(): boolean {
  const { TANGENTRY_ADAPTER: value } = process.env;
  if (value && value !== 'software' && value !== 'auto')
    throw new Error(`TANGENTRY_ADAPTER is set to ${value}, but must be auto or software`);
  return value === 'software';
}

/** The adapters that a headless browser should try, in order. */
export function adaptersToTry(): AdapterKind[] {
  const tryHardware = !softwareRequested() && mayHaveGpu();
  return tryHardware ? ['hardware', 'softwareOffscreen'] : ['softwareOffscreen'];
}

/** Starts a headless Chromium with WebGPU on. It ends when this process does, on Ctrl-C too. */
export async function launchBrowser(path: string, adapter: AdapterKind): Promise<Browser> {
  const chromium = loadChromium();
  try {
    const args = playwrightFlags(adapter, process);
    return await chromium.launch({ executablePath: path, args, timeout: LAUNCH_LIMIT_MS });
  } catch (error) {
    throw new Error(`it did not start (${firstLine(error)})`, { cause: error });
  }
}

/** The result of a request for an adapter, or an error if it takes over `limitMs`. */
export function withinAdapterLimit<T>(request: Promise<T>, limitMs: number): Promise<T> {
  return new Promise((resolve, reject) => {
    const giveUp = () => reject(new Error(`WebGPU gave no adapter in ${limitMs / 1000} s`));
    const timer = setTimeout(giveUp, limitMs);
    void request.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
