// Chromium's command-line flags for WebGPU, by platform and adapter.

/**
 * - `hardware`: the machine's GPU.
 * - `software`: SwiftShader, which runs on the CPU.
 * - `softwareOffscreen`: SwiftShader with no Vulkan compositor. It starts in two thirds of the time,
 *   but loses the device on presenting to a canvas.
 */
export type AdapterKind = 'hardware' | 'software' | 'softwareOffscreen';

export interface Machine {
  platform: NodeJS.Platform;
  env: NodeJS.ProcessEnv;
}

const COMMON = [
  '--enable-unsafe-webgpu',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-quic',
];
const SWIFTSHADER = '--use-webgpu-adapter=swiftshader';
const VULKAN = '--enable-features=Vulkan';

/** The flags for a headless browser. */
export function headlessFlags(adapter: AdapterKind, { platform, env }: Machine): string[] {
  if (platform === 'win32') {
    // WebGPU takes its adapter from ANGLE's D3D11 device there. So it ignores `powerPreference`, and
    // has no adapter if ANGLE runs on SwiftShader. WARP is the software D3D11 device.
    return adapter === 'hardware'
      ? [...COMMON, '--enable-gpu', '--force-high-performance-gpu']
      : [...COMMON, SWIFTSHADER, '--use-angle=d3d11-warp'];
  }
  if (adapter === 'softwareOffscreen') return [...COMMON, SWIFTSHADER];
  if (adapter === 'software')
    return [...COMMON, SWIFTSHADER, '--use-angle=swiftshader', VULKAN, '--use-vulkan=swiftshader'];
  if (platform !== 'linux') return [...COMMON, '--enable-gpu'];
  // ANGLE's default backend, OpenGL, needs an X display to find the driver.
  const noDisplay = env.DISPLAY ? [] : ['--use-angle=vulkan', '--disable-vulkan-surface'];
  return [...COMMON, '--enable-gpu', VULKAN, ...noDisplay];
}

/** Playwright disables these. Among other things, that keeps the browser off the network. */
const DISABLED_BY_PLAYWRIGHT = `AimEnabled AvoidCorsURLLoaderRestartOnRedirect
  AvoidUnnecessaryBeforeUnloadCheckSync DestroyProfileOnBrowserClose HttpsFirstBalancedModeAutoEnable
  HttpsUpgrades LensOverlay MediaRouter NetworkTimeServiceQuerying OptimizationHints PaintHolding
  PreconnectToSearch SuppressFullscreenFromUnfocusedView TcpPortRandomizationWin
  ThirdPartyStoragePartitioning msEdgeUpdateLaunchServicesPreferredVersion msForceBrowserSignIn`.split(
  /\s+/,
);

/** Even headless, each window loads its address bar's pop-ups as pages, for a second of CPU time. */
const ADDRESS_BAR_POPUPS = ['WebUIOmniboxPopup', 'WebUIOmniboxAimPopup'];

/** The flags for Playwright to launch with. Chromium obeys only the last `--disable-features`. */
export function playwrightFlags(adapter: AdapterKind, machine: Machine): string[] {
  const disabled = [...DISABLED_BY_PLAYWRIGHT, ...ADDRESS_BAR_POPUPS];
  return [...headlessFlags(adapter, machine), `--disable-features=${disabled.join()}`];
}

/** The flags for a browser with a window. */
export function windowFlags(adapter: AdapterKind, machine: Machine): string[] {
  const { platform, env } = machine;
  const flags = headlessFlags(adapter, machine);
  if (platform !== 'linux' || !env.WAYLAND_DISPLAY) return flags;
  // Chromium's Wayland backend cannot composite with Vulkan. Use XWayland, or else leave Vulkan off.
  return env.DISPLAY
    ? [...flags, '--ozone-platform=x11']
    : [...flags.filter((flag) => !/vulkan/i.test(flag)), '--ozone-platform=wayland'];
}
