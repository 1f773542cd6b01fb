// Opens dropped or picked files: as models, as files that the last model lacked, as a panorama
// or as maps.
import { foldCase } from '../formats/files/find-file.js';
import { fileName } from '../formats/files/paths.js';
import { MAP_SLOTS } from '../render/materials/with-map.js';
import { namedMaps } from './guess-slot.js';
import { groupTiles, type MapFiles } from './map-files.js';
import { imagesIn, tryMaps } from './maps.js';
import { usePanorama } from './panorama.js';
import type { Session } from './session.js';
import { Signal } from './signal.js';
import type { SceneSource } from './sources.js';
import type { Files } from './ui/files.js';
import { Activity, clearErrors, showNote } from './ui/notices.js';
import { runTask } from './work/run-task.js';

interface Attempt {
  path: string;
  files: Files;
  /** The paths of files that the model names, and that were missing or damaged. */
  neededFiles: string[];
}

function isNeeded(path: string, { neededFiles }: Attempt): boolean {
  const name = foldCase(fileName(path));
  return neededFiles.some((needed) => foldCase(fileName(needed)) === name);
}

export class Opener {
  /** The models to choose from, after several were opened at once. */
  readonly models = new Signal<SceneSource[]>([]);
  readonly #session: Session;
  readonly #sorting = new Activity();
  #last?: Attempt;

  constructor(session: Session) {
    this.#session = session;
  }

  async open(files: Files): Promise<void> {
    clearErrors();
    await this.#sorting.run('Reading the files', async (progress) => {
      if (files.size === 0) throw new Error('That folder holds no files.');
      const { models, images } = await runTask('sortFiles', files, progress);
      // An EXR that comes with a model is more likely one of its maps.
      const pattern = models.length > 0 ? /\.hdr$/i : /\.(hdr|exr)$/i;
      const floats = images.filter(({ name }) => pattern.test(name));
      // Among many such files, a panorama is not worth decoding them all for.
      const panorama = floats.length === 1 && (await runTask('tryPanorama', floats[0], progress));
      if (panorama) usePanorama(this.#session, panorama);
      if (panorama && files.size === 1) return;
      const maps = images.filter((file) => !panorama || file !== floats[0]);
      void this.#route(files, models, groupTiles(maps));
    });
  }

  #route(files: Files, models: string[], images: MapFiles[]): Promise<void> {
    const paths = [...files.keys()];
    const last = this.#last;
    if (models.length > 0) return this.#openModels(models, files, images);
    if (last && paths.some((path) => isNeeded(path, last))) {
      return this.#openModels([last.path], new Map([...last.files, ...files]));
    }
    // An unknown file goes to the model loader, whose error says what it is.
    if (images.length === 0) return this.#openModels(paths.slice(0, 1), files);
    // A set of textures also holds kinds that have no slot, such as roughness.
    const named = namedMaps(images);
    return tryMaps(this.#session, named.length > 0 ? named : images.slice(0, MAP_SLOTS.length));
  }

  async #openModels(paths: string[], files: Files, images: MapFiles[] = []): Promise<void> {
    const namesDiffer = new Set(paths.map(fileName)).size === paths.length;
    const sources = paths.map((path) =>
      this.#source(namesDiffer ? fileName(path) : path, path, files),
    );
    await this.#session.open(sources[0]);
    if (sources.length > 1) {
      this.models.value = sources;
      return showNote(`There are ${sources.length} models. Choose among them at the top.`);
    }
    // Maps that came with a bare model are meant for it.
    const shown = this.#session.shown.value;
    const bare =
      shown?.source === sources[0] &&
      MAP_SLOTS.every((slot) => imagesIn(shown.scene, slot).length === 0);
    const maps = namedMaps(images);
    if (bare && maps.length > 0) await tryMaps(this.#session, maps);
  }

  #source(name: string, path: string, files: Files): SceneSource {
    return {
      name,
      load: async (progress) => {
        const outcome = await runTask('tryLoadModel', { path, files }, progress);
        this.#last = { path, files, neededFiles: outcome.neededFiles };
        if ('error' in outcome) throw new Error(outcome.error);
        return outcome.model;
      },
    };
  }
}
