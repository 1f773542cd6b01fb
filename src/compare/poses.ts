// The poses in which two animated models are compared.
import { sampleClip } from '../scene/animation/clips.js';
import { poseScene } from '../scene/animation/pose.js';
import { clamp } from '../scene/clamp.js';
import { triangleCount, type Scene, type Vector3 } from '../scene/scene.js';
import { VIEW_DIRECTIONS } from './views.js';

export interface Moment {
  /** An index into the reference's clips, and seconds into that clip. */
  animation: number;
  time: number;
  directions: Vector3[];
}

const MAX_POSES_PER_CLIP = 3;
/** Each pose needs a BVH, so a model gets fewer if it has many clips or many triangles. */
const POSES = { least: 2, most: 24, triangles: 2e6 };

/** Times spread over each clip. Together they have about as many views as the default pose. */
export function momentsOf({ nodes, clips = [], instances }: Scene, share = 1): Moment[] {
  if (!nodes || clips.length === 0) return [];
  const affordable = Math.min(share * POSES.most, POSES.triangles / triangleCount(instances));
  const count = clamp(Math.floor(affordable), POSES.least, MAX_POSES_PER_CLIP * clips.length);
  const views = Math.ceil(VIEW_DIRECTIONS.length / count);
  return Array.from({ length: count }, (_, i) => {
    // Off centre, since a cycle is often at rest halfway through.
    const place = ((i + 0.7) * clips.length) / count;
    const animation = Math.floor(place);
    // Five is coprime to twelve, and steps to a distant view.
    const directions = Array.from(
      { length: views },
      (_, view) => VIEW_DIRECTIONS[(5 * (i * views + view)) % VIEW_DIRECTIONS.length],
    );
    return { animation, time: (place - animation) * clips[animation].duration, directions };
  });
}

/** A scene at a moment of the reference's clip. Undefined if it has no clip of that name. */
export function posedAt(
  scene: Scene,
  reference: Scene,
  { animation, time }: Moment,
): Scene | undefined {
  const { nodes, clips = [] } = scene;
  const name = reference.clips?.[animation].name;
  const clip = [clips.at(animation), ...clips].find((each) => each?.name === name);
  return nodes && clip && poseScene(scene, sampleClip(nodes, clip, time));
}
