// One-ring records, as wasm/gpu/rings.ts lays them out: a centre vertex, a fan number, and pairs
// of neighbours. A triangle lies between each neighbour and the one before it, cyclically.
//
// Each record size has a pipeline of its own. With no loop and no branch, all of a record's loads
// are in flight together, and every invocation of a workgroup does the same work.
#include "../common/dispatch.wgsl"

const FLAG = 1u << 30;
const VERTEX_MASK = FLAG - 1;

// The neighbours in each record: 4, 6 or 8. 0 is for large records, whose lengths vary.
override SLOTS: u32;

@group(0) @binding(1) var<storage> ringPairs: array<vec2u>;
// In words.
@group(0) @binding(2) var<storage> largeStarts: array<u32>;

struct Ring {
  centre: u32,
  fan: u32,
  // The sign of its triangles' area when the record was built.
  orientation: f32,
  // Its neighbours' range in `ringPairs`.
  firstPair: u32,
  endPair: u32,
}

fn ringCount() -> u32 {
  if SLOTS == 0 {
    return arrayLength(&largeStarts) - 1;
  }
  return arrayLength(&ringPairs) / (1 + SLOTS / 2);
}

fn loadRing(index: u32) -> Ring {
  var range = vec2u(index, index + 1) * (1 + SLOTS / 2);
  if SLOTS == 0 {
    range = vec2u(largeStarts[index], largeStarts[index + 1]) / 2;
  }
  let header = ringPairs[range.x];
  return Ring(header.x & VERTEX_MASK, header.y, select(1.0, -1.0, header.x >= FLAG), range.x + 1, range.y);
}

struct Neighbours {
  vertices: vec2u,
  // 1 where a triangle lies between the neighbour and the one before it, and 0 at a gap.
  present: vec2f,
}

fn loadNeighbours(pair: u32) -> Neighbours {
  let slots = ringPairs[pair];
  let vertices = slots & vec2u(VERTEX_MASK);
  return Neighbours(vertices, vec2f(vertices == slots));
}
