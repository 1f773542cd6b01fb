// The side of each view, in pixels. Apart from views.ts, so that `--help` loads no geometry code.

export const DEFAULT_VIEW_SIZE = 256;
/** At this size, one model's samples take 600 MB. */
export const MAX_VIEW_SIZE = 1024;

export function checkViewSize(size: number): void {
  if (!(Number.isInteger(size) && size >= 1 && size <= MAX_VIEW_SIZE))
    throw new RangeError(`size must be a whole number from 1 to ${MAX_VIEW_SIZE}`);
}
