import { resolve } from 'node:path';

const inCorpus = (path) =>
  resolve(process.env.TANGENTRY_CORPUS ?? 'TANGENTRY_CORPUS-is-not-set', path);
const heavy = (path) => inCorpus(`../corpus-extra/heavy/${path}`);

/** `simplify` was tuned on these. */
export const HEAVY = {
  whale: heavy('whale_cranium.glb'),
  saxophone: heavy('saxophone_draco.glb'),
  'tea set': heavy('tea-set/tea_set_01_1k.gltf'),
  ship: heavy('ship/dutch_ship_medium_1k.gltf'),
  car: heavy('car.glb'),
  mannequin: heavy('mannequiny.glb'),
};

/** It was not tuned on these. */
export const HELD_OUT = {
  shoe: inCorpus('gltf/MaterialsVariantsShoe/MaterialsVariantsShoe.gltf'),
  bottle: inCorpus('gltf/WaterBottle/WaterBottle.gltf'),
  flowers: inCorpus('gltf/GlassVaseFlowers.glb'),
};
