/** What a file may ask for. Sizes are checked against these before anything is allocated. */
export const LIMITS = {
  fileBytes: 2 ** 31 - 1,
  mtlBytes: 64 * 2 ** 20,
  mtlFiles: 1000,
  imageSide: 32768,
  imagePixels: 16384 * 16384,
  /** Of one image's floats: 16,384² of grey, or half as many of colour. */
  floatImageBytes: 2 ** 31,
  /** Of all a model's images together. */
  decodedImageBytes: 8 * 2 ** 30,
  /** Of a glTF's accessors and compressed views, an FBX's arrays or a PLY's properties. */
  decodedGeometryBytes: 4 * 2 ** 30,
  /** Of all a model's morph targets together. Those past it are applied, but not kept. */
  morphTargetBytes: 2 ** 30,
  /** Of a model's distinct primitives together. */
  triangles: 50_000_000,
  /** Of a primitive whose positions or indices are all zero but for sparse values. */
  impliedVertices: 1_000_000,
  instances: 1_000_000,
  /** An FBX's records and their values together. An array is one value. */
  fbxValues: 20_000_000,
  /** Of an FBX's takes together, as they are resampled. Takes past it are left out. */
  animationSamples: 50_000_000,
  /** Ear clipping is quadratic at worst. Convex faces have no limit. */
  concaveFaceCorners: 10_000,
} as const;
