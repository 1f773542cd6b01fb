// Checks each scene as it appears, and lists what was found.
import type { Finding } from '../../check/finding.js';
import type { Scene } from '../../formats/scene.js';
import { boundingSphere, toVector3 } from '../../render/framing.js';
import type { Session } from '../session.js';
import { lookAt } from '../stage/orbit.js';
import { actions, button, byId, element, fill, hint, section } from '../ui/dom.js';
import { Activity, messageOf, showError } from '../ui/notices.js';
import { counted, title } from '../ui/text.js';
import type { TaskOutput } from '../work/protocol.js';
import { runTask } from '../work/run-task.js';

type Located = TaskOutput<'check'>[number];

/** Rings the marks, and turns the camera to the first. */
function showPlace(session: Session, marks: Float32Array): void {
  const { stage } = session;
  const { center, radius } = boundingSphere(stage.bounds);
  session.change(lookAt(toVector3(marks), center, 1.5 * radius));
  stage.setOverlay({ marks }).catch(showError);
}

function previewFix(
  session: Session,
  activity: Activity,
  scene: Scene,
  finding: Finding,
): Promise<void> {
  return activity.run('Mending a copy', async (progress) => {
    const mended = await runTask('fix', { scene, finding }, progress);
    await session.compareWith({ scene: mended, labels: { A: 'As it is', B: 'Mended' } });
  });
}

function card(
  session: Session,
  fixing: Activity,
  scene: Scene,
  { finding, marks }: Located,
): HTMLElement {
  const { code, severity, message, advice, fix } = finding;
  return element(
    'article',
    { className: `finding ${severity}`, ariaLabel: code },
    element('h3', {}, title(code), element('span', {}, title(severity))),
    element('p', {}, message),
    hint(advice),
    (marks.length > 0 || fix !== undefined) &&
      actions(
        marks.length > 0 && button('Show where', () => showPlace(session, marks)),
        fix && button('Preview the fix', () => void previewFix(session, fixing, scene, finding)),
      ),
  );
}

export function checkPanel(session: Session): HTMLElement[] {
  const findings = section('Findings');
  const warnings = section('Warnings from loading');
  const badge = byId('fault-count');
  const fixing = new Activity();
  let running: AbortController | undefined;

  const list = (parent: HTMLElement, ...children: HTMLElement[]) =>
    fill(parent, parent.children[0], ...children);

  function report(scene: Scene, found: Located[]): void {
    const faults = found.filter(({ finding }) => finding.severity === 'fault').length;
    const verdict = faults > 0 ? `${counted(faults, 'fault')} found.` : 'No faults found.';
    list(findings, hint(verdict), ...found.map((located) => card(session, fixing, scene, located)));
    badge.textContent = String(faults);
    badge.hidden = faults === 0;
  }

  async function check(scene: Scene): Promise<void> {
    running?.abort();
    fixing.cancel();
    const { signal } = (running = new AbortController());
    badge.hidden = true;
    list(findings, hint('Checking…'));
    list(warnings, ...scene.warnings.map(hint));
    warnings.hidden = scene.warnings.length === 0;
    try {
      report(scene, await runTask('check', scene, { signal }));
    } catch (error) {
      if (!signal.aborted) list(findings, hint(`The check failed: ${messageOf(error)}`));
    }
  }

  session.shown.watch((shown) => shown && void check(shown.scene));
  return [findings, warnings];
}
