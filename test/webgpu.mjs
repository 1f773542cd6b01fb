// WebGPU for tests and benchmarks: Dawn in Node, and wgpu in Deno (see scripts/wgpu.mjs).

export const isWgpu = 'Deno' in globalThis;

async function startDawn() {
  const { create, globals } = await import('webgpu');
  Object.assign(globalThis, globals);

  // While it waits for the GPU, Dawn polls by calling `setImmediate` with a native function. That
  // takes a whole core from a software adapter, so its polls are put a millisecond apart.
  const { setImmediate, setTimeout } = globalThis;
  globalThis.setImmediate = new Proxy(setImmediate, {
    apply: (_, __, [callback, ...args]) =>
      callback.name === '' && String(callback).includes('[native code]')
        ? setTimeout(callback, 1, ...args)
        : setImmediate(callback, ...args),
  });
  return create([]);
}

// Dawn crashes if this is collected while a device lives, and Deno if the device's adapter is.
export const gpu = isWgpu ? navigator.gpu : await startDawn();
const adapters = [];

export async function requestAdapter(options) {
  const adapter = await gpu.requestAdapter(options);
  if (!adapter) throw new Error('No WebGPU adapter: GPU tests need one, hardware or software.');
  adapters.push(adapter);
  return adapter;
}
