import { resolve } from 'node:path';

const root = process.env.TANGENTRY_CORPUS;

/** False when TANGENTRY_CORPUS is unset; tests that read real files then skip. */
export const hasCorpus = Boolean(root);

/** The path of a corpus file, such as `corpusPath('gltf/Fox.glb')`. */
export const corpusPath = (name = '') => resolve(root ?? 'TANGENTRY_CORPUS-is-not-set', name);
