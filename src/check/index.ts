// Finds faults in normal maps, tangents and UVs, and fixes them. Start at finding.ts, which defines
// the results, then check-scene.ts, which runs every test. marks.ts locates a finding on the model.
// docs/checking.md lists the codes.
//
//   map/     tests of a map's texels (encoding, object space, padding): check-map.ts
//   green/   the curl test, which tells OpenGL's green from DirectX's: green.ts, which from-photos uses too
//   mesh/    tests of a primitive's tangents, UVs, winding and hard edges: mesh-issues.ts
//   remedy/  applies fixes, one or all together: fix-scene.ts
export { checkMap } from './map/check-map.js';
export { checkScene } from './check-scene.js';
export type { CheckOptions, Finding, Fix, Place, Severity } from './finding.js';
export { findingMarks } from './marks.js';
export { applyFix } from './remedy/apply-fix.js';
export { fixScene, type FixedScene } from './remedy/fix-scene.js';
