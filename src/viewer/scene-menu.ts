// The scene menu in the top bar, and the current scene's description.
import { BUILT_IN_SCENE_NAMES } from '../formats/scenes/names.js';
import { counted } from '../scene/format-number.js';
import { triangleCount, type Scene } from '../scene/scene.js';
import type { Session } from './session.js';
import type { Signal } from './signal.js';
import { builtInSource, type SceneSource } from './sources.js';
import { byId, element, fill } from './ui/dom.js';
import { showNote } from './ui/notices.js';

export const describeTriangles = ({ instances }: Scene): string =>
  counted(triangleCount(instances), 'triangle');

function announceWarnings({ warnings }: Scene): void {
  if (warnings.length === 0) return;
  showNote(
    warnings.length === 1
      ? warnings[0]
      : `${warnings[0]}\nCheck lists all ${warnings.length} warnings.`,
  );
}

/** @param models The user's own, which stay in the menu while other scenes are shown. */
export function connectSceneMenu(session: Session, models: Signal<SceneSource[]>): void {
  const menu = byId<HTMLSelectElement>('scenes');
  const builtIns = BUILT_IN_SCENE_NAMES.map(builtInSource);
  const listed = () => [...models.value, ...builtIns];
  const group = (label: string, sources: SceneSource[]) =>
    sources.length > 0 &&
    element('optgroup', { label }, ...sources.map(({ name }) => element('option', {}, name)));

  function refresh(): void {
    const source = session.shown.value?.source;
    fill(menu, group('Yours', models.value), group('Built in', builtIns));
    menu.selectedIndex = listed().findIndex(
      (other) => other === source || (other.builtIn && other.builtIn === source?.builtIn),
    );
  }

  let choices = 0;
  menu.onchange = async () => {
    const choice = ++choices;
    await session.open(listed()[menu.selectedIndex]);
    // After a failure the menu goes back, unless the user has already moved on.
    if (choice === choices) refresh();
  };
  models.watch(refresh);
  session.shown.watch((shown, previous) => {
    if (!shown) return;
    const { source, scene, original } = shown;
    if (!source.builtIn && !models.value.includes(source)) models.value = [source];
    refresh();
    document.title = `${source.name} · Tangentry`;
    byId('summary').textContent = describeTriangles(scene);
    if (original !== previous?.original) announceWarnings(original);
  });
}
