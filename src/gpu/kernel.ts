import {
  createGroupLayout,
  createPipelineLayout,
  type Binding,
  type BindingType,
} from './bind-groups.js';
import { assertDeviceAlive } from './errors.js';

/** Must equal WORKGROUP_SIZE in wgsl/common/dispatch.wgsl. */
const WORKGROUP_SIZE = 64;

/** The default of `maxComputeWorkgroupsPerDimension`. */
const MAX_WORKGROUPS = 65535;

export interface KernelDescriptor {
  label: string;
  code: string;
  /** The resources of group 0, in binding order. */
  bindings: BindingType[];
  entryPoint?: string;
  /** Only those that the entry point uses: Safari refuses any other. */
  constants?: Record<string, number>;
}

/** A compute shader over a list of items, whose resources are all in group 0. */
export interface Kernel {
  readonly label: string;
  bind(resources: Binding[]): GPUBindGroup;
  /** Runs at least `count` invocations, numbered by `invocationIndex` in the shader. */
  dispatch(pass: GPUComputePassEncoder, bindGroup: GPUBindGroup, count: number): void;
  /** Runs the workgroups that the first three words of `workgroups` count. */
  dispatchIndirect(
    pass: GPUComputePassEncoder,
    bindGroup: GPUBindGroup,
    workgroups: GPUBuffer,
  ): void;
}

export async function createKernel(
  device: GPUDevice,
  descriptor: KernelDescriptor,
): Promise<Kernel> {
  const { label, code, bindings, entryPoint, constants } = descriptor;
  const group = createGroupLayout(device, label, GPUShaderStage.COMPUTE, bindings);
  const pipeline = await device
    .createComputePipelineAsync({
      label,
      layout: createPipelineLayout(device, label, [group]),
      compute: { module: device.createShaderModule({ label, code }), entryPoint, constants },
    })
    .catch((error: unknown) => {
      assertDeviceAlive(device, label);
      throw error;
    });
  return {
    label,
    bind: (resources) => group.bind(resources),
    dispatch(pass, bindGroup, count) {
      if (count === 0) return;
      const workgroups = Math.ceil(count / WORKGROUP_SIZE);
      const rows = Math.ceil(workgroups / MAX_WORKGROUPS);
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, bindGroup);
      pass.dispatchWorkgroups(Math.ceil(workgroups / rows), rows);
    },
    dispatchIndirect(pass, bindGroup, workgroups) {
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, bindGroup);
      pass.dispatchWorkgroupsIndirect(workgroups, 0);
    },
  };
}
