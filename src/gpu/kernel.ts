/** Must equal WORKGROUP_SIZE in wgsl/common/dispatch.wgsl. */
export const WORKGROUP_SIZE = 64;

/** The default of `maxComputeWorkgroupsPerDimension`. */
const MAX_WORKGROUPS = 65535;

export interface KernelDescriptor {
  label: string;
  code: string;
  /** The buffers of group 0, in binding order. */
  bindings: GPUBufferBindingType[];
  entryPoint?: string;
  constants?: Record<string, number>;
}

/** A compute shader over a list of items, whose resources are all buffers in group 0. */
export interface Kernel {
  readonly label: string;
  bind(buffers: (GPUBuffer | GPUBufferBinding)[]): GPUBindGroup;
  /** Runs at least `count` invocations, numbered by `invocationIndex` in the shader. */
  dispatch(pass: GPUComputePassEncoder, bindGroup: GPUBindGroup, count: number): void;
}

export async function createKernel(
  device: GPUDevice,
  descriptor: KernelDescriptor,
): Promise<Kernel> {
  const { label, code, bindings, entryPoint, constants } = descriptor;
  const layout = device.createBindGroupLayout({
    label,
    entries: bindings.map((type, binding) => ({
      binding,
      visibility: GPUShaderStage.COMPUTE,
      buffer: { type },
    })),
  });
  const pipeline = await device.createComputePipelineAsync({
    label,
    layout: device.createPipelineLayout({ label, bindGroupLayouts: [layout] }),
    compute: { module: device.createShaderModule({ label, code }), entryPoint, constants },
  });
  return {
    label,
    bind: (buffers) =>
      device.createBindGroup({
        label,
        layout,
        entries: buffers.map((buffer, binding) => ({
          binding,
          resource: 'buffer' in buffer ? buffer : { buffer },
        })),
      }),
    dispatch(pass, bindGroup, count) {
      if (count === 0) return;
      const workgroups = Math.ceil(count / WORKGROUP_SIZE);
      const rows = Math.ceil(workgroups / MAX_WORKGROUPS);
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, bindGroup);
      pass.dispatchWorkgroups(Math.ceil(workgroups / rows), rows);
    },
  };
}
