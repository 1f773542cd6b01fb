// Checks each scene as it appears, and lists what was found.
import type { Finding } from '../../check/finding.js';
import { isRemedied } from '../../check/remedy/joint-fixes.js';
import type { Model } from '../../jobs/index.js';
import { boundingSphere } from '../../scene/bounds.js';
import { counted } from '../../scene/format-number.js';
import { toVector3 } from '../../scene/vector.js';
import { savePng } from '../saving.js';
import { modelOf, type Session } from '../session.js';
import { lookAt } from '../stage/orbit.js';
import {
  actions,
  button,
  byId,
  download,
  element,
  fill,
  fillSection,
  hint,
  section,
} from '../ui/dom.js';
import { Activity, messageOf, showError } from '../ui/notices.js';
import { stem, title } from '../ui/text.js';
import type { TaskOutput } from '../work/protocol.js';
import { runTask } from '../work/run-task.js';

/** A delay, so that the first frame is drawn first and briefly shown scenes are not checked. */
const HEAD_START_MILLISECONDS = 400;

type Located = TaskOutput<'check'>[number];

/** Rings a finding's marks and turns the camera to the first. A second press removes the rings. */
function placeButton(session: Session, marks: Float32Array): HTMLElement {
  const { stage } = session;
  const toggle = button('Show where', () => {
    const showing = toggle.ariaPressed !== 'true';
    for (const other of byId('check').querySelectorAll('[aria-pressed]'))
      other.ariaPressed = 'false';
    toggle.ariaPressed = String(showing);
    stage.setOverlay(showing ? { marks } : undefined).catch(showError);
    const { center, radius } = boundingSphere(stage.bounds);
    if (showing) session.change(lookAt(toVector3(marks), center, 1.5 * radius));
  });
  toggle.ariaPressed = 'false';
  return toggle;
}

/** A button that shows a fix in the split, and then offers its files. With no finding, it fixes all. */
function fixControls(session: Session, fixing: Activity, model: Model, finding?: Finding) {
  const outcome = element('div', { className: 'outcome', hidden: true });
  const preview = button(finding ? 'Preview the fix' : 'Preview all fixes', () => {
    void fixing.run('Fixing a copy', async (progress) => {
      const { scene, bytes, warnings } = await runTask('fix', { model, finding }, progress);
      await session.compareWith({ scene, labels: { A: 'As it is', B: 'Fixed' } });
      // A map is saved alone only if it fits the old tangents.
      const isMapOnly = ['convert-map', 'from-height'].includes(finding?.fix?.action ?? '');
      const place = isMapOnly ? finding?.places[0] : undefined;
      const map = place && scene.instances[place.instance].primitive.material.normalMap?.image;
      fill(
        outcome,
        ...warnings.map(hint),
        actions(
          map && button('Save fixed map', () => void savePng(`${stem(map.name)}-fixed.png`, map)),
          button('Save fixed model', () => download(`${stem(scene.name)}-fixed.glb`, bytes)),
        ),
      );
      outcome.hidden = false;
    });
  });
  return { preview, outcome };
}

function card(
  session: Session,
  fixing: Activity,
  model: Model,
  { finding, marks }: Located,
): HTMLElement {
  const { code, severity, message, advice, fix, image } = finding;
  const controls = fix && fixControls(session, fixing, model, finding);
  const where = marks.length > 0 && placeButton(session, marks);
  return element(
    'article',
    { className: `finding ${severity}`, ariaLabel: code },
    element('h3', {}, title(code), element('span', {}, title(severity))),
    image !== undefined && hint(image),
    element('p', {}, message),
    hint(advice),
    (where || controls) && actions(where, controls?.preview),
    controls?.outcome,
  );
}

/** A note can describe something that shows, so the model is called clean only if there is none. */
function verdict(faults: number, notes: number): string {
  if (faults + notes === 0) return 'No faults found.';
  if (notes === 0) return `${counted(faults, 'fault')} found.`;
  if (faults > 0) return `${counted(faults, 'fault')} and ${counted(notes, 'note')} found.`;
  return `${counted(notes, 'note')} to review. Notes do not count as faults, but some can still show.`;
}

export function checkPanel(session: Session): HTMLElement[] {
  const findings = section('Findings');
  const warnings = section('Warnings from loading');
  const badge = byId('fault-count');
  const fixing = new Activity();
  let running: AbortController | undefined;

  function report(model: Model, found: Located[]): void {
    const faults = found.filter(({ finding }) => finding.severity === 'fault').length;
    const fixable = found.filter(({ finding }) => isRemedied(finding)).length;
    const all = fixable > 1 ? fixControls(session, fixing, model) : undefined;
    fillSection(
      findings,
      hint(verdict(faults, found.length - faults)),
      all && actions(all.preview),
      all?.outcome,
      ...found.map((located) => card(session, fixing, model, located)),
    );
    badge.textContent = String(faults);
    badge.hidden = faults === 0;
  }

  async function check(model: Model): Promise<void> {
    const { scene } = model;
    running?.abort();
    fixing.cancel();
    const { signal } = (running = new AbortController());
    badge.hidden = true;
    fillSection(findings, hint('Checking…'));
    fillSection(warnings, ...scene.warnings.map(hint));
    warnings.hidden = scene.warnings.length === 0;
    try {
      await new Promise((resolve) => setTimeout(resolve, HEAD_START_MILLISECONDS));
      report(model, await runTask('check', scene, { signal }));
    } catch (error) {
      if (!signal.aborted) fillSection(findings, hint(`The check failed: ${messageOf(error)}`));
    }
  }

  session.shown.watch((shown) => shown && void check(modelOf(shown)));
  return [findings, warnings];
}
