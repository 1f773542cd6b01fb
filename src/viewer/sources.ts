// Where scenes come from.
import { BUILT_IN_SCENES, type BuiltInSceneName } from '../formats/scenes/names.js';
import type { Model } from '../jobs/index.js';
import type { Settings } from '../render/settings/settings.js';
import type { Progress } from './ui/notices.js';
import { runTask } from './work/run-task.js';

export interface SceneSource {
  name: string;
  builtIn?: BuiltInSceneName;
  /** The settings that the scene opens with. They last until another scene opens. */
  settings?: Partial<Settings>;
  /** Set if the Bake tab opened it, which then does not take it as a new low mesh. */
  fromBake?: boolean;
  load(progress: Progress): Promise<Model>;
}

const OPENING_SETTINGS: Partial<Record<BuiltInSceneName, Partial<Settings>>> = {
  sheet: { deform: 'wave', camera: [2.2, 0.7, 2.9], light: [-1.5, 2, 3] },
  column: { animation: 'Bend', animatedFrames: 'rebuilt' },
};

export function builtInSource(builtIn: BuiltInSceneName): SceneSource {
  return {
    name: BUILT_IN_SCENES[builtIn],
    builtIn,
    settings: OPENING_SETTINGS[builtIn],
    load: async (progress) => ({ scene: await runTask('loadBuiltIn', builtIn, progress) }),
  };
}

export function loadedSource(model: Model): SceneSource {
  return { name: model.scene.name, load: () => Promise.resolve(model) };
}
