import type { Model } from '../jobs/index.js';
import { unknownNames } from '../render/settings/named-parts.js';
import type { Settings } from '../render/settings/settings.js';
import type { Bitmap } from '../scene/images/bitmap.js';
import { quote } from '../scene/input-error.js';
import type { Scene } from '../scene/scene.js';
import { Signal } from './signal.js';
import type { SceneSource } from './sources.js';
import type { Gpu } from './stage/gpu.js';
import { Stage } from './stage/stage.js';
import { Activity, clearErrors, showError, showNote, type Progress } from './ui/notices.js';
import { DEFAULT_VIEW, forAnotherModel, omit, withSettings, type Side, type View } from './view.js';

export interface Shown {
  source: SceneSource;
  /** As it was loaded. */
  original: Scene;
  /** With the maps that the user has put on it since. */
  scene: Scene;
  file?: Model['file'];
}

/** What is on show, as the plain data that a job takes. */
export const modelOf = ({ scene, file }: Shown): Model => ({ scene, file });

/** Another scene on the right of the split. */
export interface Counterpart {
  scene: Scene;
  labels: Record<Side, string>;
}

/** The view without any clip or variant that the scene lacks, as a link may name. */
function fitted(view: View, scene: Scene): View {
  const known = (settings: Partial<Settings>) => {
    const unknown = unknownNames(scene, settings);
    for (const name of unknown)
      showNote(`${scene.name} has no ${name} ${quote(String(settings[name]))}.`);
    return omit(settings, unknown);
  };
  return { ...view, settings: known(view.settings), compare: view.compare && known(view.compare) };
}

/** What the page shows, and the ways to change it. Panels watch its signals. */
export class Session {
  readonly view = new Signal(DEFAULT_VIEW);
  readonly shown = new Signal<Shown | undefined>(undefined);
  readonly counterpart = new Signal<Counterpart | undefined>(undefined);
  /** What lights the scene, in place of the studio. It stays when another scene opens. */
  readonly panorama = new Signal<Bitmap | undefined>(undefined);
  /** The side that the settings panel edits. */
  readonly side = new Signal<Side>('A');
  readonly stage: Stage;
  /** The view that a link holds for a model which the user has yet to open. */
  awaited?: { model: string; view: View };
  readonly #loading = new Activity();
  /** The last load or edit to be asked for. */
  #turn = Promise.resolve();
  /** Cancels queued edits when another scene opens. */
  #edits = new AbortController();

  constructor(canvas: HTMLCanvasElement, gpu: Gpu) {
    this.stage = new Stage(canvas, gpu, this.view, this.panorama);
    this.view.watch(({ compare }) => {
      if (compare) return;
      this.side.value = 'A';
      this.#dropCounterpart();
    });
  }

  setView(view: View): void {
    const shown = this.shown.value;
    this.view.value = shown ? fitted(view, shown.scene) : view;
  }

  change(changes: Partial<Settings>, side?: Side): void {
    this.view.value = withSettings(this.view.value, changes, side);
  }

  /** Splits the image, with these settings on the right. Without settings, ends the split. */
  compare(differences?: Partial<Settings>): void {
    this.view.value = { ...this.view.value, compare: differences };
  }

  async compareWith(counterpart: Counterpart, differences: Partial<Settings> = {}): Promise<void> {
    await this.stage.setOtherScene(counterpart.scene);
    this.compare(differences);
    this.counterpart.value = counterpart;
  }

  /** Loads and shows a scene. If that fails or is cancelled, the page stays as it was. */
  open(source: SceneSource, view?: View): Promise<void> {
    clearErrors();
    this.#edits.abort();
    this.#edits = new AbortController();
    return (this.#turn = this.#loading.run(`Opening ${source.name}`, async (progress) => {
      const { scene, file } = await source.load(progress);
      progress.signal.throwIfAborted();
      await this.#show({ source, original: scene, scene, file }, view ?? this.#viewFor(source));
      if (source.name === this.awaited?.model) this.awaited = undefined;
    }));
  }

  /** Replaces the scene with a changed copy, after the loads and edits that came before. */
  edit(
    label: string,
    change: (scene: Scene, progress: Progress) => Scene | Promise<Scene>,
  ): Promise<void> {
    clearErrors();
    const { signal } = this.#edits;
    return (this.#turn = this.#turn.then(async () => {
      const shown = this.shown.value;
      if (!shown || signal.aborted) return;
      await this.#loading.run(label, async (progress) => {
        const scene = await change(shown.scene, progress);
        progress.signal.throwIfAborted();
        if (scene !== shown.scene) await this.#show({ ...shown, scene });
      });
    }));
  }

  async #show(shown: Shown, view?: View): Promise<void> {
    await this.stage.setScene(shown.scene, fitted(view ?? this.view.value, shown.scene));
    this.stage.setOverlay().catch(showError);
    if (this.counterpart.value) this.compare();
    this.shown.value = shown;
    // This makes a copy, so watchers look again at the automatic values, which change with the scene.
    this.setView(view ?? this.view.value);
  }

  #viewFor({ name, settings = {} }: SceneSource): View {
    if (name === this.awaited?.model) return this.awaited.view;
    const view = forAnotherModel(this.view.value, this.shown.value?.source.settings);
    return withSettings(this.counterpart.value ? { ...view, compare: undefined } : view, settings);
  }

  #dropCounterpart(): void {
    if (!this.counterpart.value) return;
    this.counterpart.value = undefined;
    this.stage.setOtherScene(undefined).catch(showError);
  }
}
