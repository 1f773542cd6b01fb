// What becomes of the files that the user drops or picks.
import { fileName } from '../formats/paths.js';
import { withMap, type MapSlot } from '../render/with-map.js';
import { Cell } from './cell.js';
import type { Session } from './session.js';
import { fileSource, type SceneSource } from './sources.js';
import type { Files } from './ui/files.js';
import { Activity, clearErrors, messageOf, showNote } from './ui/notices.js';
import { runTask } from './work/run-task.js';

/** Puts images on every material: in `slot`, or each in the slot that suits it. */
export function tryMaps(session: Session, files: File[], slot?: MapSlot): Promise<void> {
  return session.edit(
    `Opening ${files.map(({ name }) => name).join(', ')}`,
    async (scene, progress) => {
      const uses: string[] = [];
      for (const file of files) {
        const map = await runTask('loadMap', { file, slot }, progress);
        scene = withMap(scene, map.slot, map.image);
        uses.push(`${file.name} is now the ${map.slot} map.`);
      }
      if (!slot) showNote(uses.join('\n'));
      return scene;
    },
  );
}

export class Opener {
  /** The models among the last files that held any. */
  readonly models = new Cell<SceneSource[]>([]);
  readonly #session: Session;
  readonly #sorting = new Activity();
  /** The last model tried, and what its loader had to say, which names any file that it missed. */
  #last?: { path: string; files: Files; complaints: string };

  constructor(session: Session) {
    this.#session = session;
  }

  async open(files: Files): Promise<void> {
    clearErrors();
    await this.#sorting.run('Reading the files', async (progress) => {
      const { models, images } = await runTask('sortFiles', files, progress);
      if (models.length > 0) void this.#openModels(models, files);
      else if (this.#last && this.#wereMissed(files))
        void this.#openModels([this.#last.path], new Map([...this.#last.files, ...files]));
      else if (images.length > 0)
        void tryMaps(
          this.#session,
          images.flatMap((path) => files.get(path) ?? []),
        );
      else if (files.size === 0) throw new Error('That folder holds no files.');
      // The loader knows best what is wrong with a file.
      else if (files.size === 1) void this.#openModels([...files.keys()], files);
      else
        throw new Error(
          `None of these ${files.size} files is a glTF, GLB or OBJ model, or an image.`,
        );
    });
  }

  #wereMissed(files: Files): boolean {
    return [...files.keys()].some((path) =>
      this.#last?.complaints.toLowerCase().includes(fileName(path).toLowerCase()),
    );
  }

  async #openModels(paths: string[], files: Files): Promise<void> {
    const sources = paths.map((path) => this.#remembering(path, files));
    await this.#session.open(sources[0]);
    if (sources.length === 1 && this.#session.shown.value?.source !== sources[0]) return;
    this.models.value = sources;
    if (sources.length > 1)
      showNote(`There are ${sources.length} models. Choose among them at the top.`);
  }

  #remembering(path: string, files: Files): SceneSource {
    const source = fileSource(path, files);
    const remember = (complaints: string) => (this.#last = { path, files, complaints });
    return {
      ...source,
      async load(progress) {
        try {
          const scene = await source.load(progress);
          remember(scene.warnings.join('\n'));
          return scene;
        } catch (error) {
          remember(messageOf(error));
          throw error;
        }
      },
    };
  }
}
