// Finds the MTL files that an OBJ names, and the materials in them.
import { InputError, quote } from '../../scene/input-error.js';
import type { Material, Primitive } from '../../scene/scene.js';
import type { FoundFile } from '../files/find-file.js';
import { fileName } from '../files/paths.js';
import { LIMITS } from '../limits.js';
import type { LoadContext } from '../load-context.js';
import type { Advance } from '../polygons/steps.js';
import { tileSplitter, type TileSplitter } from '../tile-splitter.js';
import { ReferencedFileError, referencedFileOf } from '../warnings.js';
import { restate } from './dialects.js';
import { hasTiledMaps, MaterialBuilder, plainMaterial } from './material.js';
import { parseMtl, unquote } from './mtl.js';

/** `mtllib` separates names by spaces, yet names hold spaces too. So each ends at its `.mtl`. */
function splitNames(statement: string): string[] {
  return statement
    .replace(/\s#(\s.*)?$/, '')
    .split(/(?<=\.mtl"?)\s+/i)
    .map((name) => unquote(name.trim()))
    .filter(Boolean);
}

/** Falls back to the MTL named like the OBJ: renaming both files leaves `mtllib` out of date. */
async function findLibrary(
  name: string,
  isOnly: boolean,
  context: LoadContext,
): Promise<FoundFile> {
  try {
    return await context.find(name);
  } catch (error) {
    if (!isOnly || !(error instanceof InputError)) throw error;
    const namesake = fileName(context.path).replace(/(\.[^.]*)?$/, '.mtl');
    const found = await context.find(namesake).catch(() => Promise.reject(error));
    const message = `${error.message}; ${namesake} was used instead`;
    context.warn('file-substituted', message, { file: referencedFileOf(error) });
    return found;
  }
}

/** A name as it is compared: the two files may differ in case, spaces and Unicode form. */
const loosely = (name: string) =>
  name
    .normalize('NFC')
    .toLowerCase()
    .replace(/[\s_]+/g, '_');

/** Every material of the libraries, and whether all of them could be read. */
async function readLibraries(statements: string[], context: LoadContext) {
  const names = [...new Set(statements.flatMap(splitNames))];
  if (names.length > LIMITS.mtlFiles)
    throw new InputError(context.path, `it names more than ${LIMITS.mtlFiles} MTL files`);
  const libraries = [];
  for (const name of names) {
    const read = async () => {
      const { bytes, path } = await findLibrary(name, names.length === 1, context);
      if (bytes.length > LIMITS.mtlBytes)
        throw new ReferencedFileError(path, new InputError(path, 'the limit for an MTL is 64 MiB'));
      return parseMtl(bytes, path, (message, place) =>
        context.warn('statement-skipped', message, { place, file: path }),
      );
    };
    libraries.push(await context.optional('mtl-unreadable', read));
  }
  return {
    defined: libraries.flatMap((library) => library ?? []),
    isComplete: libraries.every(Boolean),
  };
}

/** Gives geometry the material of that name. One with UDIM maps makes a primitive for each tile. */
export type AssignMaterial = (
  geometry: Omit<Primitive, 'material'>,
  name: string,
) => Promise<Primitive[]>;

/** Reads the materials of `names`. One that cannot be found is plain, with a warning. */
export async function loadMaterials(
  statements: string[],
  names: string[],
  context: LoadContext,
  advance: Advance,
): Promise<AssignMaterial> {
  const { defined, isComplete } = await readLibraries(statements, context);
  // The first definition of a name wins, as the format says.
  const byName = new Map(defined.toReversed().map((source) => [source.name, source]));
  const byLooseName = new Map(defined.toReversed().map((source) => [loosely(source.name), source]));
  // Scanners name a library of one material and never say `usemtl`.
  if (defined.length === 1 && names.length === 1) byName.set('', defined[0]);

  const builder = new MaterialBuilder(context);
  const materials = new Map<string, Material>();
  const splitters = new Map<string, TileSplitter>();
  for (const name of names) {
    await advance(materials.size / names.length);
    const written = byName.get(name) ?? byLooseName.get(loosely(name));
    const source =
      written &&
      restate(written, (message) =>
        context.warn('statement-skipped', message, { place: written.path }),
      );
    // Blender writes "(null)" or "None" for faces with no material.
    if (!source && isComplete && !/^(|\(null\)|None)$/.test(name))
      context.warn('material-undefined', `no MTL file defines the material ${quote(name)}`);
    materials.set(name, source ? await builder.build(source) : plainMaterial(name || 'default'));
    if (source && context.wantsTextures && hasTiledMaps(source))
      splitters.set(
        name,
        tileSplitter((tile) => builder.build(source, tile), context),
      );
  }
  if ([...materials.values()].every(({ diffuse }) => diffuse[3] === 0))
    context.warn('statement-skipped', 'every material has "d 0", which makes the model invisible');
  return async (geometry, name) => {
    const whole = { ...geometry, material: materials.get(name) as Material };
    return splitters.get(name)?.(whole) ?? [whole];
  };
}
