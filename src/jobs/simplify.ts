import { readContainer } from '../formats/gltf/container.js';
import { encodeGlb } from '../formats/gltf/write/write-glb.js';
import { describeLosses } from '../scene/inventory.js';
import { simplify } from '../simplify/simplify.js';
import type { Host, OutputFile } from './host.js';
import { reuseImageFiles, type Model } from './model.js';
import { largerWarning, outputPaths, type SimplifyJobOptions } from './simplify-files.js';

export interface SimplifyInput {
  model: Model;
  options: SimplifyJobOptions;
}

/** Simplifies a model, and encodes each level as a GLB. `files`, `levels` and `scenes` are in step. */
export async function simplifyJob({ model: { scene, file }, options }: SimplifyInput, host: Host) {
  reuseImageFiles(file?.images);
  const json = file?.gltf && readContainer(file.gltf[0][1], file.path).json;
  const result = await simplify(host.device, scene, { ...options, onProgress: host.onProgress });

  const { colorFormat, quality, meshopt } = options;
  const warnings = new Set<string>();
  const encoding = {
    hierarchy: true,
    copyright: json?.asset.copyright,
    colorFormat: colorFormat === 'png' ? undefined : colorFormat,
    quality,
    meshopt,
    onWarning: (text: string) => warnings.add(text),
  };
  const paths = outputPaths(options);
  const scenes = result.levels.map((level) => level.scene);
  const files = await Promise.all(
    scenes.map(async (light, i): Promise<OutputFile> => [
      paths[i],
      await encodeGlb({ ...light, unread: scene.unread }, encoding),
    ]),
  );
  const levels = result.levels.map(({ report }, i) => {
    const [path, { length: bytes }] = files[i];
    const larger = file ? largerWarning(path, bytes, file.bytes, options) : [];
    const notes = [...report.notes, ...describeLosses(scene, scenes[i])];
    return { file: path, bytes, ...report, notes, warnings: [...report.warnings, ...larger] };
  });
  const before = { ...result.before, bytes: file?.bytes ?? 0 };
  return { files, scenes, report: { before, levels, warnings: [...warnings] } };
}
