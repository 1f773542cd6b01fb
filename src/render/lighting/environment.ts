// Builds what image-based lighting reads: a prefiltered cube map, and a table of the lobes' albedos.
import tableCode from '../../../wgsl/render/environment/albedo-table.wgsl';
import panoramaCode from '../../../wgsl/render/environment/from-panorama.wgsl';
import studioCode from '../../../wgsl/render/environment/from-studio.wgsl';
import prefilterCode from '../../../wgsl/render/environment/prefilter.wgsl';
import structs from '../../../wgsl/render/environment/prefilter.wgsl?structs';
import type { Binding, BindingType } from '../../gpu/bind-groups.js';
import { createBuffer } from '../../gpu/buffers.js';
import { checked } from '../../gpu/errors.js';
import type { Kernel, KernelDescriptor } from '../../gpu/kernel.js';
import { Resources, withResources } from '../../gpu/resources.js';
import { packStruct } from '../../gpu/structs.js';
import { clamp } from '../../scene/clamp.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import type { RenderContext } from '../context.js';
import { panoramaRadiance, type Radiance } from './panorama.js';

/** Each of these kernels writes one mip level, which is its first binding. */
const kernelOf = (label: string, code: string, ...inputs: BindingType[]): KernelDescriptor => ({
  label,
  code,
  bindings: ['half-float-storage-array', ...inputs],
});

const STUDIO = kernelOf('studio', studioCode);
const PANORAMA = kernelOf('panorama', panoramaCode, 'unfilterable-texture');
const PREFILTER = kernelOf('prefilter', prefilterCode, 'uniform', 'cube-texture', 'sampler');
const ALBEDO_TABLE = kernelOf('albedo table', tableCode);

/** The face size of the last sharp level. A large panorama adds levels above it, for the skybox. */
const SHARP_SIZE = 256;
const MAX_SIZE = 1024;
/** For each of the ROUGH_LEVELS of wgsl/render/environment/cube.wgsl. */
const SAMPLE_COUNTS = [8, 16, 64, 128, 256];
/** A photograph may have a sun, which takes more samples to spread smoothly. */
const PANORAMA_SAMPLE_FACTOR = 8;
const TABLE_SIZE = 32;

const cubeView = (texture: GPUTexture, levels: GPUTextureViewDescriptor = {}) =>
  texture.createView({ label: texture.label, dimension: 'cube', ...levels });

/** For wgsl/render/lighting/environment.wgsl, in its order. */
export interface EnvironmentBindings {
  sampler: GPUSampler;
  cube: GPUTextureView;
  table: GPUTextureView;
}

/** Keeps the last environment that was asked for. Its calls must not overlap. */
export class Environments {
  /** Black, for images that need no environment and so should not wait for one. */
  readonly unused: EnvironmentBindings;
  readonly #context: RenderContext;
  readonly #resources = new Resources();
  readonly #sampler: GPUSampler;
  #table?: GPUTexture;
  #current?: { panorama?: Bitmap; cube: GPUTexture; bindings: EnvironmentBindings };

  constructor(context: RenderContext) {
    this.#context = context;
    this.#sampler = context.device.createSampler({
      label: 'environment',
      magFilter: 'linear',
      minFilter: 'linear',
      mipmapFilter: 'linear',
    });
    const blank = (layers: number) => this.#resources.add(this.#texture('unused', 1, layers));
    this.unused = this.#bindings(blank(6), blank(1));
  }

  /** The environment of a panorama, or else the studio. It is the same object until another is asked for. */
  async get(panorama: Bitmap | undefined): Promise<EnvironmentBindings> {
    const old = this.#current;
    this.#table ??= await this.#createTable();
    if (old && old.panorama === panorama) return old.bindings;
    const cube = await this.#createCube(panorama);
    if (old) this.#resources.release(old.cube);
    this.#current = { panorama, cube, bindings: this.#bindings(cube, this.#table) };
    return this.#current.bindings;
  }

  destroy(): void {
    this.#resources.destroy();
  }

  #bindings(cube: GPUTexture, table: GPUTexture): EnvironmentBindings {
    return {
      sampler: this.#sampler,
      cube: cubeView(cube),
      table: table.createView({ label: table.label }),
    };
  }

  async #createTable(): Promise<GPUTexture> {
    const kernel = await this.#context.kernel(ALBEDO_TABLE);
    return checked(this.#context.device, 'preparing the lighting', () => {
      const table = this.#resources.add(this.#texture(kernel.label, TABLE_SIZE, 1));
      this.#fill(kernel, table, 0);
      return table;
    });
  }

  async #createCube(panorama: Bitmap | undefined): Promise<GPUTexture> {
    const { device, kernel } = this.#context;
    const [paint, prefilter] = await Promise.all(
      [panorama ? PANORAMA : STUDIO, PREFILTER].map(kernel),
    );
    const radiance = panorama && panoramaRadiance(panorama);
    const wanted = 2 ** Math.ceil(Math.log2((radiance?.width ?? 1) / 4));
    const size = clamp(wanted, SHARP_SIZE, MAX_SIZE);
    const sharpLevels = Math.log2(size / SHARP_SIZE) + 1;
    const levels = sharpLevels + SAMPLE_COUNTS.length;

    return withResources((scratch) =>
      checked(device, `prefiltering ${panorama?.name ?? 'the studio'}`, () => {
        const filter = (to: GPUTexture, level: number, from: GPUTextureView, roughLevel = 0) => {
          const samples = SAMPLE_COUNTS[roughLevel - 1] ?? 0;
          const sampleCount = samples * (panorama ? PANORAMA_SAMPLE_FACTOR : 1);
          const values = packStruct(structs.Prefilter, { roughLevel, sampleCount });
          const uniforms = createBuffer(device, 'prefilter', GPUBufferUsage.UNIFORM, values);
          this.#fill(prefilter, to, level, [scratch.add(uniforms), from, this.#sampler]);
        };
        const plain = scratch.add(this.#texture('plain environment', size, 6, levels));
        this.#fill(paint, plain, 0, radiance ? [this.#upload(radiance, scratch)] : []);
        for (let level = 1; level < levels; level++)
          filter(plain, level, cubeView(plain, { baseMipLevel: level - 1, mipLevelCount: 1 }));

        const cube = this.#resources.add(this.#texture('environment', size, 6, levels));
        const encoder = device.createCommandEncoder({ label: cube.label });
        for (let mipLevel = 0; mipLevel < sharpLevels; mipLevel++) {
          const extent = [size >> mipLevel, size >> mipLevel, 6];
          encoder.copyTextureToTexture(
            { texture: plain, mipLevel },
            { texture: cube, mipLevel },
            extent,
          );
        }
        device.queue.submit([encoder.finish()]);
        for (let level = sharpLevels; level < levels; level++)
          filter(cube, level, cubeView(plain), level - sharpLevels + 1);
        return cube;
      }),
    );
  }

  #upload({ width, height, data }: Radiance, owner: Resources): GPUTextureView {
    const { device } = this.#context;
    const label = 'panorama';
    const size = [width, height];
    const usage = GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST;
    const texture = owner.add(device.createTexture({ label, size, format: 'rgba32float', usage }));
    const bytesPerRow = data.byteLength / height;
    device.queue.writeTexture(
      { texture },
      data as GPUAllowSharedBufferSource,
      { bytesPerRow },
      size,
    );
    return texture.createView({ label });
  }

  /** A submit for each level keeps a slow GPU clear of its watchdog. */
  #fill(kernel: Kernel, texture: GPUTexture, baseMipLevel: number, inputs: Binding[] = []): void {
    const { device } = this.#context;
    const { label } = kernel;
    const view = texture.createView({
      label,
      dimension: '2d-array',
      baseMipLevel,
      mipLevelCount: 1,
    });
    const texels = (texture.width >> baseMipLevel) ** 2 * texture.depthOrArrayLayers;
    const encoder = device.createCommandEncoder({ label });
    const pass = encoder.beginComputePass({ label });
    kernel.dispatch(pass, kernel.bind([view, ...inputs]), texels);
    pass.end();
    device.queue.submit([encoder.finish()]);
  }

  #texture(label: string, size: number, layers: number, mipLevelCount = 1): GPUTexture {
    const { TEXTURE_BINDING, STORAGE_BINDING, COPY_SRC, COPY_DST } = GPUTextureUsage;
    return this.#context.device.createTexture({
      label,
      size: [size, size, layers],
      mipLevelCount,
      format: 'rgba16float',
      usage: TEXTURE_BINDING | STORAGE_BINDING | COPY_SRC | COPY_DST,
    });
  }
}
