/**
 * Rejects if the device is in WebGPU's compatibility mode.
 *
 * Implementations older than that mode do not list `core-features-and-limits` either. So a device
 * without the feature is asked for a texture format that only compatibility mode forbids.
 *
 * @param user What needs the device, such as "the baker".
 */
export async function assertCoreDevice(device: GPUDevice, user: string): Promise<void> {
  if (device.features.has('core-features-and-limits')) return;
  device.pushErrorScope('validation');
  const usage = GPUTextureUsage.TEXTURE_BINDING;
  device
    .createTexture({ label: 'probe', size: [1, 1], format: 'bgra8unorm-srgb', usage })
    .destroy();
  if (!(await device.popErrorScope())) return;
  throw new Error(
    `${user} needs core WebGPU, but this device is in compatibility mode. Request the adapter ` +
      `without featureLevel: 'compatibility', or the device with the feature 'core-features-and-limits'`,
  );
}
