// Which findings a remedy acts on, and which of them must not be fixed one at a time.
import type { Finding, GreenConvention } from '../finding.js';

/** True if the fix replaces tangents that the file has, which changes how its maps are read. */
const replacesTangents = ({ fix }: Finding) =>
  fix?.action === 'generate-tangents'
    ? fix.overwrite
    : fix?.action === 'rebase' || fix?.action === 'remedy';

/** True for a mirrored frame that a flipped channel cancels. Fixing both keeps the shading. */
export const isCancelled = ({ fix }: Finding): boolean => fix?.action === 'remedy';

export const concernsTangents = (finding: Finding): boolean =>
  finding.fix?.action === 'generate-tangents' || replacesTangents(finding);

/**
 * The findings that a remedy fixes: faults, and notes about tangents. A note about a map is no reason
 * to rewrite it.
 */
export const isRemedied = (finding: Finding): boolean =>
  finding.fix !== undefined && (finding.severity === 'fault' || concernsTangents(finding));

/**
 * Withholds new tangents from a model in which they may be what makes part of a mixed map right, if
 * that map cannot be repaired with them.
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
 * New tangents reach every primitive and every map, and one fault may hide another. So where they are
 * one of several fixes, each of those becomes the remedy for the whole model.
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
