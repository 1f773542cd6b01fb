// Which settings can change the image as it is now. The panel hides the controls of the others.
import { reflectsEnvironment, shadingModel } from '../render/materials/surface-variant.js';
import type { ResolvedSettings, SettingName } from '../render/settings/settings.js';
import { allMaterials } from '../scene/materials/variants.js';
import { scenePrimitives, type Material, type Scene } from '../scene/scene.js';

/** What the rules need to know of the scenes on show. */
export interface Contents {
  materials: Material[];
  hasClips: boolean;
  hasVariants: boolean;
}

export function contentsOf(scenes: Scene[]): Contents {
  const materials = scenes.flatMap(scenePrimitives).flatMap(allMaterials);
  return {
    materials: [...new Set(materials)],
    hasClips: Boolean(scenes[0]?.clips?.length),
    hasVariants: Boolean(scenes[0]?.variants?.length),
  };
}

/** The settings that have no effect, given the others. */
export function irrelevantSettings(
  settings: ResolvedSettings,
  { materials, hasClips, hasVariants }: Contents,
): SettingName[] {
  const { view, relief, skybox, animation, deform } = settings;
  const some = (test: (material: Material, settings: ResolvedSettings) => unknown) =>
    materials.some((material) => test(material, settings));
  const shadedAs = (...models: string[]) =>
    some((material) => models.includes(shadingModel(material, settings) ?? ''));

  const isShaded = view === 'shaded';
  const showsSkybox = isShaded && skybox;
  const usesEnvironment = showsSkybox || some(reflectsEnvironment);
  const usesLight = shadedAs('phong', 'clay', 'pbr');
  const hasHeights = some(({ heightMap }) => heightMap);
  const movesByHeight = hasHeights && /^(parallax|displacement)/.test(relief);
  const bumps = some(
    ({ heightMap, normalMap }) =>
      heightMap && (relief === 'bump' || (relief === 'auto' && !normalMap)),
  );
  const readsNormalMap = (material: Material) =>
    !['bump', 'object-normal-map'].includes(relief) &&
    material.normalMap &&
    !(relief === 'displacement' && material.heightMap);
  const usesNormalMap =
    relief !== 'none' && some((one) => one.clearcoatNormalMap ?? readsNormalMap(one));

  const relevant: Partial<Record<SettingName, boolean>> = {
    errorRange: view === 'tangent-error',
    background: !showsSkybox,
    fov: settings.ortho === undefined,
    light: usesLight || view === 'light-direction' || settings.lightMarker,
    lightPower: usesLight,
    environment: usesEnvironment,
    environmentRotation: usesEnvironment,
    skybox: isShaded,
    skyboxBlur: showsSkybox,
    exposure: isShaded,
    toneMapping: isShaded,
    material: isShaded,
    variant: hasVariants,
    shininess: shadedAs('phong', 'clay'),
    lighting: shadedAs('phong', 'clay'),
    strength: usesNormalMap,
    green: usesNormalMap,
    depth: movesByHeight || bumps,
    midLevel: movesByHeight,
    selfShadow: isShaded && hasHeights && relief === 'parallax-occlusion',
    subdivisions: hasHeights && relief === 'displacement',
    frameLength: settings.frames,
    animation: hasClips,
    time: animation !== undefined || deform !== 'none',
    animatedFrames: animation !== undefined && view !== 'tangent-error',
    staleFrames: deform !== 'none',
  };
  return (Object.keys(relevant) as SettingName[]).filter((name) => !relevant[name]);
}
