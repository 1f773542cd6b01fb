// The buttons around the image, and their keys.
import { currentLink } from './links/address.js';
import { savePng } from './saving.js';
import type { Session } from './session.js';
import type { Signal } from './signal.js';
import { byId } from './ui/dom.js';
import { cancelActivities, showNote } from './ui/notices.js';
import { stem } from './ui/text.js';
import { settingsOf } from './view.js';

function toggleCompare(session: Session): void {
  const view = session.view.value;
  if (view.compare) return session.compare();
  // Start by comparing with no relief, which shows what the normal map adds.
  session.compare({ relief: settingsOf(view).relief === 'none' ? 'auto' : 'none' });
  session.side.value = 'B';
}

async function copyLink(session: Session): Promise<void> {
  const link = currentLink(session);
  history.replaceState(null, '', link);
  try {
    await navigator.clipboard.writeText(link);
    showNote('Link copied. It holds the settings, but not your files.');
  } catch {
    showNote('The link is in the address bar, ready to copy.');
  }
}

function saveImage({ stage, shown }: Session): Promise<void> {
  // The suffix keeps it from replacing a texture that is named after its model.
  return savePng(`${stem(shown.value?.source.name ?? 'tangentry')}-view.png`, stage.snapshot());
}

/**
 * A key presses the button that names it in `aria-keyshortcuts`, unless the user is typing.
 * Escape cancels the running tasks, unless it is closing a dialog.
 */
function pressShortcut({ key, target, altKey, ctrlKey, metaKey, repeat }: KeyboardEvent): void {
  if (altKey || ctrlKey || metaKey || repeat) return;
  if (key === 'Escape' && !document.querySelector('dialog[open]')) cancelActivities();
  if (target instanceof Element && target.closest('input[type=text], select, dialog')) return;
  const buttons = [...document.querySelectorAll<HTMLElement>('[aria-keyshortcuts]')];
  buttons.find((button) => button.ariaKeyShortcuts === key.toUpperCase())?.click();
}

export function connectToolbar(session: Session, movingLight: Signal<boolean>): void {
  byId('frame').onclick = () =>
    session.change({ camera: undefined, target: undefined, ortho: undefined, light: undefined });
  byId('light').onclick = () => (movingLight.value = !movingLight.value);
  byId('compare').onclick = () => toggleCompare(session);
  byId('copy-link').onclick = () => void copyLink(session);
  byId('save').onclick = () => void saveImage(session);
  byId('show-help').onclick = () => byId<HTMLDialogElement>('help').showModal();
  addEventListener('keydown', pressShortcut);

  movingLight.watch((moving) => (byId('light').ariaPressed = String(moving)));
  session.view.watch(({ compare }) => (byId('compare').ariaPressed = String(Boolean(compare))));
}
