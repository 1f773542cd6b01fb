import { readFileSync } from 'node:fs';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { readContainer, writeGlb } from '../src/formats/gltf/container.js';
import { corpusPath } from './corpus.js';
import { load } from './load.js';

/** A GLB of the corpus without its images, as our scene and as three.js loads it. */
export async function loadBesideThree(name) {
  const bytes = readFileSync(corpusPath(`gltf/${name}.glb`));
  const scene = await load({ 'a.glb': bytes }, { textures: false });
  // three.js needs a DOM for images.
  const { json, binary } = readContainer(bytes, name);
  json.materials = json.materials?.map(({ doubleSided }) => ({ doubleSided }));
  return { scene, theirs: await new GLTFLoader().parseAsync(writeGlb(json, binary).buffer, '') };
}
