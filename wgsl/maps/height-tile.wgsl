// The piece of a height map that one round of passes works on: the texels to write, and a margin
// as wide as the filters reach. The margin is cut short only at the edges of a map that does not
// wrap, so whatever the passes do at the region's border is the rule for those edges.
#include "../common/dispatch.wgsl"

struct Tile {
  regionSize: vec2i,
  // The texels to write, within the region.
  origin: vec2i,
  size: vec2i,
  // Turns a rise of one code a texel, rightward and downward, into the normal's x/z and y/z.
  slopeScale: vec2f,
  // The gradient's weight for each of the two rows beside the middle one.
  sideWeight: f32,
  blurRadius: i32,
  wideInput: u32,
  wideOutput: u32,
}

@group(0) @binding(0) var<uniform> tile: Tile;

fn regionIndex(texel: vec2i) -> i32 {
  return texel.y * tile.regionSize.x + texel.x;
}

fn texelAt(index: i32, size: vec2i) -> vec2i {
  return vec2i(index % size.x, index / size.x);
}
