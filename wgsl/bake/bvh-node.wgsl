// The nodes that bvh.ts builds, and a ray's test against the four children of one.

const MAX_DEPTH = 24;
const COUNT_BITS = 3u;
const COUNT_MASK = (1u << COUNT_BITS) - 1u;

struct ChildBoxes {
  origin: vec3f,
  side: f32,
  // A word for each axis, and in it a byte for each child.
  least: array<u32, 3>,
  greatest: array<u32, 3>,
}

struct Node {
  boxes: ChildBoxes,
  links: array<u32, 4>,
}

// Children still to visit, the next one in the lowest bits: two for its number and one that is set.
alias Queue = u32;
const QUEUE_STEP = 3u;

fn safeReciprocal(v: vec3f) -> vec3f {
  return select(vec3f(1.0), vec3f(-1.0), v < vec3f(0.0)) / max(abs(v), vec3f(1e-12));
}

// Five comparisons in three rounds.
fn sortedFour(v: vec4u) -> vec4u {
  let pairs = vec4u(min(v.xy, v.zw), max(v.xy, v.zw));
  let ends = vec4u(min(pairs.xz, pairs.yw), max(pairs.xz, pairs.yw));
  return vec4u(ends.x, min(ends.y, ends.z), max(ends.y, ends.z), ends.w);
}

// The children whose boxes the ray enters within `reach`, nearest first.
fn childrenAlongRay(boxes: ChildBoxes, origin: vec3f, reciprocalDirection: vec3f, reach: f32) -> Queue {
  let least = vec3u(boxes.least[0], boxes.least[1], boxes.least[2]);
  let greatest = vec3u(boxes.greatest[0], boxes.greatest[1], boxes.greatest[2]);
  let near = select(least, greatest, reciprocalDirection < vec3f(0.0));
  let far = select(greatest, least, reciprocalDirection < vec3f(0.0));
  let start = (boxes.origin - origin) * reciprocalDirection;
  let span = boxes.side * reciprocalDirection;

  let enter = max(
    max(start.x + span.x * unpack4x8unorm(near.x), start.y + span.y * unpack4x8unorm(near.y)),
    max(start.z + span.z * unpack4x8unorm(near.z), vec4f(0.0)),
  );
  let leave = min(
    min(start.x + span.x * unpack4x8unorm(far.x), start.y + span.y * unpack4x8unorm(far.y)),
    min(start.z + span.z * unpack4x8unorm(far.z), vec4f(reach)),
  );
  // The factor outweighs the rounding of both (Ize 2013, "Robust BVH Ray Traversal").
  let isEntered = enter <= leave * 1.000001;

  // Positive floats sort as their bits do, and the lowest bits can carry the queue's entries.
  let keys = (bitcast<vec4u>(enter) & vec4u(~7u)) | vec4u(4u, 5u, 6u, 7u);
  let entries = sortedFour(select(vec4u(~7u), keys, isEntered)) & vec4u(7u);
  return entries.x | (entries.y << 3u) | (entries.z << 6u) | (entries.w << 9u);
}
