// What `check` was asked to look at, and how.
import type { GreenConvention } from '../../../check/finding.js';
import { openModel } from '../../../formats/gltf/write/edit.js';
import { HEAD_BYTES, isGltf, modelFormat } from '../../../formats/model-format.js';
import { diskFiles, portablePath } from '../../io/disk-files.js';
import { readInput } from '../../io/input.js';
import type { MeshFlags } from '../../io/map-input.js';

export interface CheckFlags extends MeshFlags {
  green: GreenConvention;
  json?: boolean;
  fix?: boolean;
  output?: string;
}

/** A file that was checked. `mesh` and `material` are for a map. */
export interface Subject extends MeshFlags {
  path: string;
  /** A `converted` model is not glTF. An `unpatchable` one is, but cannot be saved without loss. */
  kind: 'map' | 'gltf' | 'converted' | 'unpatchable';
  green: GreenConvention;
}

export function subjectOf(path: string, kind: Subject['kind'], flags: CheckFlags): Subject {
  const { mesh, material, root, green } = flags;
  return { path, kind, root, green, ...(kind === 'map' && { mesh, material }) };
}

export async function modelKind(path: string, root?: string): Promise<Subject['kind']> {
  if (!isGltf(modelFormat(await readInput(path, HEAD_BYTES)))) return 'converted';
  return openModel(portablePath(path), diskFiles(path, root)).then(
    () => 'gltf',
    () => 'unpatchable',
  );
}
