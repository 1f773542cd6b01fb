// Uploads images as mipmapped textures. Every device can filter their formats, except that of
// heights, which shaders interpolate themselves.
import decodeCode from '../../../wgsl/gpu/decode-map.wgsl';
import mipmapCode from '../../../wgsl/gpu/mipmap.wgsl';
import { cached, lazy } from '../../scene/cache.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import { asColorMap } from '../../scene/images/color-maps.js';
import { heightChannel, readHeights } from '../../scene/images/heights.js';
import type { MapKind } from '../../scene/materials/material-slots.js';
import { createGroupLayout } from '../bind-groups.js';
import { checked } from '../errors.js';
import { createFullScreenPipeline, drawFullScreen } from '../full-screen.js';
import { withResources, type Resources } from '../resources.js';
import {
  fitChain,
  mipCount,
  toEightBits,
  writeLevels,
  type MipChain,
  type Texels,
} from './mip-chain.js';

/** Resolves to a texture that belongs to `owner`. */
export type UploadMap = (image: Bitmap, kind: MapKind, owner: Resources) => Promise<GPUTexture>;

const STORAGE: Record<MapKind, { format: GPUTextureFormat; filter: string }> = {
  color: { format: 'rgba8unorm-srgb', filter: 'average' },
  data: { format: 'rgba8unorm', filter: 'average' },
  normal: { format: 'rgba16float', filter: 'normal' },
  height: { format: 'r32float', filter: 'average' },
};

const isPowerOfTwo = (size: number) => (size & (size - 1)) === 0;

const levelView = (texture: GPUTexture, baseMipLevel: number) =>
  texture.createView({ label: texture.label, baseMipLevel, mipLevelCount: 1 });

/** Fills a texture's first levels with those of a chain. */
type Fill = (encoder: GPUCommandEncoder, texture: GPUTexture, scratch: Resources) => void;

function createDecoder(device: GPUDevice) {
  const label = 'decode map';
  const group = createGroupLayout(device, label, GPUShaderStage.FRAGMENT, ['uint-texture']);
  const module = lazy(() => device.createShaderModule({ label, code: decodeCode }));
  const pipelines = cached(([entryPoint, format, MAX_CODE]: [string, GPUTextureFormat, number]) =>
    createFullScreenPipeline(device, {
      module: module(),
      entryPoint,
      group,
      format,
      constants: { MAX_CODE },
    }),
  );

  return async (
    { width, height, levels }: MipChain,
    kind: MapKind,
    twoChannel = false,
  ): Promise<Fill> => {
    if (kind === 'height') return (_, texture) => writeLevels(device, texture, levels);
    if (kind === 'color' || kind === 'data')
      return (_, texture) => writeLevels(device, texture, levels.map(toEightBits));
    const wide = levels[0].BYTES_PER_ELEMENT === 2;
    const entryPoint = twoChannel ? 'twoChannelNormal' : 'normal';
    const pipeline = await pipelines([entryPoint, STORAGE[kind].format, wide ? 65535 : 255]);
    return (encoder, texture, scratch) => {
      const codes = device.createTexture({
        label: `${texture.label}: codes`,
        size: [width, height],
        mipLevelCount: levels.length,
        format: wide ? 'rgba16uint' : 'rgba8uint',
        usage: GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST,
      });
      writeLevels(device, scratch.add(codes), levels);
      for (const level of levels.keys())
        drawFullScreen(
          encoder,
          levelView(texture, level),
          pipeline,
          group.bind([levelView(codes, level)]),
        );
    };
  };
}

function createMipmapper(device: GPUDevice) {
  const label = 'mipmap';
  const group = createGroupLayout(device, label, GPUShaderStage.FRAGMENT, ['unfilterable-texture']);
  const module = lazy(() => device.createShaderModule({ label, code: mipmapCode }));

  return cached(async ([kind, powerOfTwo]: [MapKind, boolean]) => {
    const { format, filter: entryPoint } = STORAGE[kind];
    const pipeline = await createFullScreenPipeline(device, {
      module: module(),
      entryPoint,
      group,
      format,
      constants: { POWER_OF_TWO: Number(powerOfTwo) },
    });
    return (encoder: GPUCommandEncoder, texture: GPUTexture, firstLevel: number) => {
      for (let level = firstLevel; level < texture.mipLevelCount; level++) {
        const source = group.bind([levelView(texture, level - 1)]);
        drawFullScreen(encoder, levelView(texture, level), pipeline, source);
      }
    };
  });
}

function levelsOf(image: Bitmap, kind: MapKind): Texels[] {
  const { data, mips = [] } = kind === 'color' ? asColorMap(image) : image;
  if (kind !== 'height') return [data, ...mips];
  const channel = heightChannel(image);
  return [image, ...mips.map((data) => ({ data }))].map((level) => readHeights(level, channel));
}

/** An image's own mips are used as far as they go. One too large for the device is halved to fit. */
export function createMapUploader(device: GPUDevice): UploadMap {
  const decoderFor = createDecoder(device);
  const mipmapperFor = createMipmapper(device);

  return async (image, kind, owner) => {
    const { name, width, height } = image;
    const chain = fitChain(
      { width, height, levels: levelsOf(image, kind) },
      device.limits.maxTextureDimension2D,
    );
    const [fill, generateMips] = await Promise.all([
      decoderFor(chain, kind, image.twoChannel),
      mipmapperFor([kind, isPowerOfTwo(chain.width) && isPowerOfTwo(chain.height)]),
    ]);
    return withResources((scratch) =>
      checked(device, `uploading ${name}`, () => {
        const { TEXTURE_BINDING, RENDER_ATTACHMENT, COPY_DST } = GPUTextureUsage;
        const texture = device.createTexture({
          label: name,
          size: [chain.width, chain.height],
          mipLevelCount: mipCount(chain),
          format: STORAGE[kind].format,
          usage: TEXTURE_BINDING | RENDER_ATTACHMENT | COPY_DST,
        });
        const encoder = device.createCommandEncoder({ label: name });
        fill(encoder, owner.add(texture), scratch);
        generateMips(encoder, texture, chain.levels.length);
        device.queue.submit([encoder.finish()]);
        return texture;
      }),
    );
  };
}
