// Writes an edited model as a .glb, or as a .gltf with its buffer and images beside it.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import type { FoundFile } from '../../formats/files/find-file.js';
import { escapeUri, fileName, unescapeUri } from '../../formats/files/paths.js';
import { readContainer } from '../../formats/gltf/container.js';
import type { EditableModel } from '../../formats/gltf/write/edit.js';
import { imageFormat } from '../../formats/images/image-format.js';
import { encodeEdited, type SideFiles } from '../../jobs/save-model.js';
import { statIfPresent, writeOutputs } from './output.js';
import { warn } from './report.js';

/** Names the buffers and images beside a .gltf, without overwriting unrelated files. */
class DiskSideFiles implements SideFiles {
  /** What is to be written, by path. */
  readonly files = new Map<string, Uint8Array>();
  readonly #model: string;
  /** By lower-case name: two that differ only in case are one file on Windows and macOS. */
  readonly #taken = new Map<string, { name: string; bytes?: Uint8Array }>();

  constructor(model: string) {
    this.#model = model;
    this.#taken.set(basename(model).toLowerCase(), { name: basename(model) });
  }

  placeImage = (file: FoundFile, uri: string) => this.#place(imageName(file, uri), file.bytes);

  placeBuffer = (bytes: Uint8Array) =>
    this.#place(`${basename(this.#model, extname(this.#model))}.bin`, bytes, (name) =>
      isOwnBuffer(this.#model, name),
    );

  /** The URI of a file with these bytes: `wanted`, or else that name with a number. */
  #place(wanted: string, bytes: Uint8Array, mayReplace?: (name: string) => boolean): string {
    for (let attempt = 1; ; attempt++) {
      const name = attempt === 1 ? wanted : wanted.replace(/(\.[^./]*)?$/, `-${attempt}$&`);
      const taken = this.#taken.get(name.toLowerCase());
      if (taken?.bytes && Buffer.compare(taken.bytes, bytes) === 0) return escapeUri(taken.name);
      if (taken) continue;
      const path = join(dirname(this.#model), name);
      if (!hasContents(path, bytes)) {
        if (existsSync(path) && !mayReplace?.(name)) continue;
        this.files.set(path, bytes);
      }
      this.#taken.set(name.toLowerCase(), { name, bytes });
      return escapeUri(name);
    }
  }
}

function hasContents(path: string, bytes: Uint8Array): boolean {
  const info = statIfPresent(path);
  return (
    info?.isFile() === true &&
    Number(info.size) === bytes.length &&
    readFileSync(path).equals(bytes)
  );
}

/** Exporters escape a name in different ways, so URIs are compared as decoded file names. */
function usesFile(gltf: string, name: string): boolean {
  const plain = (path: string) => fileName(path).normalize().toLowerCase();
  try {
    const { buffers = [] } = readContainer(readFileSync(gltf), gltf).json;
    return buffers.some(({ uri = '' }) => [uri, unescapeUri(uri)].map(plain).includes(plain(name)));
  } catch {
    // Assume that an unreadable .gltf uses it: the file may be fixed later, and need its buffer.
    return true;
  }
}

/** Whether the .gltf about to be replaced is the only one in its folder that names this buffer. */
function isOwnBuffer(model: string, name: string): boolean {
  const users = readdirSync(dirname(model), { withFileTypes: true })
    .filter((entry) => entry.isFile() && /\.gltf$/i.test(entry.name))
    .filter((entry) => usesFile(join(dirname(model), entry.name), name));
  return users.length === 1 && users[0].name === basename(model);
}

/** An image keeps its path, if that stays inside the output's folder, and otherwise its name. */
function imageName({ path, bytes }: FoundFile, uri: string): string {
  const written = unescapeUri(uri);
  const isPlain = written.split('/').every((part) => /^[^.\\:][^\\:]*$/.test(part));
  const name = isPlain && path.endsWith(written) ? written : fileName(path);
  // An image that was replaced may be in another format than its name says.
  return imageFormat(bytes) === 'PNG'
    ? name.replace(/\.(jpe?g|webp|ktx2|dds|tga|bmp|tiff?|exr|hdr)$/i, '.png')
    : name;
}

/** Collects the files that go beside a .gltf. A .glb has none. */
export const sideFilesFor = (path: string) =>
  /\.gltf$/i.test(path) ? new DiskSideFiles(path) : undefined;

/** Writes all of the files or none. `path` ends in .glb or .gltf, which chooses the form. */
export async function writeModel(model: EditableModel, path: string): Promise<void> {
  const side = sideFilesFor(path);
  const { bytes, warnings } = await encodeEdited(model, side);
  warnings.forEach(warn);
  writeOutputs([...(side?.files ?? []), [path, bytes]]);
}
