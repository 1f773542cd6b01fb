// Imported lazily, and by name, so that the build takes only this of @gltf-transform/functions.
import type { Document } from '@gltf-transform/core';
import { mergeDocuments } from '@gltf-transform/functions';

/** Empties a document, and fills it with a copy of another. */
export function replaceContents(document: Document, source: Document): void {
  const root = document.getRoot();
  for (const extension of root.listExtensionsUsed()) extension.dispose();
  for (const property of document.getGraph().listChildren(root)) property.dispose();
  mergeDocuments(document, source);
  root.setDefaultScene(root.listScenes()[0]);
}
