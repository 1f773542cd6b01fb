import { readContainer } from '../formats/gltf/container.js';
import { hasText } from '../formats/files/text.js';
import { describeLosses } from '../scene/inventory.js';
import { simplifyFile } from '../simplify/simplify.js';
import type { Baker } from '../simplify/transfer/bake-atlas.js';
import type { Host, OutputFile } from './host.js';
import { reuseImageFiles, type Model } from './model.js';
import { largerWarning, outputPaths, type SimplifyJobOptions } from './simplify-files.js';

export interface SimplifyInput {
  model: Model;
  options: SimplifyJobOptions;
}

/**
 * Simplifies a model, and encodes each level as a GLB. `files`, `levels` and `scenes` are in step.
 *
 * @param bake A host whose GPU is in another process passes its way there.
 */
export async function simplifyJob(
  { model: { scene, file }, options }: SimplifyInput,
  host: Host,
  bake?: Baker,
) {
  reuseImageFiles(file?.images);
  const own = file?.gltf?.[0][1];
  const json = own && readContainer(own, file.path).json;
  const isOneGlb = own && hasText(own, 'glTF') && own.length === file.bytes && scene === file.scene;
  const warnings = new Set<string>();
  const { levels, before, ...run } = await simplifyFile(
    host.device,
    scene,
    { ...options, onProgress: host.onProgress },
    {
      input: file && { bytes: file.bytes, glb: isOneGlb ? own : undefined },
      required: json?.extensionsRequired,
      copyright: json?.asset.copyright,
      onWarning: (text) => warnings.add(text),
      bake,
    },
  );

  const files = outputPaths(options).map((path, i): OutputFile => [
    path,
    levels[i].glb as Uint8Array,
  ]);
  const reports = levels.map(({ report }, i) => {
    const [path, { length: bytes }] = files[i];
    const larger = file ? largerWarning(path, bytes, file.bytes, options) : [];
    const notes = [...report.notes, ...describeLosses(scene, levels[i].scene)];
    return { file: path, bytes, ...report, notes, warnings: [...report.warnings, ...larger] };
  });
  // A copy of the input has lost nothing.
  const lost = levels.every(({ glb }) => glb === own) ? [] : [...warnings];
  const report = {
    ...run,
    before: { ...before, bytes: file?.bytes ?? 0 },
    levels: reports,
    warnings: lost,
  };
  return { files, scenes: levels.map((level) => level.scene), report };
}
