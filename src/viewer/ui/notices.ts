// Notices over the canvas: messages, and the progress of long tasks.
import { button, byId, element } from './dom.js';

const NOTE_MILLISECONDS = 6000;

/** Removes a notice. If that leaves nothing focused, the focus goes to `origin`, or else the image. */
function close(notice: HTMLElement, origin?: Element | null): void {
  const isLost =
    notice.contains(document.activeElement) ||
    (origin && document.activeElement === document.body && origin !== document.body);
  notice.remove();
  if (!isLost) return;
  if (origin instanceof HTMLElement) origin.focus({ preventScroll: true });
  if (document.activeElement === document.body) byId('canvas').focus();
}

function show(text: string, kind: 'note' | 'error'): HTMLElement {
  const list = byId('notices');
  const old = [...list.querySelectorAll(`.${kind}`)].find(
    (notice) => notice.firstChild?.textContent === text,
  );
  if (old) return old as HTMLElement;
  const notice = element(
    'div',
    { className: `notice ${kind}`, role: kind === 'error' ? 'alert' : 'status' },
    element('p', {}, text),
    button('×', () => close(notice), { ariaLabel: 'Dismiss', className: 'quiet' }),
  );
  list.append(notice);
  return notice;
}

/** A message that disappears after a while. */
export function showNote(text: string): void {
  const notice = show(text, 'note');
  setTimeout(() => close(notice), NOTE_MILLISECONDS);
}

export const messageOf = (error: unknown) =>
  error instanceof Error ? error.message : String(error);

/** A message that stays until it is dismissed, or the user tries something else. */
export function showError(error: unknown): void {
  show(messageOf(error), 'error');
}

export function clearErrors(): void {
  for (const notice of byId('notices').querySelectorAll('.error')) notice.remove();
}

export interface Progress {
  signal: AbortSignal;
  onProgress: (fraction: number) => void;
}

/** Presses the Cancel button of every task that is running. */
export function cancelActivities(): void {
  for (const cancel of byId('notices').querySelectorAll<HTMLElement>('.working button'))
    cancel.click();
}

/** A cancellable long task. Starting it again cancels the previous run. */
export class Activity {
  #current?: AbortController;

  /** Shows progress and a Cancel button while `work` runs, and its error if it fails. */
  async run(label: string, work: (progress: Progress) => Promise<void>): Promise<void> {
    this.cancel();
    const controller = (this.#current = new AbortController());
    const origin = document.activeElement;
    const bar = element('progress', { ariaLabel: label });
    const notice = element(
      'div',
      { className: 'notice working' },
      element('p', {}, label, bar),
      button('Cancel', () => controller.abort(), { className: 'quiet', title: 'Cancel (Esc)' }),
    );
    byId('notices').append(notice);
    try {
      await work({ signal: controller.signal, onProgress: (fraction) => (bar.value = fraction) });
    } catch (error) {
      if (!controller.signal.aborted) showError(error);
    } finally {
      close(notice, origin);
    }
  }

  cancel(): void {
    this.#current?.abort();
  }
}
