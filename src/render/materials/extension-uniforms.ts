import type { StructValue } from '../../gpu/structs.js';
import { extensionFactors } from '../../scene/materials/material-extensions.js';
import type { Material } from '../../scene/scene.js';
import { normalMapAxes } from '../../scene/uv-sets.js';

/** Stands in for an infinite index of refraction, which glTF writes as 0. */
const LARGEST_IOR = 1e6;
/** Keeps the logarithm of a black attenuation colour, and the quotient by a distance of 0, finite. */
const TINY = 1e-20;

/** The Extensions of wgsl/render/materials/material-uniforms.wgsl. */
export function extensionUniforms(material: Material): StructValue {
  const { ior, attenuationColor, attenuationDistance, anisotropyRotation, ...factors } =
    extensionFactors(material);
  const [a, b, c, d] = normalMapAxes(material.anisotropyMap);
  const cos = Math.cos(anisotropyRotation);
  const sin = Math.sin(anisotropyRotation);
  return {
    ...factors,
    ior: ior === 0 ? LARGEST_IOR : Math.max(1, ior),
    absorption: attenuationColor.map(
      (channel) => -Math.log(Math.max(channel, TINY)) / Math.max(attenuationDistance, TINY),
    ),
    anisotropyAxes: [a * cos + c * sin, b * cos + d * sin, c * cos - a * sin, d * cos - b * sin],
    clearcoatNormalAxes: normalMapAxes(material.clearcoatNormalMap),
    clearcoatNormalScale: material.clearcoatNormalScale ?? 1,
    glossiness: material.glossiness ?? 1,
  };
}
