// The bar that plays a clip or a deformation, by advancing the `time` setting.
import { clipTime } from '../../render/animation/moment.js';
import { chosenIndex, namesIn } from '../../render/settings/named-parts.js';
import { SETTINGS } from '../../render/settings/settings.js';
import type { Clip } from '../../scene/animation/clips.js';
import type { Session } from '../session.js';
import { byId } from '../ui/dom.js';
import { nameMenu } from '../ui/fields.js';
import { settingsOf, type View } from '../view.js';

const DEFORMATION: Clip = { name: 'deformation', duration: SETTINGS.time.slider[1], channels: [] };

const deforms = ({ settings, compare }: View) =>
  [settings.deform, compare?.deform].some((deform) => deform && deform !== 'none');
const clipName = ({ settings, compare }: View) => settings.animation ?? compare?.animation;
const moves = (view: View) => deforms(view) || clipName(view) !== undefined;
const prefersStill = () => matchMedia('(prefers-reduced-motion)').matches;

export function connectPlayback(session: Session): void {
  const { view, shown } = session;
  const [play, stale, rebuilt, clock] = ['play', 'stale', 'rebuilt', 'clock'].map((id) => byId(id));
  const clips = byId<HTMLSelectElement>('clips');
  const scrubber = byId<HTMLInputElement>('scrubber');
  let request: number | undefined;

  function currentClip(): Clip {
    const scene = shown.value?.scene;
    const animation = clipName(view.value);
    return scene?.clips?.[chosenIndex(scene, { animation }, 'animation')] ?? DEFORMATION;
  }

  function advance(since: number): void {
    request = requestAnimationFrame((now) => {
      advance(now);
      const time = settingsOf(view.value).time + Math.max(0, now - since) / 1000;
      session.change({ time: Number((time % (currentClip().duration || 1)).toFixed(3)) });
    });
  }

  function setPlaying(playing: boolean): void {
    if (request !== undefined) cancelAnimationFrame(request);
    request = undefined;
    if (playing) advance(performance.now());
    play.textContent = playing ? 'Pause' : 'Play';
  }

  const menu = nameMenu(clips, 'No animation', (animation) => {
    session.change({ animation, time: animation === undefined ? undefined : 0 });
    setPlaying(moves(view.value) && !prefersStill());
  });
  play.onclick = () => setPlaying(request === undefined && moves(view.value));
  scrubber.oninput = () => {
    setPlaying(false);
    session.change({ time: scrubber.valueAsNumber });
  };
  stale.onclick = () => session.change({ staleFrames: !settingsOf(view.value).staleFrames });
  rebuilt.onclick = () => {
    const isRebuilt = settingsOf(view.value).animatedFrames === 'rebuilt';
    session.change({ animatedFrames: isRebuilt ? 'skinned' : 'rebuilt' });
  };

  shown.watch((now) => {
    const names = now ? namesIn(now.scene).animation : [];
    menu.offer(names);
    clips.hidden = names.length === 0;
  });
  view.watch((now, previous) => {
    const { time, animation, animatedFrames, staleFrames } = settingsOf(now);
    const clip = currentClip();
    byId('playback').hidden = clips.hidden && !moves(now);
    play.hidden = scrubber.hidden = clock.hidden = !moves(now);
    stale.hidden = !deforms(now);
    rebuilt.hidden = animation === undefined;
    menu.show(animation);
    scrubber.max = String(clip.duration);
    scrubber.valueAsNumber = clipTime(clip, time);
    clock.textContent = `${clipTime(clip, time).toFixed(2)} s`;
    stale.ariaPressed = String(staleFrames);
    rebuilt.ariaPressed = String(animatedFrames === 'rebuilt');
    if (moves(now) === moves(previous)) return;
    // A link or a flag that names a moment wants to show that moment.
    setPlaying(moves(now) && !('time' in now.settings) && !prefersStill());
  });
}
