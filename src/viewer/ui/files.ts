// The two ways that files come in: a drop, and the browser's picker.
import { element } from './dom.js';
import { showError } from './notices.js';

/** Files by their path within what was dropped, with forward slashes. */
export type Files = Map<string, File>;

/** Hidden files and folders that version control and macOS add. */
const isClutter = (path: string) => /(^|\/)(\.|__MACOSX)/.test(path);

async function collect(entry: FileSystemEntry, files: Files): Promise<void> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) =>
      (entry as FileSystemFileEntry).file(resolve, reject),
    );
    files.set(entry.fullPath.slice(1), file);
    return;
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  // readEntries returns up to a hundred entries a call, and an empty list at the end.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (batch.length === 0) return;
    await Promise.all(
      batch.filter(({ name }) => !isClutter(name)).map((child) => collect(child, files)),
    );
  }
}

async function droppedFiles({ items }: DataTransfer): Promise<Files> {
  const files: Files = new Map();
  // The items are gone after the first await, so all are opened before it.
  const reads = [...items].map(async (item) => {
    const entry = item.webkitGetAsEntry();
    const file = item.getAsFile();
    if (entry?.isDirectory) await collect(entry, files);
    else if (file) files.set(file.name, file);
  });
  await Promise.all(reads);
  return files;
}

/** Marks `zone` with the class `dropping` while files hover on it. The innermost zone wins. */
export function onDrop(
  zone: HTMLElement,
  receive: (files: Files) => void,
  isOpen = () => true,
): void {
  const claim = (event: DragEvent) => {
    const mine =
      isOpen() && !event.defaultPrevented && Boolean(event.dataTransfer?.types.includes('Files'));
    if (mine) event.preventDefault();
    zone.classList.toggle('dropping', mine && event.type === 'dragover');
    return mine;
  };
  zone.addEventListener('dragover', claim);
  zone.addEventListener('dragleave', () => zone.classList.remove('dropping'));
  zone.addEventListener('drop', (event) => {
    if (claim(event) && event.dataTransfer)
      droppedFiles(event.dataTransfer).then(receive, showError);
  });
}

export function pickFiles(
  what: 'file' | 'files' | 'folder',
  receive: (files: Files) => void,
): void {
  const input = element('input', {
    type: 'file',
    multiple: what === 'files',
    webkitdirectory: what === 'folder',
  });
  input.onchange = () => {
    const entries = [...(input.files ?? [])].map(
      (file) => [file.webkitRelativePath || file.name, file] as const,
    );
    receive(new Map(entries.filter(([path]) => !isClutter(path))));
  };
  input.click();
}
