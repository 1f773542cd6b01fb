// Which findings `fixScene` acts on, and which of them are unsafe to fix one at a time.
import type { Finding, GreenConvention } from '../finding.js';

/** True if the fix replaces tangents that the file has, which changes how its normal maps decode. */
const replacesTangents = ({ fix }: Finding) =>
  fix?.action === 'generate-tangents'
    ? fix.overwrite
    : fix?.action === 'rebase' || fix?.action === 'remedy';

/**
 * True for a reversed tangent or bitangent whose map has the matching channel flipped. The two errors
 * cancel, so the shading is kept only if both are fixed.
 */
export const isCancelled = ({ fix }: Finding): boolean => fix?.action === 'remedy';

export const concernsTangents = (finding: Finding): boolean =>
  finding.fix?.action === 'generate-tangents' || replacesTangents(finding);

/**
 * The findings that `fixScene` fixes: faults, and notes about tangents. A map that has only notes is
 * not rewritten.
 */
export const isRemedied = (finding: Finding): boolean =>
  finding.fix !== undefined && (finding.severity === 'fault' || concernsTangents(finding));

/**
 * Removes the fixes that replace tangents, if tangents of the wrong sign share a mesh with a map that
 * mixes green conventions and cannot be fixed. The wrong sign may cancel the flipped part of that map.
 */
export function withoutUnsafeFixes(findings: Finding[]): Finding[] {
  const stuck = findings.filter(({ code, fix }) => code === 'green-mixed' && !fix);
  const instances = new Set(stuck.flatMap(({ places }) => places.map(({ instance }) => instance)));
  const isUnsafe = findings.some(
    (finding) =>
      finding.code === 'tangents-wrong-sign' &&
      !isCancelled(finding) &&
      finding.places.some(({ instance }) => instances.has(instance)),
  );
  const advice =
    'Repair the mixed map first: the tangents may be what makes part of it look right.';
  return findings.map((finding) =>
    isUnsafe && replacesTangents(finding) ? { ...finding, advice, fix: undefined } : finding,
  );
}

/**
 * Replacing tangents changes how every normal map decodes, and two errors may cancel. So if that is one
 * of several fixes, each of them becomes `remedy`, which applies them all together.
 */
export function withJointFixes(diagnosed: Finding[], green: GreenConvention): Finding[] {
  const findings = withoutUnsafeFixes(diagnosed);
  const linked = findings.filter((each) => isRemedied(each) && each.code !== 'tangents-missing');
  if (linked.length < 2 || !linked.some(replacesTangents)) return findings;
  const advice = 'Fix it together with the other findings, since one fix alone may do harm.';
  return findings.map((finding) =>
    linked.includes(finding) ? { ...finding, advice, fix: { action: 'remedy', green } } : finding,
  );
}
