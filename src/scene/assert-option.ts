/** Throws a RangeError that names an option and what it must be, unless it is valid. */
export function assertOption(
  name: string,
  value: unknown,
  isValid: boolean,
  expected: string,
): void {
  if (!isValid) throw new RangeError(`${name} must be ${expected}, not ${String(value)}`);
}
