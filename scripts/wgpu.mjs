// Runs a script in Deno, whose WebGPU is wgpu, as Firefox's is. The adapter is Mesa's llvmpipe.
//   node scripts/wgpu.mjs bench/bake-accuracy.mjs
// The script has `navigator.gpu`, and can use Node's modules and `importSource`.
import { existsSync, readdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ROOT, run } from './project.mjs';

const VULKAN_DRIVERS = '/usr/share/vulkan/icd.d';

/** The variables that leave a program llvmpipe as its only Vulkan driver. */
export function llvmpipeEnvironment() {
  const files = existsSync(VULKAN_DRIVERS) ? readdirSync(VULKAN_DRIVERS) : [];
  const drivers = files.filter((name) => name.startsWith('lvp_icd'));
  if (drivers.length === 0)
    throw new Error("llvmpipe was not found. It needs Linux and Mesa's mesa-vulkan-drivers.");
  return {
    VK_DRIVER_FILES: drivers.map((name) => join(VULKAN_DRIVERS, name)).join(':'),
    // Without one, Mesa's search for a Wayland display prints errors.
    XDG_RUNTIME_DIR: process.env.XDG_RUNTIME_DIR ?? tmpdir(),
  };
}

/** Ends this process too if the script fails. */
export function runOnWgpu(script, ...args) {
  const env = {
    ...process.env,
    ...llvmpipeEnvironment(),
    DENO_WEBGPU_BACKEND: 'vulkan',
    // As a variable, it also reaches the processes that the script forks.
    DENO_UNSTABLE_WEBGPU: '1',
    DENO_NO_UPDATE_CHECK: '1',
  };
  const deno = join(ROOT, 'node_modules', '@deno', `linux-${process.arch}-glibc`, 'deno');
  run(deno, ['run', '--allow-all', '--no-lock', '--node-modules-dir=manual', script, ...args], {
    env,
    cwd: process.cwd(),
  });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) runOnWgpu(...process.argv.slice(2));
