// The protocol between `tangentry view` and the page.
import type { BuiltInSceneName } from '../formats/scenes/names.js';
import type { Model } from '../jobs/index.js';
import type { Bitmap } from '../scene/images/bitmap.js';
import type { View } from './view.js';

/** The name of a <meta> that the command adds to the page. It holds the address of a `Served`. */
export const SERVED_META = 'tangentry-scene';

export interface Served {
  model: Model | BuiltInSceneName;
  view: View;
  panorama?: Bitmap;
}
