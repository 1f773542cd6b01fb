import surfaceCode from '../../../wgsl/bake/high/surface.wgsl';
import mapsCode from '../../../wgsl/bake/outputs/maps.wgsl';
import resolveCode from '../../../wgsl/bake/outputs/resolve.wgsl';
import hemisphereCode from '../../../wgsl/bake/trace/hemisphere.wgsl';
import listMissesCode from '../../../wgsl/bake/trace/list-misses.wgsl';
import nearestCode from '../../../wgsl/bake/trace/nearest.wgsl';
import rayGenerationCode from '../../../wgsl/bake/trace/ray-generation.wgsl';
import skewCode from '../../../wgsl/bake/trace/skew.wgsl';
import traceCode from '../../../wgsl/bake/trace/trace.wgsl';
import type { BindingType } from '../../gpu/bind-groups.js';
import { assertCoreDevice } from '../../gpu/compatibility.js';
import { createKernel, type Kernel } from '../../gpu/kernel.js';
import { getOrAdd } from '../../scene/cache.js';
import { TRACED_SLOTS } from '../../trace/parts.js';
import { straightensRays, type BakeSettings } from '../options.js';
import { isWide, MAPS, tracedMaps, type TracedMap } from '../outputs/map-table.js';
import type { Features } from '../trace/features.js';

/** The compute passes of a bake, in the order that they run. Those that it does not need are absent. */
export interface BakeKernels {
  rayGeneration: Kernel;
  skew?: Kernel;
  trace: Kernel;
  listMisses?: Kernel;
  nearest?: Kernel;
  surface: Kernel;
  /** One for occlusion and one for thickness, as needed. */
  hemispheres: Kernel[];
  maps: { name: TracedMap; accumulate: Kernel; resolve: Kernel }[];
}

const inputs = (count: number) => Array<BindingType>(count).fill('read-only-storage');
/** `settings` and `batch`. */
const HEAD: BindingType[] = ['uniform', 'uniform'];
/** The bindings of chunk.wgsl. */
const CHUNK: BindingType[] = [...HEAD, 'uniform', ...inputs(5), 'texture', 'storage'];
const TEXTURES = TRACED_SLOTS.flatMap((): BindingType[] => ['texture', 'sampler']);

const SHADERS = {
  rayGeneration: { code: rayGenerationCode, bindings: [...HEAD, ...inputs(4), 'storage'] },
  skew: { code: skewCode, bindings: [...HEAD, ...inputs(4), 'texture', 'sampler', 'storage'] },
  trace: { code: traceCode, bindings: [...CHUNK, ...inputs(2)] },
  listMisses: { code: listMissesCode, bindings: ['uniform', ...inputs(1), 'storage'] },
  nearest: { code: nearestCode, bindings: [...CHUNK, ...inputs(1)] },
  surface: {
    code: surfaceCode,
    bindings: [...CHUNK, ...inputs(1), 'storage', 'uniform', ...TEXTURES],
  },
  hemisphere: { code: hemisphereCode, bindings: [...CHUNK, 'storage', 'uniform'] },
  accumulate: { code: mapsCode, bindings: [...HEAD, ...inputs(7), 'storage'] },
  resolve: { code: resolveCode, bindings: ['uniform', ...inputs(1), 'storage'] },
} satisfies Record<string, { code: string; bindings: BindingType[] }>;

/** Each device's compiled kernels, by shader, entry point and constants. */
const compiled = new WeakMap<GPUDevice, Map<string, Promise<Kernel>>>();

function compile(
  device: GPUDevice,
  shader: keyof typeof SHADERS,
  flags: Record<string, boolean> = {},
  entryPoint = 'main',
): Promise<Kernel> {
  const kernels = compiled.get(device) ?? new Map<string, Promise<Kernel>>();
  compiled.set(device, kernels);
  const constants = Object.fromEntries(
    Object.entries(flags).map(([name, on]) => [name, Number(on)]),
  );
  const label = `bake ${shader} ${entryPoint}`;
  return getOrAdd(kernels, label + JSON.stringify(constants), () =>
    createKernel(device, { label, ...SHADERS[shader], entryPoint, constants }),
  );
}

export async function createBakeKernels(
  device: GPUDevice,
  features: Features,
  settings: BakeSettings,
): Promise<BakeKernels> {
  await assertCoreDevice(device, 'the baker');
  const { needs, isLocal, groups, normalMaps, cutOuts, idBy } = features;
  const compileMap = async (name: TracedMap) => {
    const { encoding } = MAPS[name];
    const isOneWord = encoding === 'float' || encoding === 'counts';
    const [accumulate, resolve] = await Promise.all([
      compile(device, 'accumulate', {}, name),
      compile(device, 'resolve', isOneWord ? {} : { WIDE: isWide(name, settings.bits) }, encoding),
    ]);
    return { name, accumulate, resolve };
  };
  const [rayGeneration, skew, trace, listMisses, nearest, surface, hemispheres, maps] =
    await Promise.all([
      compile(device, 'rayGeneration', {
        DIFFERENTIALS: normalMaps || needs.has('materials') || needs.has('curvature'),
      }),
      straightensRays(settings)
        ? compile(device, 'skew', { MASK: !!settings.skewMask })
        : undefined,
      compile(device, 'trace', { GROUPS: groups, CUT_OUTS: cutOuts, SKIP_FOREIGN: isLocal }),
      isLocal ? compile(device, 'listMisses') : undefined,
      isLocal ? compile(device, 'nearest') : undefined,
      compile(device, 'surface', {
        GEOMETRY: needs.has('geometry'),
        MATERIALS: needs.has('materials'),
        CURVATURE: needs.has('curvature'),
        ID: needs.has('id'),
        NORMAL_MAPS: normalMaps,
        ID_FROM_VERTEX_COLOR: idBy === 'vertex-color',
      }),
      Promise.all(
        (['occlusion', 'thickness'] as const)
          .filter((need) => needs.has(need))
          .map((need) =>
            compile(device, 'hemisphere', { CUT_OUTS: cutOuts, INWARD: need === 'thickness' }),
          ),
      ),
      Promise.all(tracedMaps(settings).map(compileMap)),
    ]);
  return { rayGeneration, skew, trace, listMisses, nearest, surface, hemispheres, maps };
}
