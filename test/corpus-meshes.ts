import { readdirSync } from 'node:fs';
import { diskFiles, portablePath } from '../src/cli/io/disk-files.js';
import { loadScene } from '../src/formats/load-scene.js';
import { lazy } from '../src/scene/cache.js';
import { scenePrimitives } from '../src/scene/scene.js';
import { tangentGeometry } from '../src/scene/uv-sets.js';
import { corpusPath } from './corpus.js';

/** The peers take triangles alone, so quads are left unmarked. */
const asTriangles = (primitive) => tangentGeometry({ ...primitive, quads: undefined });

/** Each glTF and OBJ model of the corpus that has UVs, with those of its primitives that do. */
export async function corpusModels() {
  const models = [];
  for (const name of readdirSync(corpusPath(), { recursive: true }).map(String).sort()) {
    if (!/\.(glb|gltf|obj)$/.test(name)) continue;
    const path = corpusPath(name);
    const scene = await loadScene(portablePath(path), diskFiles(path), { textures: false });
    const mapped = scenePrimitives(scene).filter((primitive) => primitive.uvSets.length > 0);
    if (mapped.length > 0) models.push({ name: scene.name, geometries: mapped.map(asTriangles) });
  }
  return models;
}

export const corpusGeometries = lazy(async () =>
  (await corpusModels()).flatMap((model) => model.geometries),
);
