import structs from '../../../wgsl/render/lighting/globals.wgsl?structs';
import { createBuffer, writeBuffer } from '../../gpu/buffers.js';
import type { Resources } from '../../gpu/resources.js';
import { packStruct } from '../../gpu/structs.js';
import { srgbToLinear } from '../../scene/images/srgb.js';
import type { Pane } from '../camera/panes.js';
import type { RenderContext } from '../context.js';
import { toShaderSpace } from '../geometry/placement.js';
import { SETTINGS } from '../settings/settings.js';

/** A colour such as #20242b as three values from 0 to 1, still sRGB. */
export const parseColor = (color: string): number[] =>
  [1, 3, 5].map((at) => parseInt(color.slice(at, at + 2), 16) / 255);

function globalValues({ model, settings, framing, camera, size, pixelRatio }: Pane): Uint8Array {
  const { radius } = model.space;
  const turn = (settings.environmentRotation * Math.PI) / 180;
  return packStruct(structs.Globals, {
    clipFromWorld: camera.clipFromWorld,
    // The upper left 3×3.
    viewFromWorld: camera.viewFromWorld.filter((_, i) => i < 12 && i % 4 < 3),
    eyeWorldSpace: camera.eye,
    lightWorldSpace: toShaderSpace(model.space, framing.light),
    lightPower: framing.lightPower / radius ** 2,
    pixelSize: [(2 * pixelRatio) / size.width, (2 * pixelRatio) / size.height],
    pixelWorldSize: (camera.viewHeight * pixelRatio) / size.height,
    frameLength: framing.frameLength / radius,
    normalMapFactors: [
      settings.strength,
      settings.green === 'directx' ? -settings.strength : settings.strength,
    ],
    depth: settings.depth,
    midLevel: settings.midLevel,
    exposure: 2 ** settings.exposure,
    environment: settings.environment,
    environmentRotation: [Math.cos(turn), Math.sin(turn)],
    skyboxBlur: settings.skyboxBlur,
    worldScale: radius,
    background: parseColor(settings.background).map(srgbToLinear),
    shininess: settings.shininess ?? -1,
    errorRange: settings.errorRange,
    channel: SETTINGS.channel.choices.indexOf(settings.channel) - 1,
  });
}

/** The uniform buffer. `write` fills it for the next submit. */
export function createGlobalsBuffer(device: GPUDevice, owner: Resources) {
  const usage = GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST;
  const buffer = owner.add(createBuffer(device, 'globals', usage, structs.Globals.size));
  return { buffer, write: (pane: Pane) => writeBuffer(device, buffer, 0, globalValues(pane)) };
}

/** Writes a pane's uniforms for the next submit, and returns their bind group. */
export type BindGlobals = (pane: Pane) => GPUBindGroup;

/** For passes that need no lighting. */
export function createGlobals({ device, globals }: RenderContext, owner: Resources): BindGlobals {
  const { buffer, write } = createGlobalsBuffer(device, owner);
  const bindGroup = globals.bind([buffer]);
  return (pane) => {
    write(pane);
    return bindGroup;
  };
}
