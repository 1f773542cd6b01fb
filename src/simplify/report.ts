// Says in words what a light model has lost, and what was done to it.
import { listNames } from '../bake/cage/pairing.js';
import type { Figures } from '../compare/figures.js';
import { originalFile } from '../formats/images/decode-image.js';
import { mimeTypeOf } from '../formats/images/image-format.js';
import { getOrAdd } from '../scene/cache.js';
import { counted, percent } from '../scene/format-number.js';
import { triangleCount, type Instance, type Material, type Scene } from '../scene/scene.js';
import type { Candidate, Workshop } from './candidate.js';
import { mapUsages, textureMemory } from './encode/map-usage.js';
import { reasonToKeep, unknownExtensions } from './model/material-groups.js';
import { hasBudget } from './options.js';
import type { ModelSize, StoredMap } from './types.js';

/** Shares of the area from which a loss is mentioned, and from which it is a warning. */
const HIDDEN = { note: 0.005, warn: 0.5 };
const PRUNED = { note: 0.0005, warn: 0.05 };
/**
 * Past any of these figures, the difference is plain at a glance. A region reaches 80 levels where a
 * rippled sheet is seen edge-on, which is no fault.
 */
const POOR = { levels: 15, regionLevels: 100, overlap: 0.9, degrees: 30 };

export const sizeOf = (scene: Scene): ModelSize => ({
  triangles: triangleCount(scene.instances),
  drawCalls: scene.instances.filter(({ primitive }) => primitive.indices.length > 0).length,
  textureMemory: textureMemory(scene),
});

export const describeMaps = (scene: Scene): StoredMap[] =>
  mapUsages(scene).map(({ image }) => {
    const { name, width, height } = image;
    const file = originalFile(image);
    return { name, width, height, mimeType: file && mimeTypeOf(file), bytes: file?.length };
  });

const byMaterial = (parts: Instance[]) =>
  parts.map((part) => ({ ...part, name: part.primitive.material.name }));

export function describe(
  { heavy, surface, options }: Workshop,
  candidate: Candidate,
  figures?: Figures,
) {
  const { method, budget, hidden, pruned, stalled, lostParts } = candidate;
  const warnings: string[] = [...candidate.warnings];
  const notes: string[] = [];
  const say = (list: string[], text: string) => list.push(`${heavy.name}: ${text}`);
  const sayOf = (list: string[], text: string, parts: Instance[]) =>
    parts.length > 0 && say(list, `${text}: ${listNames(parts)}`);
  const withMaterial = (test: (material: Material) => unknown) =>
    byMaterial(surface.parts.filter(({ primitive }) => test(primitive.material)));

  if (triangleCount(heavy.instances) <= budget)
    say(
      notes,
      hasBudget(options)
        ? 'all its triangles were worth keeping'
        : `it is within ${counted(budget, 'triangle')} already, so it was not reduced`,
    );
  // Remeshing makes inner walls of its own, which are no loss.
  if (hidden >= HIDDEN.note && !method.remeshed)
    say(
      hidden >= HIDDEN.warn ? warnings : notes,
      `${percent(hidden)} of the surface cannot be seen from outside, and was dropped (--keep-hidden keeps it)`,
    );
  if (pruned >= PRUNED.note)
    say(
      pruned >= PRUNED.warn ? warnings : notes,
      `small pieces with ${percent(pruned, 1)} of the visible surface did not fit the budget, and were dropped`,
    );
  if (stalled)
    say(
      warnings,
      'the budget was reached only by force, and the shape has suffered; allow more triangles',
    );
  const { litDifference = 0, worstRegion, outlineOverlap = 1, meanAngle = 0 } = figures ?? {};
  const lit = `a lit difference of ${litDifference.toFixed(1)} levels`;
  if (litDifference > (options.maxError ?? Infinity))
    say(warnings, `no file within ${options.maxError} levels was found; this one has ${lit}`);
  else if (litDifference > POOR.levels || outlineOverlap < POOR.overlap || meanAngle > POOR.degrees)
    say(
      warnings,
      `at ${counted(budget, 'triangle')} it is a poor likeness, with ${lit}; allow more`,
    );
  else if (worstRegion && worstRegion.difference > POOR.regionLevels)
    say(
      warnings,
      `one region is a poor likeness, by ${worstRegion.difference.toFixed(0)} levels; a part may be lost`,
    );
  sayOf(notes, 'no triangles are left of', lostParts);

  const objectCount = (parts: Instance[]) => new Set(parts.map(({ name }) => name)).size;
  sayOf(
    notes,
    'merged, and no longer meshes of their own (--keep-parts keeps them apart)',
    surface.bodies.flatMap(({ parts }) => (objectCount(parts) > 1 ? parts : [])),
  );
  const kept = new Map<string | undefined, Instance[]>();
  for (const part of surface.parts)
    getOrAdd(kept, reasonToKeep(part.primitive), () => []).push(part);
  for (const [reason, parts] of kept)
    if (reason) sayOf(notes, `kept as materials of their own (${reason})`, byMaterial(parts));
  for (const name of new Set(
    surface.parts.flatMap(({ primitive }) => unknownExtensions(primitive.material)),
  ))
    sayOf(
      warnings,
      `${name} cannot be written, and was dropped from`,
      withMaterial((each) => each.extensionNames?.includes(name)),
    );

  sayOf(
    warnings,
    'height maps were dropped; make normal maps of them first, with from-height',
    withMaterial((each) => each.heightMap && !each.normalMap),
  );
  if (method.uvs === 'atlas')
    sayOf(
      warnings,
      'specular maps have no place in the atlas, and were dropped',
      byMaterial(
        kept.get(undefined)?.filter(({ primitive }) => primitive.material.specularMap) ?? [],
      ),
    );
  sayOf(
    warnings,
    'morph targets no longer change the UVs or colours of',
    surface.parts.filter(({ primitive }) =>
      primitive.morphTargets?.some((target) => target.uvSets ?? target.colors),
    ),
  );
  return { warnings, notes };
}
