/** A fault in a user's file. Its message says where and what: `wall.obj:14: face uses vertex 9…`. */
export class InputError extends Error {
  override readonly name = 'InputError';

  /** @param place The file, with a line number or an element's path where there is one. */
  constructor(place: string, problem: string, options?: ErrorOptions) {
    super(`${place}: ${problem}`, options);
  }
}

/** The message of anything thrown. Emscripten throws values that are not errors. */
export function reasonOf(error: unknown): string {
  return (error as Partial<Error> | undefined)?.message ?? String(error);
}

/** Text from a file, in quotes and short enough for a message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

/** The first few of some names, in quotes, and a count of the rest. */
export function listQuoted(names: string[]): string {
  const shown = names.slice(0, 8).map(quote).join(', ');
  return names.length > 8 ? `${shown} and ${names.length - 8} more` : shown;
}

/** Runs `work`, and turns an error that names no place into an `InputError` at `place`. */
export function locate<T>(place: string, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    throw cause instanceof InputError ? cause : new InputError(place, reasonOf(cause), { cause });
  }
}
