// The card that shows the surface values at a clicked point.
import type { SurfacePoint } from '../../render/types.js';
import type { Session } from '../session.js';
import { button, byId, element, fill } from '../ui/dom.js';
import { showError } from '../ui/notices.js';
import { brief } from '../ui/text.js';

/** `+ 0` turns −0 into 0. */
const fixed = (value: number) => (Number(value.toFixed(3)) + 0).toFixed(3);

function row(name: string, values: string[], className = ''): HTMLElement {
  const cells = values.map((value) => element('td', {}, value));
  return element('tr', { className }, element('th', { scope: 'row' }, name), ...cells);
}

function table(point: SurfacePoint): HTMLElement {
  const [x, y, z, w] = point.tangent;
  return element(
    'table',
    {},
    row(
      'Position',
      point.position.map((value) => brief(value)),
    ),
    row('UV', point.uv.map(fixed)),
    row('Tangent', [x, y, z].map(fixed), 'red'),
    row('Bitangent', point.bitangent.map(fixed), 'green'),
    row('Normal', point.geometricNormal.map(fixed), 'blue'),
    row('Handedness', [w < 0 ? '-1' : '+1']),
    row('Map normal', point.mapNormal.map(fixed)),
    row('Shading normal', point.shadingNormal.map(fixed)),
  );
}

/** Returns the function that reads a point, given in fractions of the image's size. */
export function createProbe({ stage, view, shown }: Session): (x: number, y: number) => void {
  const card = byId('probe');
  const pin = byId('pin');
  let asked = 0;

  function close(): void {
    asked++;
    card.hidden = pin.hidden = true;
  }

  function show(point: SurfacePoint, x: number, y: number): void {
    const heading = [...new Set([point.instance, point.material])].filter(Boolean).join(' · ');
    const dismiss = button('×', close, { ariaLabel: 'Close', className: 'quiet' });
    fill(card, element('header', {}, element('h2', {}, heading), dismiss), table(point));
    Object.assign(pin.style, { left: `${100 * x}%`, top: `${100 * y}%` });
    card.hidden = pin.hidden = false;
  }

  // The numbers stay to be read, but the pin would now point at something else.
  view.watch(() => (pin.hidden = true));
  shown.watch(close);
  addEventListener('keydown', ({ key }) => key === 'Escape' && close());

  return (x, y) => {
    const turn = ++asked;
    stage.pick(x, y).then((point) => {
      if (turn !== asked) return;
      if (point) show(point, x, y);
      else close();
    }, showError);
  };
}
