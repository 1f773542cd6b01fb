// The scene model: plain data and the arithmetic on it, shared by every other folder. It knows no
// file format's syntax and no GPU. Start with scene.ts for the types, then edit.ts for changed
// copies, and inventory.ts for what a change has lost. The other files are small helpers.
//
// animation/  Nodes, skins, morph targets and clips, and posing on the CPU. Start with pose.ts.
// images/     Bitmaps, and how colours, normals and heights are stored in them. Start with bitmap.ts.
// materials/  The table of texture slots (material-slots.ts), glTF's extensions and variants.
// udim/       The numbers and names of UDIM tiles, and splitting a primitive by tile.
//
// These are the public names, which `tangentry/formats` exports. Code inside the package imports
// each file directly, so that a bundle takes only what it uses.
export type { Bitmap } from './images/bitmap.js';
export { InputError } from './input-error.js';
export { asNormalMap } from './images/normal-maps.js';
export { createMaterial, createScene, createSlot } from './scene.js';
export type { Instance, Material, Primitive, Scene, TextureSlot } from './scene.js';
