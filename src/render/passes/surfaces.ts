// Draws a model's triangles, through any fragment shader that is built on surface.wgsl.
import { vec3d } from 'wgpu-matrix';
import { createPipelineLayout } from '../../gpu/bind-groups.js';
import type { MapLayout } from '../../gpu/map-bindings.js';
import { vertexBufferLayout } from '../../gpu/vertex-layout.js';
import { cached, getOrAdd } from '../../scene/cache.js';
import type { Material } from '../../scene/scene.js';
import type { Camera } from '../camera/camera.js';
import type { RenderContext } from '../context.js';
import { extrasLayout } from '../geometry/extra-attributes.js';
import type { Mesh } from '../geometry/types.js';
import type { InstanceRange } from '../geometry/parts.js';
import { DEPTH_FORMAT } from './targets.js';

/** Records draws into a pass whose group 0 holds the globals. */
export type Draws = (pass: GPURenderPassEncoder) => void;

/** How one material is drawn. */
export interface SurfaceStyle {
  constants: Record<string, number>;
  targets: GPUColorTargetState[];
  sampleCount: number;
  /** Set if it looks through what was drawn before it. */
  transmits?: boolean;
}

interface PipelineKey extends SurfaceStyle {
  sharedExtras: boolean;
  mirrored: boolean;
  doubleSided: boolean;
}

const blends = (style: SurfaceStyle) => style.targets[0].blend !== undefined;

function distanceFrom({ viewFromWorld }: Camera, range: InstanceRange): number {
  return -vec3d.transformMat4(range.center, viewFromWorld)[2];
}

interface Draw {
  mesh: Mesh;
  range: InstanceRange;
  style: SurfaceStyle;
  distance: number;
  pipeline: GPURenderPipeline;
}

const record =
  (draws: Draw[]): Draws =>
  (pass) => {
    for (const { mesh, range, pipeline } of draws) {
      pass.setPipeline(pipeline);
      pass.setBindGroup(1, mesh.part.material.bindGroup);
      pass.setBindGroup(2, mesh.part.placementGroup);
      pass.setVertexBuffer(0, mesh.buffers.vertexBuffer);
      pass.setVertexBuffer(1, mesh.extras);
      pass.setIndexBuffer(mesh.buffers.indexBuffer, 'uint32');
      pass.drawIndexed(mesh.buffers.indexCount, range.count, 0, 0, range.first);
    }
  };

type StyleOf = (material: Material) => SurfaceStyle;
type PipelineCache = (key: PipelineKey) => Promise<GPURenderPipeline>;

export class Surfaces {
  readonly #context: RenderContext;
  readonly #entryPoint: string;
  readonly #code: string;
  readonly #pipelines = new Map<MapLayout, PipelineCache>();

  constructor(context: RenderContext, entryPoint: string, code: string) {
    this.#context = context;
    this.#entryPoint = entryPoint;
    this.#code = code;
  }

  /** The shader declares the material's bindings, so each bind group layout has its own module. */
  #createPipelineCache(maps: MapLayout): PipelineCache {
    const { device, globals, placement } = this.#context;
    const entryPoint = this.#entryPoint;
    const module = device.createShaderModule({ label: entryPoint, code: this.#code + maps.code });
    const layout = createPipelineLayout(device, entryPoint, [globals, maps.group, placement]);
    return cached((key: PipelineKey) =>
      device.createRenderPipelineAsync({
        label: `${entryPoint} ${JSON.stringify(key.constants)}`,
        layout,
        vertex: {
          module,
          entryPoint: 'placeVertex',
          buffers: [vertexBufferLayout, extrasLayout(key.sharedExtras)],
        },
        fragment: { module, entryPoint, constants: key.constants, targets: key.targets },
        primitive: {
          frontFace: key.mirrored ? 'cw' : 'ccw',
          cullMode: key.doubleSided ? 'none' : 'back',
        },
        depthStencil: {
          format: DEPTH_FORMAT,
          depthCompare: 'greater',
          depthWriteEnabled: !blends(key),
        },
        multisample: { count: key.sampleCount },
      }),
    );
  }

  /** Compiles what the meshes need, for one pass. */
  async plan(meshes: Mesh[], camera: Camera, styleOf: StyleOf): Promise<Draws> {
    return record(await this.#sortedDraws(meshes, camera, styleOf));
  }

  /**
   * The same in two passes, if any surface transmits. The first has what can be seen through those:
   * solid surfaces, and blended ones that are not in front of them all.
   */
  async planLayers(
    meshes: Mesh[],
    camera: Camera,
    styleOf: StyleOf,
  ): Promise<{ behind: Draws; inFront?: Draws }> {
    const draws = await this.#sortedDraws(meshes, camera, styleOf);
    const nearest = draws.reduce(
      (least, { style, distance }) => (style.transmits ? Math.min(least, distance) : least),
      Infinity,
    );
    if (nearest === Infinity) return { behind: record(draws) };
    const isInFront = ({ style, distance }: Draw) =>
      style.transmits || (blends(style) && distance <= nearest);
    return {
      behind: record(draws.filter((draw) => !isInFront(draw))),
      inFront: record(draws.filter(isInFront)),
    };
  }

  /** Solid surfaces come first, then blended ones from far to near. */
  async #sortedDraws(meshes: Mesh[], camera: Camera, styleOf: StyleOf): Promise<Draw[]> {
    const draws = await Promise.all(
      meshes.flatMap((mesh) => {
        const { material } = mesh.primitive;
        const style = styleOf(material);
        const state = {
          ...style,
          sharedExtras: mesh.sharedExtras,
          doubleSided: material.doubleSided,
        };
        const { layout } = mesh.part.material;
        const pipelineFor = getOrAdd(this.#pipelines, layout, () =>
          this.#createPipelineCache(layout),
        );
        return mesh.part.ranges.map(async (range) => ({
          mesh,
          range,
          style,
          distance: distanceFrom(camera, range),
          pipeline: await pipelineFor({ ...state, mirrored: range.mirrored }),
        }));
      }),
    );
    const depthOf = ({ style, distance }: Draw) => (blends(style) ? distance : Number.MAX_VALUE);
    return draws.sort((a, b) => depthOf(b) - depthOf(a));
  }
}
