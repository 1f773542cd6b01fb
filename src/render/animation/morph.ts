// The compute pass that adds morph targets to a mesh's attributes.
import code from '../../../wgsl/render/animation/morph.wgsl';
import structs from '../../../wgsl/render/animation/morph.wgsl?structs';
import type { Binding } from '../../gpu/bind-groups.js';
import { createBuffer, maxBindingBytes, writeBuffer } from '../../gpu/buffers.js';
import type { KernelDescriptor } from '../../gpu/kernel.js';
import { packStruct } from '../../gpu/structs.js';
import { VERTEX_FLOATS, VERTEX_OFFSETS } from '../../gpu/vertex-layout.js';
import type { MorphTarget } from '../../scene/animation/morph.js';
import { usedUvSets } from '../../scene/uv-sets.js';
import { EXTRA_FLOATS, EXTRA_OFFSETS } from '../geometry/extra-attributes.js';
import type { RigInput, RigStep } from './types.js';

export const MORPH_KERNEL: KernelDescriptor = {
  label: 'morph',
  code,
  bindings: ['read-only-storage', 'read-only-storage', 'read-only-storage', 'storage'],
};

/** An attribute that targets may displace. Its place is in floats. */
interface Attribute {
  deltasOf: (target: MorphTarget) => Float32Array | undefined;
  buffer: Binding;
  stride: number;
  offset: number;
  size: number;
}

function attributesOf({ mesh, hasOwnTangents }: RigInput): Attribute[] {
  const [first, ...others] = usedUvSets(mesh.primitive.material);
  const inVertices = (name: keyof typeof VERTEX_OFFSETS, size: number) => ({
    buffer: mesh.buffers.vertices,
    stride: VERTEX_FLOATS,
    offset: VERTEX_OFFSETS[name] / 4,
    size,
  });
  const inExtras = (offset: number, size: number) => ({
    buffer: mesh.extras,
    stride: EXTRA_FLOATS,
    offset,
    size,
  });
  return [
    { deltasOf: (target) => target.positions, ...inVertices('position', 3) },
    { deltasOf: (target) => target.normals, ...inVertices('normal', 3) },
    {
      deltasOf: (target) => (hasOwnTangents ? target.tangents : undefined),
      ...inVertices('tangent', 3),
    },
    { deltasOf: (target) => target.uvSets?.[first], ...inVertices('uv', 2) },
    { deltasOf: (target) => target.colors, ...inExtras(EXTRA_OFFSETS.color, 4) },
    ...others.map((set, i) => ({
      deltasOf: (target: MorphTarget) => target.uvSets?.[set],
      ...inExtras(EXTRA_OFFSETS.otherUvs + 2 * i, 2),
    })),
  ];
}

/** One dispatch, for some of the targets of one attribute. */
function morphStep(
  { device, kernels, mesh, remap, node }: RigInput,
  { buffer, stride, offset, size }: Attribute,
  targets: { index: number; deltas: Float32Array }[],
): RigStep {
  const { vertexCount } = mesh.buffers;
  const { length, byteLength } = targets[0].deltas;
  const allocate = (bytes: number) =>
    mesh.owner.add(
      createBuffer(
        device,
        `${mesh.primitive.name}: morph`,
        GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_DST,
        bytes,
      ),
    );
  const header = allocate(structs.Morph.size + targets.length * structs.Target.size);
  const allDeltas = allocate(targets.length * byteLength);
  targets.forEach(({ deltas }, i) => writeBuffer(device, allDeltas, i * byteLength, deltas));
  const bindGroup = kernels.morph.bind([header, remap, allDeltas, buffer]);

  return (pass, { nodes }) => {
    const active = targets
      .map(({ index }, i) => ({ start: i * length, weight: nodes[node].weights?.[index] ?? 0 }))
      .filter(({ weight }) => weight !== 0);
    if (active.length === 0) return;
    const values = {
      stride,
      offset,
      size,
      vertexCount,
      targetCount: active.length,
      targets: active,
    };
    writeBuffer(device, header, 0, packStruct(structs.Morph, values));
    kernels.morph.dispatch(pass, bindGroup, vertexCount);
  };
}

/** Targets add up, so those that do not fit in one binding get another dispatch. */
export function morphSteps(input: RigInput): RigStep[] {
  const { morphTargets = [] } = input.mesh.primitive;
  return attributesOf(input).flatMap((attribute) => {
    const targets = morphTargets.flatMap((target, index) => {
      const deltas = attribute.deltasOf(target);
      return deltas ? { index, deltas } : [];
    });
    const steps = [];
    while (targets.length > 0) {
      const most = Math.floor(maxBindingBytes(input.device) / targets[0].deltas.byteLength);
      steps.push(morphStep(input, attribute, targets.splice(0, Math.max(1, most))));
    }
    return steps;
  });
}
