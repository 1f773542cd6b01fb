// Draws one image. For each pane: its surfaces, then those that look through them, then its
// overlays, and last the pass that tone-maps and puts these together on the target.
import code from '../../../wgsl/render/lighting/shade.wgsl';
import { createGroupLayout, type BindingType } from '../../gpu/bind-groups.js';
import { checked } from '../../gpu/errors.js';
import type { Resources } from '../../gpu/resources.js';
import type { Pane } from '../camera/panes.js';
import type { RenderContext } from '../context.js';
import { Environments, type EnvironmentBindings } from '../lighting/environment.js';
import { createGlobalsBuffer, parseColor } from '../lighting/globals.js';
import {
  isBlended,
  isToneMapped,
  reflectsEnvironment,
  shadingConstants,
  variantKey,
} from '../materials/surface-variant.js';
import { createBackdropMaker } from './backdrop.js';
import type { Draws } from './draw-list.js';
import type { OverlayShapes } from './overlay-shapes.js';
import { Overlays } from './overlays.js';
import { createPresenter } from './present.js';
import { createSkybox } from './skybox.js';
import { Surfaces } from './surfaces.js';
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

  const blank = environments.unused.table;
  const bindGroup = ({ sampler, cube, table }: EnvironmentBindings, backdrop: GPUTextureView) =>
    context.globals.bind([globals.buffer, sampler, cube, table, backdrop]);
  const plainGroups = new WeakMap<EnvironmentBindings, GPUBindGroup>();

  /** Group 0 with no backdrop. It stays the same object, so the bundles that hold it stay valid. */
  function plainGroupOf(environment: EnvironmentBindings): GPUBindGroup {
    const group = plainGroups.get(environment) ?? bindGroup(environment, blank);
    plainGroups.set(environment, group);
    return group;
  }

  /** Awaits the meshes, pipelines and environment that a pane needs. */
  async function prepare(pane: Pane, shapes: OverlayShapes, targetFormat: GPUTextureFormat) {
    const { model, settings, camera, size } = pane;
    const { meshes, pose } = await model.meshes(settings);
    const materials = meshes.map(({ primitive }) => primitive.material);
    const hasSkybox = settings.skybox && settings.view === 'shaded';
    const mapsSkybox = hasSkybox && settings.toneMapping !== 'none';
    const isLit = hasSkybox || materials.some((one) => reflectsEnvironment(one, settings));
    const passFormat =
      mapsSkybox || materials.some((one) => isToneMapped(one, settings))
        ? radianceFormat(settings, size)
        : displayFormat(settings);
    const { format, sampleCount } = passFormat;

    const [environment, list, skybox, strokes] = await Promise.all([
      isLit ? environments.get(pane.panorama) : environments.unused,
      surfaces.drawList(meshes, String([variantKey(settings), format, sampleCount]), (material) => {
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
    const layers = list.layers(camera, passFormat);
    const [makeBackdrop, present] = await Promise.all([
      layers.inFront && backdropMakerFor(format),
      presenterFor({ from: passFormat, to: targetFormat, hasOverlays: Boolean(strokes) }),
    ]);
    return { ...layers, pose, passFormat, environment, skybox, strokes, makeBackdrop, present };
  }

  /** Returns a synchronous function that draws the pane. */
  async function plan(pane: Pane, shapes: OverlayShapes, targetFormat: GPUTextureFormat) {
    const { model, settings, size } = pane;
    const {
      pose,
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
      pose();
      shapes.place(model.space);
      globals.write(pane);
      targets.resize(size);
      const encoder = device.createCommandEncoder({ label: 'image' });
      let group = plainGroupOf(environment);

      function drawPass(descriptor: PassDescriptor, ...draws: (Draws | undefined)[]) {
        const { pass, image } = targets.beginPass(encoder, descriptor);
        // Refraction may look past the pane's edge.
        if (!descriptor.keepColor) pass.setScissorRect(pane.x, 0, pane.width, size.height);
        pass.setBindGroup(0, group);
        for (const draw of draws) draw?.(pass, group);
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
        group = bindGroup(environment, makeBackdrop(encoder, image, size));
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
