// Finds the file that a model means, though its path was written on another machine.
import type { FileSource } from './files.js';
import { InputError } from './input-error.js';
import { fileName, folderOf, isAbsolute, joinPath, unescapeUri } from './paths.js';
import { otherReadings } from './text.js';

export interface FoundFile {
  path: string;
  bytes: Uint8Array;
}

/** Where exporters and asset sites put textures, seen from the model. */
const TEXTURE_FOLDERS = ['textures', 'texture', 'tex', 'maps', 'images', '../textures'];
const MAX_PATH_LENGTH = 4096;
/** How many of a foreign path's last folders may also be here. */
const MAX_SHARED_FOLDERS = 4;

const fold = (name: string) => name.normalize('NFC').toLowerCase();

/** The path as written, then ever shorter ends of it, then its name in the usual folders. */
function placesToLook(written: string): string[] {
  const path = written
    .replaceAll('\\', '/')
    .replace(/^file:(\/\/(localhost)?)?(\/(?=[a-z]:))?/i, '');
  const parts = path.split('/').filter((part) => !/^(\.{0,2}|[a-z]:)$/i.test(part));
  const ends = parts.map((_, i) => parts.slice(i).join('/')).slice(-1 - MAX_SHARED_FOLDERS);
  const usual = TEXTURE_FOLDERS.map((folder) => `${folder}/${fileName(path)}`);
  return [...(isRemote(path) ? [] : [path]), ...ends, ...usual];
}

/** A URL, or a Windows share. */
const isRemote = (path: string) => /^([a-z][a-z\d+.-]+:)?[/\\]{2}/i.test(path);

export class FileFinder {
  readonly #files: FileSource;
  readonly #signal?: AbortSignal;
  readonly #listings = new Map<string, Map<string, string>>();

  constructor(files: FileSource, signal?: AbortSignal) {
    this.#files = files;
    this.#signal = signal;
  }

  /**
   * The file that `referrer` calls `written`. Rejects with an `InputError` that says why there is
   * none. Every place that is tried goes through the source, so its rules always hold.
   */
  async find(written: string, referrer: string): Promise<FoundFile> {
    if (written.length > MAX_PATH_LENGTH)
      throw new InputError(`${written.slice(0, 60)}…`, 'the path is too long');
    const spellings = new Set([unescapeUri(written), written, ...otherReadings(written)]);
    const places = new Set([...spellings].flatMap(placesToLook));
    let refusal: InputError | undefined;
    for (const [i, place] of [...places].entries()) {
      try {
        const found = await this.#read(folderOf(referrer), place);
        if (found) return found;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        // That a guess of ours was refused is of no use to the reader.
        if (i === 0) refusal = error;
      }
    }
    if (isRemote(written) && !/^file:/i.test(written))
      throw new InputError(written, 'a model may not refer to the network');
    throw refusal ?? new InputError(unescapeUri(written), 'no such file');
  }

  async #read(folder: string, place: string): Promise<FoundFile | undefined> {
    let path: string | undefined = joinPath(folder, place);
    let bytes = await this.#files.read(path, this.#signal);
    if (!bytes && !isAbsolute(place)) {
      path = await this.#matchCase(folder, place);
      if (path) bytes = await this.#files.read(path, this.#signal);
    }
    return path && bytes ? { path, bytes } : undefined;
  }

  async #matchCase(folder: string, place: string): Promise<string | undefined> {
    let path = folder;
    for (const part of joinPath('', place).split('/')) {
      const actual = part === '..' ? part : (await this.#list(path)).get(fold(part));
      if (actual === undefined) return undefined;
      path = joinPath(path, actual);
    }
    return path;
  }

  async #list(folder: string): Promise<Map<string, string>> {
    let listing = this.#listings.get(folder);
    if (!listing) {
      const names = (await this.#files.list?.(folder)) ?? [];
      listing = new Map(names.sort().map((name) => [fold(name), name]));
      this.#listings.set(folder, listing);
    }
    return listing;
  }
}
