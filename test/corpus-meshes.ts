import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { diskFiles, portablePath } from '../src/cli/io/disk-files.js';
import { loadScene } from '../src/formats/load-scene.js';
import { restPrimitive } from '../src/scene/animation/pose.js';
import { cached } from '../src/scene/cache.js';
import { scenePrimitives } from '../src/scene/scene.js';
import { tangentGeometry } from '../src/scene/uv-sets.js';
import { corpusPath, hasCorpus } from './corpus.js';

/** The peers take triangles alone, so quads are left unmarked. */
const asTriangles = (primitive) => tangentGeometry({ ...primitive, quads: undefined });

/** Whether the folder of further files lies beside the corpus. */
export const hasExtraCorpus = hasCorpus && existsSync(corpusPath('../corpus-extra'));

/** Each glTF and OBJ model in a folder of the corpus that has UVs, with its primitives that do. */
export async function corpusModels(folder = '') {
  const models = [];
  for (const name of readdirSync(corpusPath(folder), { recursive: true }).map(String).sort()) {
    if (!/\.(glb|gltf|obj)$/.test(name)) continue;
    const path = join(corpusPath(folder), name);
    const scene = await loadScene(portablePath(path), diskFiles(path), { textures: false });
    const mapped = scenePrimitives(scene).filter((primitive) => primitive.uvSets.length > 0);
    const atRest = mapped
      .map(restPrimitive)
      .filter((rest, i) => rest.positions !== mapped[i].positions);
    if (mapped.length > 0) {
      models.push({
        name: scene.name,
        geometries: mapped.map(asTriangles),
        atRest: atRest.map(asTriangles),
      });
    }
  }
  return models;
}

const geometriesIn = cached(async (folder) =>
  (await corpusModels(folder)).flatMap(({ geometries, atRest }) => [...geometries, ...atRest]),
);

/** Those primitives as they are posed, and the rest poses of the rigged ones. */
export const corpusGeometries = (folder = '') => geometriesIn(folder);
