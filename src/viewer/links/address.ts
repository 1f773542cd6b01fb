// Keeps the page and its URL in sync: a link opens its view, and a view writes its link.
import { unpack } from '../../formats/transfer.js';
import { SERVED_META, type Served } from '../served.js';
import type { Session } from '../session.js';
import { builtInSource, loadedSource, type SceneSource } from '../sources.js';
import { Activity, clearErrors, showError, showNote } from '../ui/notices.js';
import { forAnotherModel, type View } from '../view.js';
import { formatLink, parseLink, type Link } from './link.js';

/** Safari throws if the address changes more than a few times a second. */
const WRITE_MILLISECONDS = 400;

interface Start {
  source: SceneSource;
  view?: View;
  panorama?: Served['panorama'];
}

export function currentLink({ view, shown }: Session): string {
  const source = shown.value?.source;
  return new URL(
    formatLink({ view: view.value, scene: source?.builtIn, model: source?.name }),
    location.href,
  ).href;
}

/** What the page opens with when the link names nothing else. */
async function defaultStart(): Promise<Start> {
  let start: Start = { source: builtInSource('cylinder') };
  const address = document.querySelector<HTMLMetaElement>(`meta[name=${SERVED_META}]`)?.content;
  if (!address) return start;
  await new Activity().run('Fetching the model', async ({ signal }) => {
    const response = await fetch(address, { signal });
    const { model, view, panorama } = unpack(await response.arrayBuffer()) as Served;
    const source = typeof model === 'string' ? builtInSource(model) : loadedSource(model);
    start = {
      source,
      panorama,
      view: { ...view, settings: { ...source.settings, ...view.settings } },
    };
  });
  return start;
}

async function follow(
  session: Session,
  { view, scene, model }: Link,
  served: SceneSource,
): Promise<void> {
  const shown = session.shown.value?.source;
  const isMeant = (source?: SceneSource) =>
    scene ? source?.builtIn === scene : !model || source?.name === model;
  if (shown && isMeant(shown)) session.setView(view);
  else if (isMeant(served)) await session.open(served, view);
  else if (scene) await session.open(builtInSource(scene), view);
  else if (model) {
    session.awaited = { model, view };
    if (!shown) await session.open(served, forAnotherModel(view));
    showNote(`This link was made for ${model}. Open that file to get the same view.`);
  }
}

/** Opens what the address says, and keeps it up to date from then on. */
export async function connectAddress(session: Session): Promise<void> {
  const start = await defaultStart();
  session.panorama.value = start.panorama;
  let timer: number | undefined;

  async function read(): Promise<void> {
    const { href, hash } = location;
    const { link, problem } = parseLink(hash);
    if (link) await follow(session, link, start.source);
    else if (!session.shown.value) await session.open(start.source, start.view);
    if (problem) showError(problem);
    // The address stays as it came until the user changes something.
    clearTimeout(timer);
    timer = undefined;
    history.replaceState(null, '', href);
  }

  function write(): void {
    timer = undefined;
    history.replaceState(null, '', currentLink(session));
  }

  session.view.watch((view, previous) => {
    if (view !== previous) timer ??= window.setTimeout(write, WRITE_MILLISECONDS);
  });
  addEventListener('hashchange', () => {
    clearErrors();
    void read();
  });
  await read();
}
