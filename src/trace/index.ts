// A scene as rays see it, for the baker and `compare`. Start at traced-scene.ts, which writes it into the
// memory that wasm/trace/ reads. Import each file directly.
//
//   parts.ts, vertices.ts, geometry.ts  flatten instances into one mesh, which the GPU engine uploads too
//   textures.ts                         images and their mips
//   tangents.ts, curvature.ts           what normal maps and the curvature map need at each vertex
export {};
