// The handle of the A/B split, and the labels that say what each side shows.
import { formatSetting } from '../../render/settings/setting-kinds.js';
import { SETTING_NAMES, SETTINGS } from '../../render/settings/settings.js';
import type { Session } from '../session.js';
import { byId } from '../ui/dom.js';
import { title } from '../ui/text.js';
import { settingsOf, type Side, type View } from '../view.js';

const KEY_STEPS: Record<string, number | undefined> = {
  ArrowLeft: -0.02,
  ArrowRight: 0.02,
  Home: -1,
  End: 1,
};

function differences(view: View, side: Side): string {
  const [own, a, b] = [side, 'A' as const, 'B' as const].map((which) => settingsOf(view, which));
  const names = SETTING_NAMES.filter((name) => formatSetting(a[name]) !== formatSetting(b[name]));
  const spelled = (value: (typeof own)[keyof typeof own]) => {
    if (typeof value === 'boolean') return value ? 'on' : 'off';
    return typeof value === 'string' ? title(value) : formatSetting(value);
  };
  return names.map((name) => `${SETTINGS[name].label}: ${spelled(own[name])}`).join(', ');
}

export function connectDivider({ view, counterpart, stage }: Session): void {
  const frame = byId('split');
  const handle = byId('divider');

  function moveTo(fraction: number): void {
    view.value = { ...view.value, split: Number(Math.min(1, Math.max(0, fraction)).toFixed(3)) };
  }

  handle.onpointerdown = ({ pointerId }) => handle.setPointerCapture(pointerId);
  handle.onpointermove = ({ pointerId, x }) => {
    const { left, width } = stage.canvas.getBoundingClientRect();
    if (handle.hasPointerCapture(pointerId)) moveTo((x - left) / width);
  };
  handle.onkeydown = (event) => {
    const step = KEY_STEPS[event.key];
    if (!step) return;
    event.preventDefault();
    moveTo(view.value.split + step);
  };

  function refresh(): void {
    const { compare, split } = view.value;
    frame.hidden = !compare;
    if (!compare) return;
    frame.style.setProperty('--split', `${split * 100}%`);
    handle.ariaValueNow = String(Math.round(split * 100));
    for (const side of ['A', 'B'] as const) {
      const label = counterpart.value?.labels[side] ?? differences(view.value, side);
      byId(`label-${side}`).textContent = label ? `${side} · ${label}` : side;
    }
  }
  view.watch(refresh);
  counterpart.watch(refresh);
}
