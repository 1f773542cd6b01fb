/** Throws a RangeError that names any option that has none of its allowed values. */
export function assertChoices<Options extends object>(
  options: Options,
  choices: { [Name in keyof Options]?: readonly Options[Name][] },
): void {
  for (const [name, allowed] of Object.entries(choices) as [keyof Options, unknown[]][]) {
    const value = options[name];
    if (value === undefined || allowed.includes(value)) continue;
    throw new RangeError(
      `${String(name)} must be one of ${allowed.join(', ')}, not ${String(value)}`,
    );
  }
}
