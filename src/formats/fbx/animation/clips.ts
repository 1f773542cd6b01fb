// An FBX's takes as a scene's clips. takes.ts gives each property as a function of time, node-tracks.ts
// makes node transforms of those, and resample.ts fits keys to them within tolerances.ts's limits.
import type { Channel, Clip } from '../../../scene/animation/clips.js';
import type { SceneNode } from '../../../scene/animation/nodes.js';
import { InputError, quote } from '../../../scene/input-error.js';
import type { Scene } from '../../../scene/scene.js';
import type { LoadContext } from '../../load-context.js';
import { NOT_FINITE } from '../../polygons/mesh.js';
import { weightTrack, type BlendChannel } from '../blend-shapes.js';
import type { FbxDocument, FbxObject } from '../objects.js';
import type { NodeTracks } from './node-tracks.js';
import { distance, resample } from './resample.js';
import { unlessBroken, type Take } from './takes.js';
import { toleranceFinder, WEIGHT_ERROR } from './tolerances.js';
import type { Track } from './track.js';

/** Frames a second, by the value of `TimeMode`. Where it is 0, the file states its own. */
const FRAME_RATES = [
  30, 120, 100, 60, 50, 48, 30, 30, 29.97, 29.97, 25, 24, 1000, 23.976, 0, 96, 72, 59.94, 119.88,
];
const TRANSFORM = ['translation', 'rotation', 'scale'] as const;

export interface Rig extends Pick<Scene, 'instances' | 'skins'> {
  nodes: SceneNode[];
  tracks: NodeTracks;
  /** The blend shapes of each node that has some. */
  morphs: Map<number, BlendChannel[]>;
  /** The nodes that no longer have their models' transforms, since only joints place their meshes. */
  detached: Set<number>;
}

function frameTime({ settings }: FbxDocument): number {
  const rate =
    FRAME_RATES[settings.number('TimeMode') ?? 0] || (settings.number('CustomFrameRate') ?? 0);
  // The margin is for key times that were rounded.
  return 1.01 / (rate >= 1 ? rate : 30);
}

/** Whether glTF could not follow a property that shows. Cameras and lights are reported as a whole. */
function isLost({ kind }: FbxObject, property: string): boolean {
  if (kind === 'Model') return /^(Visibility$|Show$|Geometric|RotationOrder$)/.test(property);
  return (
    !['NodeAttribute', 'AnimationLayer', 'Geometry'].includes(kind) && property !== 'DeformPercent'
  );
}

function warnOfLosses(take: Take, context: LoadContext): void {
  for (const [object, properties] of take.bindings) {
    for (const property of properties.keys()) {
      const saved = object.properties.vector(property) ?? [object.properties.number(property) ?? 1];
      if (!isLost(object, property)) continue;
      const { curves, at } = take.track(object, property, saved);
      const times = [
        take.start,
        ...curves.flatMap((curve) => [...curve.keyTimes(curve.start, curve.end)]),
      ];
      // Layers add up their visibilities, so any value but 0 means the same.
      const meaning = (value: number[]) =>
        property === 'Visibility' ? value.map(Math.sign) : value;
      if (times.every((time) => distance(meaning(at(time)), meaning(saved), false) < 1e-4))
        continue;
      const message = `the animation of ${quote(property)} on ${quote(object.name)} is not read`;
      context.warn('animation-skipped', message);
    }
  }
}

/** Makes a channel last until `time`, with the value that it ends on. */
function extend(channel: Channel, time: number): void {
  const { times, values } = channel;
  channel.times = Float32Array.from([...times, time]);
  channel.values = Float32Array.from([
    ...values,
    ...values.subarray(-values.length / times.length),
  ]);
}

export async function readClips(
  document: FbxDocument,
  takes: Take[],
  rig: Rig,
  context: LoadContext,
): Promise<Clip[]> {
  const { nodes, morphs, detached } = rig;
  const findTolerances = toleranceFinder(rig);
  const frame = frameTime(document);
  const spend = () => context.spend('animationSamples', 1, 'samples of animation');

  /** Undefined if the property keeps its default. */
  function channelOf(
    take: Take,
    node: number,
    property: Channel['property'],
    track: Track,
    tolerance: number,
  ) {
    const isRotation = property === 'rotation';
    const keys = resample(track, {
      start: take.start,
      end: take.end,
      frame,
      tolerance,
      isRotation,
      spend,
    });
    if (!keys.values.every(Number.isFinite))
      throw new InputError(take.place, `one of its values ${NOT_FINITE}`);
    const saved = (nodes[node][property] ?? []).map(Math.fround);
    const isDefault =
      keys.times.length === 1 && distance([...keys.values], saved, isRotation) <= tolerance / 4;
    return isDefault ? undefined : { node, property, ...keys };
  }

  function clipOf(take: Take, index: number): Clip {
    const transforms = [...rig.tracks.of(take)].filter(([node]) => !detached.has(node));
    const moving = nodes.map(() => 0);
    for (const [node, tracks] of transforms)
      moving[node] = TRANSFORM.filter((property) => tracks[property].curves.length > 0).length;
    const tolerances = findTolerances(moving);
    const channels: Channel[] = [
      ...transforms.flatMap(([node, tracks]) =>
        TRANSFORM.map((property) =>
          channelOf(take, node, property, tracks[property], tolerances[node][property]),
        ),
      ),
      ...[...morphs].map(([node, shapes]) =>
        channelOf(take, node, 'weights', weightTrack(shapes, take), WEIGHT_ERROR),
      ),
    ].filter((channel) => channel !== undefined);

    // A take may hold the default pose, or end on a pause. glTF knows a clip only by its keys.
    if (channels.length === 0) {
      const node = transforms[0]?.[0] ?? 0;
      const values = Float32Array.from(nodes[node].translation);
      channels.push({
        node,
        property: 'translation',
        interpolation: 'step',
        times: Float32Array.of(0),
        values,
      });
    }
    const duration = Math.fround(take.end - take.start);
    if (channels.every(({ times }) => times[times.length - 1] < duration))
      extend(channels[0], duration);
    return { name: take.name || `take ${index}`, duration, channels };
  }

  const clips: Clip[] = [];
  for (const [index, take] of takes.entries()) {
    await context.advance(0.9 + (0.1 * index) / takes.length);
    warnOfLosses(take, context);
    const clip = unlessBroken(take.name, context, () => clipOf(take, index));
    if (clip) clips.push(clip);
  }
  return clips;
}
