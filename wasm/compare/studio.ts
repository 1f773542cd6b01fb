// The light of wgsl/render/environment/studio.wgsl, in closed forms. Its three softboxes are the
// first three lanes of each vector here.
import {
  add,
  addScaled,
  combine,
  mix,
  mul,
  saturate,
  scale,
  splat,
  sub,
  vec3,
  X,
  Y,
} from '../trace/vector';

const FLOOR_GLOSS: f32 = 0.7;
const FLOOR_BLUR: f32 = 0.16;

/** The cosine between a direction and each softbox. */
function towardsBoxes(direction: v128): v128 {
  const x = vec3(-0.3825, 0.9364, -0.7018);
  return combine(x, vec3(0.453, 0.3359, 0.4511), vec3(0.8053, -0.1018, -0.5514), direction);
}

/** The softboxes' colours, each by its share. */
function lightOf(shares: v128): v128 {
  return combine(vec3(4.6, 4.4, 4.1), vec3(3.4, 3.6, 4), splat(4), shares);
}

function skyAt(height: f32): v128 {
  return mix(splat(0.55), vec3(0.3, 0.33, 0.4), X(saturate(splat(height))));
}

function ground(): v128 {
  return vec3(0.19, 0.18, 0.165);
}

function reflectInFloor(direction: v128): v128 {
  return mul(direction, vec3(1, -1, 1));
}

function blurredStep(angle: v128, blur: f32): v128 {
  return f32x4.div(angle, f32x4.sqrt(add(mul(angle, angle), splat(blur * blur))));
}

function cover(angle: v128, extent: v128, blur: f32): v128 {
  return sub(blurredStep(add(angle, extent), blur), blurredStep(sub(angle, extent), blur));
}

function boxShares(direction: v128, blur: f32): v128 {
  const right = combine(
    vec3(0.9033, -0.1081, -0.6178),
    splat(0),
    vec3(0.429, -0.9941, 0.7863),
    direction,
  );
  const upX = vec3(0.1944, -0.3339, 0.3547);
  const up = combine(upX, vec3(0.8915, 0.9419, 0.8925), vec3(-0.4092, 0.0363, 0.2787), direction);
  const stretch = f32x4.div(
    splat(2),
    f32x4.pmax(add(splat(1), towardsBoxes(direction)), splat(1e-3)),
  );
  const across = cover(mul(right, stretch), vec3(0.2, 0.16, 0.25), blur);
  return scale(
    mul(across, cover(mul(up, stretch), vec3(0.36, 0.32, 0.22), blur)),
    (blur + 1) * 0.25,
  );
}

/** The radiance of a matt white surface. Each softbox counts as a point, with its solid angle over π. */
export function irradiance(normal: v128): v128 {
  const direct = f32x4.pmax(towardsBoxes(normal), splat(0));
  const reflected = f32x4.pmax(towardsBoxes(reflectInFloor(normal)), splat(0));
  const shares = mul(addScaled(direct, reflected, FLOOR_GLOSS), vec3(0.087, 0.063, 0.068));
  // Weighted by the cosine, the sky's mean height is 0.42 for a wall and 0.67 for a roof.
  const sky = skyAt(Y(normal) * 0.25 + 0.42);
  return add(mix(ground(), sky, Y(normal) * 0.5 + 0.5), lightOf(shares));
}

/** The mean radiance over a GGX lobe around a unit direction. The roughest is the cosine lobe. */
export function radiance(direction: v128, roughness: f32): v128 {
  const alpha = roughness * roughness;
  // This fits the prefiltered studio to 8%. The constant is a pixel's own width.
  const blur = alpha * (f32(1.7) - alpha) + 0.005;
  const isSky = X(blurredStep(splat(Y(direction)), blur)) * 0.5 + 0.5;
  const reflected = boxShares(reflectInFloor(direction), blur + FLOOR_BLUR);
  const shares = addScaled(boxShares(direction, blur), reflected, FLOOR_GLOSS * (f32(1) - isSky));
  const blurred = add(mix(ground(), skyAt(Y(direction) + blur * 0.5), isSky), lightOf(shares));
  return mix(blurred, irradiance(direction), alpha * roughness);
}
