// The compute pass that animates vertices for the `deform` setting.
import code from '../../../wgsl/render/geometry/deform.wgsl';
import structs from '../../../wgsl/render/geometry/deform.wgsl?structs';
import { createBuffer, writeBuffer } from '../../gpu/buffers.js';
import type { KernelDescriptor } from '../../gpu/kernel.js';
import { packStruct } from '../../gpu/structs.js';
import type { Bounds } from '../../scene/bounds.js';
import type { VertexModifier, ModifierInput } from './pose.js';

export const DEFORM_KERNEL: KernelDescriptor = {
  label: 'deform',
  code,
  bindings: ['uniform', 'read-only-storage', 'storage'],
};

const PERIOD_SECONDS = 4;

/** The wave moves points along the axis on which the scene is thinnest. */
function waveAxis({ min, max }: Bounds): number[] {
  const sizes = max.map((high, axis) => high - min[axis]);
  const thinnest = sizes.lastIndexOf(Math.min(...sizes));
  return sizes.map((_, axis) => Number(axis === thinnest));
}

export function deformationModifier(
  { device, kernel, part, mesh, owner }: ModifierInput,
  bounds: Bounds,
): VertexModifier {
  const label = `${part.primitive.name}: deformation`;
  const uniforms = owner.add(
    createBuffer(
      device,
      label,
      GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST,
      structs.Deformation.size,
    ),
  );
  const bindGroup = kernel.bind([uniforms, part.placement, mesh.vertices]);
  return (pass, { deform, time }) => {
    const phase = 2 * Math.PI * ((time / PERIOD_SECONDS) % 1);
    const values = { waveAxis: waveAxis(bounds), phase, twist: deform === 'twist' };
    writeBuffer(device, uniforms, 0, packStruct(structs.Deformation, values));
    kernel.dispatch(pass, bindGroup, mesh.vertexCount);
  };
}
