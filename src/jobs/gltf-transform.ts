// The entry `tangentry/gltf-transform`.
import type { Document, Extension, Transform } from '@gltf-transform/core';
import type { LevelReport, SimplifyOptions } from '../simplify/types.js';

export { tangents, type PrimitiveReport, type TangentsOptions } from '../formats/gltf-transform.js';

export interface SimplifyTransformOptions extends Omit<SimplifyOptions, 'triangles' | 'ratio'> {
  /** A document holds one level, so these take no lists. */
  triangles?: number;
  ratio?: number;
  /** Where to bake, if it is a hardware GPU. */
  device?: GPUDevice;
  /** Called with what was done. By default, its warnings and notes go to the document's logger. */
  onReport?: (report: LevelReport) => void;
}

/** These only say how a document is to be written, and their classes need codecs. */
const isCompression = ({ extensionName }: Extension) => /draco|meshopt/.test(extensionName);

async function simplifyDocument(
  document: Document,
  { device, onReport, ...options }: SimplifyTransformOptions,
) {
  const [
    { WebIO },
    { ALL_EXTENSIONS },
    { MeshoptDecoder },
    { memoryFiles },
    { loadModel },
    { simplifyJob },
  ] = await Promise.all([
    import('@gltf-transform/core'),
    import('@gltf-transform/extensions'),
    import('meshoptimizer/decoder'),
    import('../formats/files/files.js'),
    import('./model.js'),
    import('./simplify.js'),
  ]);
  const root = document.getRoot();
  const used = root.listExtensionsUsed().filter((each) => !isCompression(each));
  const writer = new WebIO().registerExtensions(
    used.map((each) => each.constructor as typeof Extension),
  );
  // As separate files, since a document may have more buffers than a GLB can.
  const { json, resources } = await writer.writeJSON(document);
  const files = memoryFiles([
    ['document.gltf', new TextEncoder().encode(JSON.stringify(json))],
    ...Object.entries(resources),
  ]);
  const model = await loadModel('document.gltf', files);
  const result = await simplifyJob(
    { model, options: { ...options, output: 'the result' } },
    { device, onProgress: options.onProgress },
  );

  await MeshoptDecoder.ready;
  const reader = new WebIO()
    .registerExtensions(ALL_EXTENSIONS)
    .registerDependencies({ 'meshopt.decoder': MeshoptDecoder });
  const light = await reader.readBinary(result.files[0][1]);
  for (const extension of light.getRoot().listExtensionsUsed().filter(isCompression))
    extension.dispose();
  (await import('./replace-document.js')).replaceContents(document, light);

  const [level] = result.report.levels;
  const warnings = [...model.scene.warnings, ...result.report.warnings, ...level.warnings];
  if (onReport) return onReport({ ...level, warnings });
  for (const note of level.notes) document.getLogger().info(`simplify: ${note}`);
  for (const warning of warnings) document.getLogger().warn(`simplify: ${warning}`);
}

/**
 * A glTF-Transform transform that replaces the document's contents with a light model, as
 * `tangentry simplify` makes it. Vertices are rounded, but compressing them is left to glTF-Transform's
 * `meshopt`, so the written file may differ from `maxBytes`.
 *
 * @example
 * await document.transform(simplify({ preset: 'web' }), meshopt({ encoder }));
 */
export function simplify(options: SimplifyTransformOptions = {}): Transform {
  // glTF-Transform tells transforms apart by their functions' names, and has a `simplify` of its own.
  // eslint-disable-next-line @typescript-eslint/no-misused-promises -- it awaits them, too
  return async function tangentrySimplify(document) {
    await simplifyDocument(document, options);
  };
}
