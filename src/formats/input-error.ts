/** A fault in a user's file. Its message says where and what: `wall.obj:14: face uses vertex 9…`. */
export class InputError extends Error {
  override readonly name = 'InputError';

  /** @param place The file, with a line number or an element's path where there is one. */
  constructor(place: string, problem: string, options?: ErrorOptions) {
    super(`${place}: ${problem}`, options);
  }
}
