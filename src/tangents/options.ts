import type { TangentMethod, TangentOptions } from './types.js';

/** In the order of the constants in wgsl/tangents/fan-tangent.wgsl. */
export const TANGENT_METHODS: readonly TangentMethod[] = ['mikktspace', 'summed', 'averaged'];
const UV_ORIGINS = ['top-left', 'bottom-left'];

export function resolveOptions({
  method = 'mikktspace',
  uvOrigin = 'top-left',
}: TangentOptions): Required<TangentOptions> {
  assertOneOf('method', method, TANGENT_METHODS);
  assertOneOf('uvOrigin', uvOrigin, UV_ORIGINS);
  return { method, uvOrigin };
}

function assertOneOf(name: string, value: string, choices: readonly string[]): void {
  if (choices.includes(value)) return;
  throw new RangeError(
    `options.${name} is ${JSON.stringify(value)}, but must be one of: ${choices.join(', ')}`,
  );
}
