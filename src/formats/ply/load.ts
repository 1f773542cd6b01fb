import { formatCount } from '../../scene/format-number.js';
import { InputError } from '../../scene/input-error.js';
import type { Material } from '../../scene/scene.js';
import { fileStem } from '../files/paths.js';
import { narrowText } from '../files/text.js';
import type { LoadContext, SceneContent } from '../load-context.js';
import { MaterialBuilder, plainMaterial } from '../obj/material.js';
import { placeAt, PrimitiveBuilder } from '../polygons/build.js';
import { groupFaces } from '../polygons/mesh.js';
import { completeNormals, smoothEverywhere } from '../polygons/normals.js';
import { triangulateFaces } from '../polygons/triangulate.js';
import { readAttributes, readPolygons, WANTED } from './attributes.js';
import { parseHeader, type Header } from './header.js';
import { readTables } from './tables.js';

/** Refuses a point cloud, or too many faces, before the body is read. */
function checkFaces({ elements }: Header, context: LoadContext): void {
  const countOf = (element: string) => elements.find(({ name }) => name === element)?.count ?? 0;
  context.checkLimit('triangles', countOf('face'));
  if (countOf('edge') > 0) context.warn('geometry-skipped', 'loose edges were skipped');
  if (countOf('material') > 0)
    context.warn('statement-skipped', 'its material elements are not read');
  if (countOf('face') + countOf('tristrips') > 0) return;
  if (countOf('vertex') === 0) throw new InputError(context.path, 'it has no faces');
  const cloud = `this is a point cloud, with ${formatCount(countOf('vertex'))} points and no faces`;
  throw new InputError(context.path, `${cloud}; reconstruct a surface first, as MeshLab can`);
}

function texturedMaterial(file: string, builder: MaterialBuilder, path: string): Promise<Material> {
  const maps = new Map([['map_kd', { file, options: new Map<string, string[]>() }]]);
  return builder.build({ name: fileStem(file), path, numbers: new Map(), maps });
}

export async function loadContent(file: Uint8Array, context: LoadContext): Promise<SceneContent> {
  const { path } = context;
  const bytes = narrowText(file);
  const header = parseHeader(bytes, path);
  checkFaces(header, context);
  const tables = await readTables(bytes, header, WANTED, context, context.stage(0, 0.5));
  const mesh = readPolygons(tables, path);
  const triangles = await triangulateFaces(mesh, context, context.stage(0.5, 0.55));
  const { textureNumbers, ...written } = readAttributes(mesh, tables, context);
  const smoothing = () => smoothEverywhere(mesh);
  const advance = context.stage(0.55, 0.75);
  const normals = await completeNormals(mesh, triangles, written.normals, smoothing, advance);

  const textures = written.uvSets.length > 0 ? header.textures : [];
  const groups = groupFaces(mesh, (face) => {
    const number = textureNumbers?.[face] ?? 0;
    return number in textures ? number : -1;
  });
  const builder = new PrimitiveBuilder(mesh, triangles, context, context.stage(0.75, 0.95));
  const attributes = { ...written, normals };
  const { origin, parts } = await builder.build(
    [...groups.values()].map((faces) => ({ faces, attributes })),
  );

  const materials = new MaterialBuilder(context);
  const instances = [];
  for (const [i, number] of [...groups.keys()].entries()) {
    const { geometry } = parts[i];
    if (geometry.indices.length === 0) continue;
    const material =
      number < 0
        ? plainMaterial('default')
        : await texturedMaterial(textures[number], materials, path);
    // Beside a texture, colours are a coarse copy of it or a placeholder, and would only darken it.
    if (material.diffuseMap) geometry.colors = undefined;
    if (geometry.colors) material.diffuse = [1, 1, 1, 1];
    instances.push(placeAt(origin, { name: fileStem(path), ...geometry, material }));
  }
  if (instances.length === 0) throw new InputError(path, 'it has no faces');
  const hasLostColors = written.colors && instances.some(({ primitive }) => !primitive.colors);
  return {
    instances,
    ...(hasLostColors && { unread: ['vertex colours, which its texture replaces'] }),
  };
}
