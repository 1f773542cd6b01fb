// What `tangentry view` and the page agree on.
import type { Scene } from '../formats/scene.js';
import type { BuiltInSceneName } from '../formats/scenes/names.js';
import type { View } from './view.js';

/** The name of a <meta> that the command adds to the page. It holds the address of a `Served`. */
export const SERVED_META = 'tangentry-scene';

export interface Served {
  scene: Scene | BuiltInSceneName;
  view: View;
}
