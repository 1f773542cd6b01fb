// What the start, test and benchmark scripts share. It must work before anything is installed.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

const readJson = (path) => JSON.parse(readFileSync(join(ROOT, path), 'utf8'));

/** Runs a program on this terminal, and ends this process too if it fails. */
export function run(program, args, options) {
  const { status, error } = spawnSync(program, args, { cwd: ROOT, stdio: 'inherit', ...options });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

export const runNode = (script, ...args) => run(process.execPath, [join(ROOT, script), ...args]);

/** The program and arguments that run npm. On Windows `npm` is a batch file, which needs a shell. */
export function npmCommand(...args) {
  const besideNode = join(process.execPath, '..', 'node_modules', 'npm', 'bin', 'npm-cli.js');
  const script = [process.env.npm_execpath, besideNode].find(
    (path) => path?.endsWith('npm-cli.js') && existsSync(path),
  );
  return script ? [process.execPath, [script, ...args]] : ['npm', args];
}

export const runNpm = (args, options) => run(...npmCommand(...args), options);

/** Runs `npm ci`, unless every package is there in the lockfile's version. */
export function installPackages() {
  const isInstalled = ([path, { version, optional }]) =>
    path === '' ||
    optional ||
    (existsSync(join(ROOT, path, 'package.json')) &&
      readJson(`${path}/package.json`).version === version);
  if (Object.entries(readJson('package-lock.json').packages).every(isInstalled)) return;
  runNpm(['ci', '--include=dev', '--ignore-scripts']);
}
