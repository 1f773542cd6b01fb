// A tile of the photographs, and each pixel's observations: its brightness under each light.

struct Light {
  direction: vec3f,
  // The brightness of the largest code.
  scale: f32,
  // The log of the light's strength over the sample is a cubic. These are its coefficients, in the
  // order of `cubicTerms` in falloff.ts.
  falloff: array<vec4f, 3>,
}

// The BRDF parameters that all pixels share. reflectance.ts fits them.
struct Reflectance {
  // The typical brightness of a highlight's peak. It is 0 for a matte sample.
  gloss: f32,
  // The highlight's width, as GGX's alpha.
  roughness: f32,
  // Set for a highlight like Beckmann's or Blinn-Phong's, which lacks GGX's long tail.
  shortTail: u32,
  // The ambient term: the brightness of a shadow, as a fraction of the albedo.
  ambient: f32,
  // The median albedo. It is a weak prior, for choosing between equally good fits.
  albedo: f32,
  // The least weight of an observation, even one that is rejected as an outlier.
  minWeight: f32,
}

struct Tile {
  // The tile is a run of pixels in row-major order.
  imageWidth: u32,
  firstPixel: u32,
  pixelCount: u32,
  // The left, top, width and height of the sample, in pixels.
  bounds: vec4f,
  reflectance: Reflectance,
  // Ordered so that any prefix is spread evenly over the set.
  lights: array<Light>,
}

@group(0) @binding(0) var<storage, read> tile: Tile;
// One plane of 16-bit codes for each light, as brightness.ts makes them.
@group(0) @binding(1) var<storage, read> codes: array<u32>;
// The codes as linear brightnesses, under lights of strength 1. A clipped one is negative.
@group(0) @binding(2) var<storage, read_write> observations: array<f32>;

override EVENED: bool;

const CLIPPED_CODE = 65535u;

struct Pixel {
  // Its first index in `observations`, and the step from one light to the next.
  first: u32,
  stride: u32,
  mean: f32,
}

// Relative to the pixel's mean, as are all brightnesses in the fits.
fn observationAt(pixel: Pixel, light: u32) -> f32 {
  return observations[pixel.first + light * pixel.stride] / pixel.mean;
}

// Fills in the observations of the tile's pixel at `index`.
fn decodePixel(index: u32) -> Pixel {
  let inImage = tile.firstPixel + index;
  let position = vec2f(vec2u(inImage % tile.imageWidth, inImage / tile.imageWidth)) + 0.5;
  let p = 2.0 * (position - tile.bounds.xy) / tile.bounds.zw - 1.0;
  let square = p * p;
  let terms = array(
    vec4f(1.0, p.x, p.y, square.x),
    vec4f(p.x * p.y, square.y, square.x * p.x, square.x * p.y),
    vec4f(p.x * square.y, square.y * p.y, 0.0, 0.0),
  );
  let count = arrayLength(&tile.lights);
  var pixel = Pixel(index, tile.pixelCount, 0.0);
  for (var i = 0u; i < count; i++) {
    let at = i * pixel.stride + index;
    let code = extractBits(codes[at >> 1u], 16u * (at & 1u), 16u);
    let root = f32(code) / f32(CLIPPED_CODE - 1u);
    var brightness = root * root * tile.lights[i].scale;
    if (EVENED && code > 0u) {
      let falloff = tile.lights[i].falloff;
      brightness *= exp(-dot(falloff[0], terms[0]) - dot(falloff[1], terms[1]) - dot(falloff[2], terms[2]));
    }
    observations[at] = select(brightness, -brightness, code == CLIPPED_CODE);
    pixel.mean += brightness / f32(count);
  }
  return pixel;
}
