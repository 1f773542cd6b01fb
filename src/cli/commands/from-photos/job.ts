import { createTileSolver, type PhotoTile, type TileSolver } from '../../../maps/photos/solver.js';
import type { JobContext } from '../../browser/runner.js';

/** The job runs many times, always on the same device. */
let solver: TileSolver | undefined;

export default function fromPhotosJob(tiles: PhotoTile[], { device }: JobContext) {
  return (solver ??= createTileSolver(device))(tiles);
}
