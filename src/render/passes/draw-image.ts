// Draws one image. For each pane: its surfaces, then those that look through them, then its
// overlays, and last the pass that tone-maps and puts these together on the target.
import code from '../../../wgsl/render/lighting/shade.wgsl';
import { createGroupLayout, type BindingType } from '../../gpu/bind-groups.js';
import { checked } from '../../gpu/errors.js';
import type { Resources } from '../../gpu/resources.js';
import type { Pane } from '../camera/panes.js';
import type { RenderContext } from '../context.js';
import { applyPoses } from '../geometry/pose.js';
import { Environments } from '../lighting/environment.js';
import { createGlobalsBuffer, parseColor } from '../lighting/globals.js';
import {
  isBlended,
  isToneMapped,
  reflectsEnvironment,
  shadingConstants,
} from '../materials/surface-variant.js';
import { createBackdropMaker } from './backdrop.js';
import type { OverlayShapes } from './overlay-shapes.js';
import { Overlays } from './overlays.js';
import { createPresenter } from './present.js';
import { createSkybox } from './skybox.js';
import { Surfaces, type Draws } from './surfaces.js';
import {
  ALPHA_BLENDING,
  curveFor,
  displayFormat,
  radianceFormat,
  Targets,
  type PassDescriptor,
} from './targets.js';

/** Group 0 of these passes: the globals, the environment's bindings, and the backdrop. */
const LIT_BINDINGS: BindingType[] = ['uniform', 'sampler', 'cube-texture', 'texture', 'texture'];

const TRANSPARENT = [0, 0, 0, 0];

export interface DrawTarget {
  format: GPUTextureFormat;
  /** Called after the last `await`, since a canvas's texture lasts only until then. */
  texture(): GPUTexture;
}

/** False, with nothing drawn, if the target was resized while shaders compiled. */
export type DrawImage = (
  panes: Pane[],
  shapes: OverlayShapes,
  target: DrawTarget,
) => Promise<boolean>;

export function createImageDrawer(base: RenderContext, owner: Resources): DrawImage {
  const { device } = base;
  const stages = GPUShaderStage.VERTEX | GPUShaderStage.FRAGMENT;
  const context = {
    ...base,
    globals: createGroupLayout(device, 'lighting', stages, LIT_BINDINGS),
  };
  const globals = createGlobalsBuffer(device, owner);
  const environments = owner.add(new Environments(context));
  const surfaces = new Surfaces(context, 'shade', code);
  const overlays = new Overlays(context);
  const targets = owner.add(new Targets(device));
  const skyboxFor = createSkybox(context);
  const backdropMakerFor = createBackdropMaker(device, globals.buffer, targets);
  const presenterFor = createPresenter(device, globals.buffer, owner);

  /** Awaits the meshes, pipelines and environment that a pane needs. */
  async function prepare(pane: Pane, shapes: OverlayShapes, targetFormat: GPUTextureFormat) {
    const { model, settings, camera, size } = pane;
    const meshes = await model.meshes(settings);
    const materials = meshes.map(({ primitive }) => primitive.material);
    const hasSkybox = settings.skybox && settings.view === 'shaded';
    const mapsSkybox = hasSkybox && settings.toneMapping !== 'none';
    const isLit = hasSkybox || materials.some((one) => reflectsEnvironment(one, settings));
    const passFormat =
      mapsSkybox || materials.some((one) => isToneMapped(one, settings))
        ? radianceFormat(settings, size)
        : displayFormat(settings);
    const { format, sampleCount } = passFormat;

    const [environment, layers, skybox, strokes] = await Promise.all([
      isLit ? environments.get(pane.panorama) : environments.unused,
      surfaces.planLayers(meshes, camera, (material) => {
        const constants = shadingConstants(material, settings);
        return {
          constants: { ...constants, CURVE: curveFor(format, isToneMapped(material, settings)) },
          targets: [{ format, blend: isBlended(material, settings) ? ALPHA_BLENDING : undefined }],
          sampleCount,
          transmits: Boolean(constants.TRANSMISSION),
        };
      }),
      hasSkybox ? skyboxFor({ ...passFormat, curve: curveFor(format, mapsSkybox) }) : undefined,
      overlays.plan(meshes, shapes, settings),
    ]);
    const [makeBackdrop, present] = await Promise.all([
      layers.inFront && backdropMakerFor(format),
      presenterFor({ from: passFormat, to: targetFormat, hasOverlays: Boolean(strokes) }),
    ]);
    return { ...layers, meshes, passFormat, environment, skybox, strokes, makeBackdrop, present };
  }

  /** Returns a synchronous function that draws the pane. */
  async function plan(pane: Pane, shapes: OverlayShapes, targetFormat: GPUTextureFormat) {
    const { model, settings, size } = pane;
    const {
      meshes,
      passFormat,
      environment,
      skybox,
      behind,
      inFront,
      strokes,
      makeBackdrop,
      present,
    } = await prepare(pane, shapes, targetFormat);
    const background = [...parseColor(settings.background), 1];

    // Each pane has a submit of its own, because the two share uniforms and moving meshes.
    return (target: GPUTexture) => {
      applyPoses(device, meshes, settings);
      shapes.place(model.space);
      globals.write(pane);
      targets.resize(size);
      const encoder = device.createCommandEncoder({ label: 'image' });
      const blank = environments.unused.table;
      const { sampler, cube, table } = environment;
      let backdrop = blank;

      function drawPass(descriptor: PassDescriptor, ...draws: (Draws | undefined)[]) {
        const { pass, image } = targets.beginPass(encoder, descriptor);
        // Refraction may look past the pane's edge.
        if (!descriptor.keepColor) pass.setScissorRect(pane.x, 0, pane.width, size.height);
        pass.setBindGroup(
          0,
          context.globals.bind([globals.buffer, sampler, cube, table, backdrop]),
        );
        for (const draw of draws) draw?.(pass);
        pass.end();
        return image;
      }

      const last: PassDescriptor = {
        ...passFormat,
        layer: 'surfaces',
        keepDepth: Boolean(strokes),
      };
      const first = inFront ? { ...last, keepColor: true, keepDepth: true } : last;
      const clear = settings.view === 'shaded' ? TRANSPARENT : background;
      let image = drawPass({ ...first, clear }, skybox, behind);
      if (makeBackdrop) {
        backdrop = makeBackdrop(encoder, image, size);
        image = drawPass(last, inFront);
      }
      const lines =
        strokes &&
        drawPass({ ...displayFormat(settings), layer: 'overlays', clear: TRANSPARENT }, strokes);
      present(encoder, pane, { surfaces: image, overlays: lines ?? blank }, target);
      device.queue.submit([encoder.finish()]);
    };
  }

  return async (panes, shapes, target) => {
    const drawings: Awaited<ReturnType<typeof plan>>[] = [];
    for (const pane of panes) drawings.push(await plan(pane, shapes, target.format));
    try {
      return await checked(device, 'drawing', () => {
        const texture = target.texture();
        const [{ size }] = panes;
        if (texture.width !== size.width || texture.height !== size.height) return false;
        for (const draw of drawings) draw(texture);
        return true;
      });
    } catch (error) {
      // A texture that failed to allocate would spoil every later image of this size.
      targets.destroy();
      throw error;
    }
  };
}
