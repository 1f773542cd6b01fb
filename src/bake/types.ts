import type { Engine } from '../gpu/engine.js';
import type { Bitmap } from '../scene/images/bitmap.js';
import type { Scene, Vector3 } from '../scene/scene.js';

/** Where rays start. Distances are in the model's world units. */
export interface CageOptions {
  /**
   * The cage's offset from the low mesh, the same everywhere. By default the cage is fitted to the
   * high mesh from place to place, and rays pass through surfaces that belong to other parts.
   */
  extrusion?: number;
  /** A cage mesh: an inflated copy of the low mesh. It replaces `extrusion` and `rays`. */
  cage?: Scene;
  /**
   * The normals that rays follow. `'averaged'`, the default, leaves no gaps at hard edges; with
   * `'own'`, detail is not skewed beside them. `'blended'` is averaged at hard edges, and straight
   * inside faces.
   */
  rays?: 'averaged' | 'own' | 'blended';
  /** Whether a part named `x_low` sees only the parts named `x_high`. Default true. */
  matchNames?: boolean;
  /**
   * Pairs the parts in place of their names: the `low` instances of a pair see only its `high` ones.
   * Both are indices into `Scene.instances`, each in one pair at most. Low parts in no pair see all.
   */
  pairs?: { low: number[]; high: number[] }[];
}

/** The maps that a bake can make beside the normal map. `BakedMaps` describes each. */
export type MapName =
  | 'height'
  | 'misses'
  | 'ao'
  | 'bentNormal'
  | 'thickness'
  | 'curvature'
  | 'position'
  | 'id'
  | 'baseColor'
  | 'orm'
  | 'emissive'
  | 'opacity';

export interface BakeOptions extends CageOptions {
  /** The maps' side in texels, or their width and height, up to 8192. Default 1024. */
  size?: number | [width: number, height: number];
  /**
   * Rays per texel, up to 256. Default 1, or up to 16 if colours are baked from vertex colours or
   * materials that change within a texel.
   */
  samples?: number;
  /** Default `'tangent'`. Object space has the low mesh's own axes, as its file gives them. */
  space?: 'tangent' | 'object';
  /** Whether green points up (`'opengl'`, the default) or down. `'directx'` inverts the channel. */
  green?: 'opengl' | 'directx';
  /** Bits per channel of the normal, bent normal, AO, thickness and curvature maps. Default 8. */
  bits?: 8 | 16;
  /**
   * How far UV islands are dilated, in texels. Default Infinity, which is safe at every mip level.
   */
  padding?: number;
  /** The length of a ray, from the cage. Default: enough for the high mesh's cavities. */
  maxDistance?: number;
  /** Whether rays hit the high mesh's back faces. Default `'ignore'`: they pass through. */
  backFaces?: 'ignore' | 'hit';
  /** Bakes against new MikkTSpace tangents even where the low mesh has its own. */
  overwriteTangents?: boolean;
  /** Bakes all materials into one map, for models whose materials share an atlas. */
  singleMap?: boolean;
  /** The maps to make beside the normal map, all from the same rays. */
  maps?: MapName[];
  /** Whether the high mesh's own normal maps are part of its surface. Default true. */
  highNormalMap?: boolean;
  /**
   * Where the high mesh has no normals, it is smoothed across edges that bend by up to this many
   * degrees. Default 40; 0 keeps its facets.
   */
  creaseAngle?: number;
  /**
   * An image in the low mesh's UVs, which replaces `rays`: they are averaged where it is black, and
   * straight where it is white.
   */
  skewMask?: Bitmap;
  /** Bakes a set of maps for each UDIM tile, where UVs would otherwise wrap. */
  udim?: boolean;
  /** How far away a surface still occludes, and the thickness that is white. Default: no limit. */
  aoDistance?: number;
  /** Rays per texel for AO, bent normals and thickness, up to 4096. Default 64. */
  aoSamples?: number;
  /** What the colours of the ID map tell apart. Default `'material'`. */
  idBy?: 'material' | 'object' | 'vertex-color';
  /** The radius of the sphere that is white in the curvature map. Default: 1/50 of the model's size. */
  curvatureRadius?: number;
  /** Makes `BakedMaps.height` too. */
  heightMap?: boolean;
  /** Makes `BakedMaps.misses` too. */
  missMap?: boolean;
  /** Where rays are cast. The default, `'auto'`, takes the device only if it is a hardware GPU. */
  engine?: Engine;
  /** Called between tiles, with a fraction from 0 to 1. */
  onProgress?: (fraction: number) => void;
  /** Stops the bake between tiles. It then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** The surface that rays start from, in world space. */
export interface Cage {
  positions: Float32Array;
  indices: Uint32Array;
  /** The extrusion used, or the automatic cage's largest. Absent for a cage mesh. */
  extrusion?: number;
}

/** The maps of one material, or of one of its UDIM tiles. */
export interface BakedMaps {
  /** The material's name. */
  material: string;
  /** With `udim`, the tile's number, from 1001. */
  tile?: number;
  normal: Bitmap;
  /** 16-bit grey. Mid grey lies on the low mesh, and white above it. */
  height?: Bitmap;
  /** The distance from black to white in `height`, in world units. */
  heightRange?: number;
  /** Red where rays missed, grey where they hit, and black outside the islands. */
  misses?: Bitmap;
  /** The cosine-weighted open share of the hemisphere, stored linearly. White is open. */
  ao?: Bitmap;
  /** The mean open direction, stored as `normal` is. */
  bentNormal?: Bitmap;
  /** The mean distance through the high mesh. White is the report's `thicknessRange`. */
  thickness?: Bitmap;
  /** Mean curvature. Mid grey is flat, and white is a sphere of the report's `curvatureRadius`. */
  curvature?: Bitmap;
  /** 16-bit world positions, from black to white across the report's `positionBounds`. */
  position?: Bitmap;
  /** A flat colour for each material or object, or the vertex colours. */
  id?: Bitmap;
  /** sRGB, with the material's factor and the vertex colours. It is opaque. */
  baseColor?: Bitmap;
  /** Occlusion, roughness and metalness. Red is the darker of the material's own and `ao`. */
  orm?: Bitmap;
  /** sRGB. Multiply it by the report's `emissiveStrength`. */
  emissive?: Bitmap;
  /** Grey. It is black where the high mesh is cut out or missed. */
  opacity?: Bitmap;
}

export interface BakeReport {
  /** How many rays were cast from inside the UV islands. */
  rays: number;
  /**
   * The fraction of rays that missed, from 0 to 1. With the automatic cage they take the nearest
   * point of the high mesh. Otherwise their texels keep the low mesh's normal.
   */
  missed: number;
  /** The fraction of the used texels that more than one triangle covers. */
  overlapping: number;
  /** The extrusion used, or the automatic cage's largest. Absent for a cage mesh. */
  extrusion?: number;
  /** An extrusion that encloses the high mesh. Present when rays missed, and it would help. */
  suggestedExtrusion?: number;
  /** The renderer's `depth` setting at which the height maps have their true size. */
  depth?: number;
  /** UDIM tiles with islands of their own, which were wrapped onto another. `udim` bakes them. */
  leftOutTiles?: number[];
  /** The thickness that is white in the thickness map. */
  thicknessRange?: number;
  /** The radius of the sphere that is white in the curvature map. */
  curvatureRadius?: number;
  /** The world positions that are black and white in the position map. */
  positionBounds?: { min: Vector3; max: Vector3 };
  /** What white stands for in the emissive map: 1, unless the high mesh is brighter. */
  emissiveStrength?: number;
  /** Where the rays were cast. */
  engine?: 'cpu' | 'gpu';
  /** What the user should know, in plain words: misses, overlaps, parts with no partner. */
  warnings: string[];
  /** What was assumed, and is likely to be right. */
  notes?: string[];
}

export interface BakeResult {
  maps: BakedMaps[];
  /**
   * The low mesh, with the tangents that the maps were baked against, and the maps in its
   * materials. Green points up here, whatever was asked for `maps`.
   */
  scene: Scene;
  report: BakeReport;
}
