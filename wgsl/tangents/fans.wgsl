// Fans, as src/mesh/fans.ts lays them out. The including file defines `positionOf`, `normalOf`
// and `uvOf` for the vertex numbers that they hold.

const MIRRORED_FLAG = 1u << 30;
const GAP_FLAG = 1u << 30;
const VERTEX_MASK = (1u << 30) - 1;

@group(0) @binding(1) var<storage> fanHeaders: array<vec2u>;
@group(0) @binding(2) var<storage> rings: array<u32>;

struct Fan {
  centre: u32,
  // The sign of its triangles' area when the fan was built.
  side: f32,
  ringStart: u32,
  ringEnd: u32,
}

fn fanCount() -> u32 {
  return arrayLength(&fanHeaders) - 1;
}

fn loadFan(index: u32) -> Fan {
  let header = fanHeaders[index];
  let side = select(1.0, -1.0, (header.x & MIRRORED_FLAG) != 0);
  return Fan(header.x & VERTEX_MASK, side, header.y, fanHeaders[index + 1].y);
}
