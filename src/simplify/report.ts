// Says in words what a light model has lost, and what was done to it.
import { listNames } from '../bake/cage/pairing.js';
import type { Figures } from '../compare/figures.js';
import { getOrAdd } from '../scene/cache.js';
import { counted, percent } from '../scene/format-number.js';
import { triangleCount, type Instance, type Material, type Scene } from '../scene/scene.js';
import type { Candidate, Job } from './candidate.js';
import { reasonToKeep, unknownExtensions } from './model/material-groups.js';
import type { ModelSize } from './types.js';

/** Shares of the area from which a loss is mentioned, and from which it is a warning. */
const HIDDEN = { note: 0.005, warn: 0.5 };
const PRUNED = { note: 0.0005, warn: 0.05 };
/** Past either of these figures, the difference is plain at a glance. */
const POOR = { overlap: 0.9, degrees: 30 };

export const sizeOf = ({ instances }: Scene): ModelSize => ({
  triangles: triangleCount(instances),
  drawCalls: instances.filter(({ primitive }) => primitive.indices.length > 0).length,
});

const byMaterial = (parts: Instance[]) =>
  parts.map((part) => ({ ...part, name: part.primitive.material.name }));

export function describe({ heavy, surface, budget }: Job, candidate: Candidate, figures?: Figures) {
  const { method, hidden, pruned, stalled, lostParts } = candidate;
  const warnings: string[] = [...candidate.warnings];
  const notes: string[] = [];
  const say = (list: string[], text: string) => list.push(`${heavy.name}: ${text}`);
  const sayOf = (list: string[], text: string, parts: Instance[]) =>
    parts.length > 0 && say(list, `${text}: ${listNames(parts)}`);
  const withMaterial = (test: (material: Material) => unknown) =>
    byMaterial(surface.parts.filter(({ primitive }) => test(primitive.material)));

  if (triangleCount(heavy.instances) <= budget)
    say(notes, `it is within ${counted(budget, 'triangle')} already, so it was not reduced`);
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
  if (figures && (figures.outlineOverlap < POOR.overlap || figures.meanAngle > POOR.degrees))
    say(warnings, `at ${counted(budget, 'triangle')} it is a poor likeness; allow more`);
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
