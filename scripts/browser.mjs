// The browser that tests and benchmarks use.
import { dirname, join } from 'node:path';

export async function testBrowser() {
  const args =
    '--enable-unsafe-webgpu --enable-features=Vulkan --use-vulkan=swiftshader --use-webgpu-adapter=swiftshader --use-angle=swiftshader --disable-background-networking --disable-component-update --disable-quic';
  return {
    executablePath: process.env.TANGENTRY_BROWSER ?? '/usr/lib/chromium/chromium',
    args: args.split(' '),
  };
}

export async function dawnEnvironment() {
  const folder = dirname((await testBrowser()).executablePath);
  return { LD_LIBRARY_PATH: folder, VK_ICD_FILENAMES: join(folder, 'vk_swiftshader_icd.json') };
}
