// Warnings as the program sees them. Users get only the text, so code must never branch on that.
import { InputError } from '../scene/input-error.js';
import type { Scene } from '../scene/scene.js';

export type WarningCode =
  | 'texture-unreadable'
  | 'mtl-unreadable'
  | 'image-not-embedded'
  | 'file-substituted'
  | 'statement-skipped'
  | 'geometry-skipped'
  | 'material-undefined'
  | 'map-kind-guessed'
  | 'not-written'
  | 'extension-ignored'
  | 'values-not-finite'
  | 'detail-lost'
  | 'animation-skipped'
  | 'skin-invalid';

export interface Warning {
  code: WarningCode;
  /** As in `Scene.warnings`: the place, then the problem. */
  text: string;
  /** The path of a file that the model names, if that file is missing or damaged. */
  file?: string;
}

/** Marks an `InputError` as being about a file that the model names. The message stays the same. */
export class ReferencedFileError extends InputError {
  readonly file: string;

  constructor(file: string, cause: InputError) {
    super(file, '', { cause });
    this.message = cause.message;
    this.file = file;
  }
}

/** The missing or damaged file that lies behind an error, if there is one. */
export function referencedFileOf(error: unknown): string | undefined {
  for (; error instanceof Error; error = error.cause)
    if (error instanceof ReferencedFileError) return error.file;
  return undefined;
}

const MAX_LISTED = 100;

/** Codes are kept beside a scene rather than in it, so that they are no part of the public API. */
const warningsByTexts = new WeakMap<string[], Warning[]>();

/** The value for `Scene.warnings`. A long list is cut short, with a count of the rest. */
export function warningTexts(warnings: Warning[], path: string): string[] {
  const texts = warnings.slice(0, MAX_LISTED).map(({ text }) => text);
  const more = warnings.length - MAX_LISTED;
  if (more > 0) texts.push(`${path}: ${more} more warnings`);
  warningsByTexts.set(texts, warnings);
  return texts;
}

/** All the warnings, with their codes, of a scene that was loaded on this thread. */
export const codedWarnings = ({ warnings }: Pick<Scene, 'warnings'>): Warning[] =>
  warningsByTexts.get(warnings) ?? [];
