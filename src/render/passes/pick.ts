// Reads the surface under one pixel, through the shader code that draws it.
import structs from '../../../wgsl/render/passes/pick-result.wgsl?structs';
import code from '../../../wgsl/render/passes/pick.wgsl';
import { checked } from '../../gpu/errors.js';
import { withResources, type Resources } from '../../gpu/resources.js';
import { wordOffset } from '../../gpu/structs.js';
import { readTexture } from '../../gpu/textures/read-texture.js';
import { variantMaterials } from '../../scene/materials/variants.js';
import { toVector3 } from '../../scene/vector.js';
import { zoomToPixel } from '../camera/camera.js';
import type { Pane } from '../camera/panes.js';
import type { RenderContext } from '../context.js';
import { fromShaderSpace } from '../geometry/placement.js';
import { createGlobals } from '../lighting/globals.js';
import { surfaceConstants, variantKey } from '../materials/surface-variant.js';
import { chosenIndex } from '../settings/named-parts.js';
import type { SurfacePoint } from '../types.js';
import { Surfaces } from './surfaces.js';
import { DEPTH_FORMAT, depthAttachment } from './targets.js';

const FORMAT = 'rgba32float';
const TEXEL_BYTES = 16;
const { PickResult } = structs;
const RESULT_TEXELS = PickResult.size / TEXEL_BYTES;
/**
 * Even columns only, so that every draw has the same position in its 2×2 quad, and the same
 * derivatives.
 */
const COLUMNS = Array.from({ length: RESULT_TEXELS / 2 }, (_, i) => 2 * i);

/** Interleaves the texels that the two render targets hold into one PickResult. */
function joinTargets(targets: ArrayBuffer[]): Float32Array {
  const bytes = new Uint8Array(PickResult.size);
  for (const column of COLUMNS)
    for (const [i, target] of targets.entries())
      bytes.set(
        new Uint8Array(target, column * TEXEL_BYTES, TEXEL_BYTES),
        (column + i) * TEXEL_BYTES,
      );
  return new Float32Array(bytes.buffer);
}

function pointOf({ model, settings }: Pane, result: Float32Array): SurfacePoint | undefined {
  const { scene, space } = model;
  const field = (name: string) => result.subarray(wordOffset(PickResult, name));
  const tangent = field('tangentWorldSpace');
  if (tangent[3] === 0) return undefined;
  const { name, primitive } = scene.instances[field('instance')[0]];
  const variant = variantMaterials(primitive)[chosenIndex(scene, settings, 'variant')];
  return {
    instance: name,
    primitive: primitive.name,
    material: (variant ?? primitive.material).name,
    position: fromShaderSpace(space, field('positionWorldSpace')),
    uv: [field('u')[0], field('v')[0]],
    tangent: [...toVector3(tangent), tangent[3]],
    bitangent: toVector3(field('bitangentWorldSpace')),
    geometricNormal: toVector3(field('meshNormalWorldSpace')),
    mapNormal: toVector3(field('mapNormal')),
    shadingNormal: toVector3(field('normalWorldSpace')),
  };
}

export type PickPoint = (pane: Pane, x: number, y: number) => Promise<SurfacePoint | undefined>;

export function createPicker(context: RenderContext, owner: Resources): PickPoint {
  const { device } = context;
  const bindGlobals = createGlobals(context, owner);
  const surfaces = new Surfaces(context, 'pick', code);

  function createTarget(scratch: Resources, format: GPUTextureFormat): GPUTexture {
    const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC;
    return scratch.add(
      device.createTexture({ label: 'pick', size: [RESULT_TEXELS, 2], format, usage }),
    );
  }

  return async (pane, x, y) => {
    const { model, settings } = pane;
    const camera = zoomToPixel(pane.camera, x, y, pane.size);
    const { meshes, pose } = await model.meshes(settings, true);
    const list = await surfaces.drawList(meshes, variantKey(settings), (material) => ({
      constants: surfaceConstants(material, settings),
      targets: [{ format: FORMAT }, { format: FORMAT }],
      sampleCount: 1,
    }));
    const draw = list.all(camera);

    return withResources(async (scratch) => {
      const textures = await checked(device, 'picking', () => {
        const targets = [createTarget(scratch, FORMAT), createTarget(scratch, FORMAT)];
        pose();
        const encoder = device.createCommandEncoder({ label: 'pick' });
        const pass = encoder.beginRenderPass({
          label: 'pick',
          colorAttachments: targets.map((target) => ({
            view: target.createView({ label: 'pick' }),
            loadOp: 'clear',
            storeOp: 'store',
          })),
          depthStencilAttachment: depthAttachment(createTarget(scratch, DEPTH_FORMAT)),
        });
        pass.setBindGroup(0, bindGlobals({ ...pane, camera }));
        for (const column of COLUMNS) {
          pass.setViewport(column, 0, 1, 1, 0, 1);
          pass.setScissorRect(column, 0, 1, 1);
          draw(pass);
        }
        pass.end();
        device.queue.submit([encoder.finish()]);
        return targets;
      });
      const targets = await Promise.all(
        textures.map((texture) => readTexture(device, texture, TEXEL_BYTES)),
      );
      return pointOf(pane, joinTargets(targets));
    });
  };
}
