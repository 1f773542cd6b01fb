/** For a promise that is awaited later, or never if something else fails first: no unhandled rejection. */
export function awaitLater<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => undefined);
  return promise;
}
