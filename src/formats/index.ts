// `tangentry/formats`: from bytes to scenes and images, and back. Start with load-scene.ts, which
// picks a loader, then load-context.ts, which gives each loader its files, warnings and limits.
//
// files/       File sources, and the search for the files that a model names. Start with files.ts.
// gltf/read/   Checks a glTF or GLB and reads it as a scene. Start with load.ts.
// gltf/write/  Writes a scene as a new GLB (write-glb.ts), or patches an existing glTF (edit.ts).
// obj/         Reads OBJ and MTL. Start with load.ts.
// fbx/         Reads FBX 7, with its takes (animation/) and materials (materials/). Start with load.ts.
// ply/, stl/   Read PLY and STL. Start with load.ts.
// polygons/    From those formats' polygons to indexed triangles. Start with mesh.ts, then build.ts.
// images/      Image decoders and encoders. Start with decode-image.ts or encode-image.ts.
// scenes/      The built-in scenes. Start with index.ts.
export * from '../scene/index.js';
export { withTangents, type SceneTangentOptions } from '../tangents/scene-tangents.js';
export { memoryFiles, urlFiles, type FileSource } from './files/files.js';
export { encodeGlb, type EncodeGlbOptions } from './gltf/write/write-glb.js';
export { identify } from './identify.js';
export { decodeImage } from './images/decode-image.js';
export { encodeImage } from './images/encode-image.js';
export type { EncodeImageOptions } from './images/pixels.js';
export { decodePhoto } from './images/photo.js';
export { encodePng, type PngOptions } from './images/png/png-encode.js';
export type { LoadOptions } from './load-context.js';
export { loadScene } from './load-scene.js';
