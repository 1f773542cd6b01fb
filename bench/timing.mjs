import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from '../scripts/project.mjs';

export function timed(work) {
  const start = performance.now();
  const result = work();
  return { result, seconds: (performance.now() - start) / 1000 };
}

/** Runs a command with `--json`, from this build or another's dist/. The result is its report. */
export function timeCommand(args, dist = join(ROOT, 'dist')) {
  const all = [join(dist, 'cli', 'main.js'), ...args, '--json'].map(String);
  return timed(() => JSON.parse(execFileSync(process.execPath, all, { stdio: 'pipe' })));
}

export const median = (runs, key = 'seconds') =>
  runs.map((run) => run[key]).sort((a, b) => a - b)[runs.length >> 1];

export const inSeconds = (value) => `${value.toFixed(value < 10 ? 1 : 0)} s`;
