// Algorithms on triangles, with no GPU and no file format. Import each file directly, so that a bundle
// takes only what it uses.
//
//   weld.ts             merges vertices: exactly (`weldEqual`), or within a tolerance (`weldNearby`)
//   edges.ts            finds the half-edges that lie on one edge, and pairs them
//   pieces.ts           connected components: shells of triangles, and fans around a vertex
//   disjoint-sets.ts    union-find
//   triangles.ts        face normals, areas and boxes; picking triangles, and `compact`
//   group-by.ts         a counting sort, for adjacency lists
//   creased-normals.ts  normals that are smooth up to a crease angle. Plain smooth normals are in
//                       scene/normals.ts, since posing a scene needs them
//   bvh/                the BVH, rays and nearest points
//   tracer/             the WebAssembly module that those run in, with its memory and threads
//
// A corner is a position in an index list. A half-edge is named by the corner that it leaves. A remap
// gives each element the index of the first one that is equal to it.
export {};
