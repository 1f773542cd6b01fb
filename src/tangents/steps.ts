import type { Kernel } from '../gpu/kernel.js';
import type { Probe } from './probe.js';
import type { TangentPass } from './types.js';

/** One dispatch, bound and ready. */
export interface Step {
  kernel: Kernel;
  bindGroup: GPUBindGroup;
  count: number;
}

/** Records `steps` in one compute pass, or in one each where the probe times them. */
export function passOf(steps: Step[], probe: Probe): TangentPass {
  return {
    encode(encoder) {
      let pass: GPUComputePassEncoder | undefined;
      for (const { kernel, bindGroup, count } of steps) {
        const timestampWrites = probe.pass(kernel.label);
        if (!pass || timestampWrites) {
          pass?.end();
          pass = encoder.beginComputePass({ label: 'tangent frames', timestampWrites });
        }
        kernel.dispatch(pass, bindGroup, count);
      }
      pass?.end();
    },
  };
}
