// How commands reach a GPU: they hand plain data to a job, which runs the library in headless
// Chromium. The page gets that data and our own code, and can read no file. driver.ts controls the
// browser, and runner.ts is the page's side.
import { fork, type ChildProcess } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { constants } from 'node:os';
import { fileURLToPath } from 'node:url';
import { pack, unpack } from '../../formats/transfer.js';
import { note } from '../io/report.js';
import type { DriverEvent, DriverRequest, FailedAttempt, RunningBrowser } from './driver.js';
import { ADAPTER_LIMITS_MS, adaptersToTry, softwareRequested } from './launch.js';
import type { Job, Outcome } from './runner.js';
import { bytesRoute, folderRoutes, serve, type LocalServer, type Route } from './server.js';

/** By way of the package's root, since the benchmarks bundle this file outside dist/. */
const DRIVER = fileURLToPath(new URL('../../dist/cli/driver.js', import.meta.url));

/** These end the command with the shell's usual exit code. The driver then closes the browser. */
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const exitOn = (signal: NodeJS.Signals) => process.exit(128 + constants.signals[signal]);

let fallbackNoted = false;

function noteSoftwareFallback({ adapter }: RunningBrowser): void {
  if (!adapter.software || softwareRequested() || fallbackNoted) return;
  fallbackNoted = true;
  note(`No GPU was found, so this runs in software (${adapter.name}). See: tangentry doctor`);
}

export interface SessionOptions {
  adapters?: ReturnType<typeof adaptersToTry>;
  adapterLimitsMs?: typeof ADAPTER_LIMITS_MS;
}

export class GpuSession {
  /** The browsers and adapters that have been tried and have failed. */
  readonly failedAttempts: FailedAttempt[] = [];
  readonly #jobFolder: string;
  readonly #options: SessionOptions;
  #routes = new Map<string, Route>();
  #started?: Promise<RunningBrowser>;
  #server?: Promise<LocalServer>;
  #driver?: ChildProcess;
  #driverEnded?: Promise<unknown>;

  /** @param jobFolder Holds runner.js and the built jobs. */
  constructor(
    jobFolder = fileURLToPath(new URL('../jobs', import.meta.url)),
    options: SessionOptions = {},
  ) {
    this.#jobFolder = jobFolder;
    this.#options = options;
  }

  /** Starts the browser now, so that it comes up while the command reads its files. */
  warmUp(): void {
    // A failure is reported by `run`, if the command gets that far.
    this.start().catch(() => undefined);
  }

  /** Starts the first browser that works, once. */
  start(): Promise<RunningBrowser> {
    return (this.#started ??= this.#launch());
  }

  /**
   * Runs the default export of src/cli/commands/`name`/job.ts.
   *
   * @example
   * import type screenshot from './job.js';
   * const image = await gpu.run<typeof screenshot>('screenshot', { scene });
   */
  async run<J extends Job>(
    name: string,
    input: Parameters<J>[0],
    onProgress?: (fraction: number) => void,
  ): Promise<Awaited<ReturnType<J>>> {
    noteSoftwareFallback(await this.start());
    const channel = `/jobs/${randomUUID()}`;
    let reply: Uint8Array<ArrayBuffer> | undefined;
    this.#routes.set(channel, (request, response) => {
      if (request.method !== 'POST') return bytesRoute(pack(input))(request, response);
      reply ??= new Uint8Array(Number(request.headers['reply-length']));
      receive(request, reply).then(
        () => response.end(),
        () => response.destroy(),
      );
    });
    try {
      await this.#ask({ type: 'run', name, channel }, (event) => {
        if (event.type === 'progress' && event.channel === channel) onProgress?.(event.fraction);
        if (event.type !== 'finished' || event.channel !== channel) return undefined;
        return event.error === undefined ? event : new Error(event.error);
      });
    } catch (error) {
      throw new Error(`the browser stopped during ${name}; it may have run out of memory`, {
        cause: error,
      });
    } finally {
      this.#routes.delete(channel);
    }
    if (!reply) throw new Error(`the browser sent no result for ${name}`);
    const outcome = unpack(reply.buffer) as Outcome;
    if ('error' in outcome) throw new Error(outcome.error);
    return outcome.output as Awaited<ReturnType<J>>;
  }

  async close(): Promise<void> {
    const server = await this.#server?.catch(() => undefined);
    if (this.#driver?.connected) this.#driver.disconnect();
    await this.#driverEnded;
    server?.close();
    for (const signal of STOP_SIGNALS) process.off(signal, exitOn);
  }

  async #launch(): Promise<RunningBrowser> {
    const { adapters = adaptersToTry(), adapterLimitsMs = ADAPTER_LIMITS_MS } = this.#options;
    const jobFolder = this.#jobFolder;
    for (const signal of STOP_SIGNALS) process.on(signal, exitOn);
    this.#routes = folderRoutes(jobFolder);
    const { origin } = await (this.#server = serve(this.#routes));

    const stderr = process.env.TANGENTRY_DEBUG ? 'inherit' : 'ignore';
    const driver = fork(DRIVER, { execArgv: [], stdio: ['ignore', 'ignore', stderr, 'ipc'] });
    this.#driver = driver.setMaxListeners(0);
    this.#driverEnded = new Promise((resolve) => driver.on('exit', resolve).on('error', resolve));
    return this.#ask({ type: 'start', origin, jobFolder, adapters, adapterLimitsMs }, (event) => {
      if (event.type === 'attempt-failed') this.failedAttempts.push(event.attempt);
      if (event.type === 'start-failed') return new Error(event.error);
      return event.type === 'started' ? event.browser : undefined;
    });
  }

  /** Sends a request, and passes the driver's events to `handle` until it returns a result or an error. */
  #ask<T>(request: DriverRequest, handle: (event: DriverEvent) => T | Error | undefined) {
    const driver = this.#driver;
    return new Promise<T>((resolve, reject) => {
      // A listener that stayed would keep the job's input and reply alive for the whole session.
      const settle = (result: T | Error) => {
        driver?.off('message', listener).off('exit', fail).off('error', fail);
        if (result instanceof Error) reject(result);
        else resolve(result);
      };
      const listener = (event: DriverEvent) => {
        const result = handle(event);
        if (result !== undefined) settle(result);
      };
      const fail = () => settle(new Error('the process that controls the browser stopped'));
      driver?.on('message', listener).on('exit', fail).on('error', fail);
      // This fails too if the driver has already ended.
      driver?.send(request, (error) => error && fail());
    });
  }
}

/** Copies one chunk of a reply to its offset in `bytes`. */
async function receive(request: IncomingMessage, bytes: Uint8Array): Promise<void> {
  let filled = Number(request.headers['reply-offset']);
  for await (const chunk of request as AsyncIterable<Buffer>) {
    bytes.set(chunk, filled);
    filled += chunk.length;
  }
}

/** Runs `work` with a session whose browser starts when first needed, and closes it afterwards. */
export async function withGpu<T>(work: (gpu: GpuSession) => Promise<T>): Promise<T> {
  const gpu = new GpuSession();
  try {
    return await work(gpu);
  } finally {
    await gpu.close();
  }
}
