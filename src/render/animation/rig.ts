// The compute passes that take a mesh from its rest pose to a moment of a clip: morph, then skin.
import keepCode from '../../../wgsl/render/animation/keep-tangents.wgsl';
import skinCode from '../../../wgsl/render/animation/skin.wgsl';
import structs from '../../../wgsl/render/animation/skin.wgsl?structs';
import { createBuffer, writeBuffer } from '../../gpu/buffers.js';
import type { KernelDescriptor } from '../../gpu/kernel.js';
import { packStruct } from '../../gpu/structs.js';
import { sequence } from '../../scene/geometry.js';
import type { Scene } from '../../scene/scene.js';
import type { RenderContext } from '../context.js';
import type { Mesh } from '../geometry/types.js';
import { MORPH_KERNEL, morphSteps } from './morph.js';
import type { RigInput, RigStep } from './types.js';

const SKIN_KERNEL: KernelDescriptor = {
  label: 'skin',
  code: skinCode,
  bindings: [
    'read-only-storage',
    'read-only-storage',
    'read-only-storage',
    'read-only-storage',
    'storage',
  ],
};

const KEEP_KERNEL: KernelDescriptor = {
  label: 'keep tangents',
  code: keepCode,
  bindings: ['read-only-storage', 'storage'],
};

const MATRIX_BYTES = 64;

export interface RigOptions extends Pick<RigInput, 'hasOwnTangents'> {
  /** Copy the carried tangents to where the tangent-error view reads the file's. */
  keepTangents: boolean;
}

function skinSteps({ device, kernels, mesh, remap, node }: RigInput, scene: Scene): RigStep[] {
  const { name, positions, influences } = mesh.primitive;
  const skin = scene.nodes?.[node].skin;
  if (!influences?.length || skin === undefined) return [];
  const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_DST;
  const allocate = (bytes: number) =>
    mesh.owner.add(createBuffer(device, `${name}: skin`, usage, bytes));
  const [joints, weights] = (['joints', 'weights'] as const).map((field) => {
    const { byteLength } = influences[0][field];
    const buffer = allocate(influences.length * byteLength);
    influences.forEach((set, i) => writeBuffer(device, buffer, i * byteLength, set[field]));
    return buffer;
  });
  const jointCount = scene.skins?.[skin].joints.length ?? 0;
  const header = allocate(structs.Skin.size + Math.max(1, jointCount) * MATRIX_BYTES);
  const bindGroup = kernels.skin.bind([header, remap, joints, weights, mesh.buffers.vertices]);
  return [
    (pass, moment) => {
      const values = { setLength: positions.length / 3, jointMatrices: moment.joints(skin) };
      writeBuffer(device, header, 0, packStruct(structs.Skin, values));
      kernels.skin.dispatch(pass, bindGroup, mesh.buffers.vertexCount);
    },
  ];
}

function keepStep({ kernels, mesh: { buffers, extras } }: RigInput): RigStep {
  const bindGroup = kernels.keep.bind([buffers.vertices, extras]);
  return (pass) => kernels.keep.dispatch(pass, bindGroup, buffers.vertexCount);
}

/** Compiles the kernels. The result makes the passes for one mesh of the scene. */
export async function createRigger(
  { device, kernel }: RenderContext,
  scene: Scene,
): Promise<(mesh: Mesh, options: RigOptions) => RigStep> {
  const [morph, skin, keep] = await Promise.all(
    [MORPH_KERNEL, SKIN_KERNEL, KEEP_KERNEL].map(kernel),
  );
  return (mesh, { hasOwnTangents, keepTangents }) => {
    const { remap = sequence(mesh.buffers.vertexCount) } = mesh.buffers;
    const input = {
      device,
      kernels: { morph, skin, keep },
      mesh,
      hasOwnTangents,
      remap: mesh.owner.add(createBuffer(device, 'remap', GPUBufferUsage.STORAGE, remap)),
      node: mesh.part.instances[0].node as number,
    };
    const steps = [...morphSteps(input), ...skinSteps(input, scene)];
    if (keepTangents) steps.push(keepStep(input));
    return (pass, moment) => steps.forEach((step) => step(pass, moment));
  };
}
