/** Joins lists into one typed array. A lone list that has the type already is not copied. */
export function concatenate<Result extends Uint8Array | Uint32Array | Float32Array>(
  Type: new (length: number) => Result,
  parts: ArrayLike<number>[],
): Result {
  if (parts.length === 1 && parts[0] instanceof Type) return parts[0];
  const result = new Type(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    result.set(part, at);
    at += part.length;
  }
  return result;
}
