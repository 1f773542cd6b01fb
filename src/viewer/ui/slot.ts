import { button, element } from './dom.js';
import { onDrop, pickFiles, type Files } from './files.js';

export interface SlotOptions {
  label: string;
  /** What the picker lets the user choose. */
  pick: 'file' | 'files';
  receive: (files: Files) => void;
  clear?: () => void;
  preview?: HTMLElement;
}

export interface Slot {
  element: HTMLElement;
  /** Says what the slot holds, or that it is empty. */
  show(contents?: string): void;
}

/** A drop zone that also opens the file picker. */
export function createSlot({ label, pick, receive, clear, preview }: SlotOptions): Slot {
  const caption = element('small');
  const choose = element(
    'button',
    { type: 'button', onclick: () => pickFiles(pick, receive) },
    preview,
    element('span', {}, label, caption),
  );
  const remove = clear && button('×', clear, { className: 'quiet', ariaLabel: `Remove ${label}` });
  const root = element(
    'div',
    { className: 'slot', role: 'group', ariaLabel: label },
    choose,
    remove,
  );
  onDrop(root, receive);

  function show(contents?: string): void {
    caption.textContent = contents ?? 'Drop a file, or click to choose';
    choose.title = contents ?? '';
    if (contents === undefined && document.activeElement === remove) choose.focus();
    if (remove) remove.hidden = contents === undefined;
  }
  show();
  return { element: root, show };
}
