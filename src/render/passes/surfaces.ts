// Draws a model's triangles, through any fragment shader that is built on surface.wgsl.
import { createPipelineLayout } from '../../gpu/bind-groups.js';
import type { MapLayout } from '../../gpu/map-bindings.js';
import { vertexBufferLayout } from '../../gpu/vertex-layout.js';
import { cached, getOrAdd } from '../../scene/cache.js';
import type { Material } from '../../scene/scene.js';
import type { RenderContext } from '../context.js';
import { extrasLayout } from '../geometry/extra-attributes.js';
import type { Mesh } from '../geometry/types.js';
import { DrawList, type Draw } from './draw-list.js';
import { DEPTH_FORMAT } from './targets.js';

/** The draw lists kept for a set of meshes: one for each pane of a split view. */
const KEPT_LISTS = 2;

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

type StyleOf = (material: Material) => SurfaceStyle;
type PipelineCache = (key: PipelineKey) => Promise<GPURenderPipeline>;

export class Surfaces {
  readonly #context: RenderContext;
  readonly #entryPoint: string;
  readonly #code: string;
  readonly #pipelines = new Map<MapLayout, PipelineCache>();
  readonly #lists = new WeakMap<Mesh[], { key: string; list: DrawList }[]>();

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

  /**
   * The draws of the meshes, with their pipelines compiled. They are made again only for another
   * array or `key`, which must change whenever `styleOf` does.
   */
  async drawList(meshes: Mesh[], key: string, styleOf: StyleOf): Promise<DrawList> {
    const kept = this.#lists.get(meshes) ?? [];
    const known = kept.find((one) => one.key === key);
    const list =
      known?.list ?? new DrawList(this.#context.device, await this.#draws(meshes, styleOf));
    const others = kept.filter((one) => one !== known);
    this.#lists.set(meshes, [{ key, list }, ...others].slice(0, KEPT_LISTS));
    return list;
  }

  #draws(meshes: Mesh[], styleOf: StyleOf): Promise<Draw[]> {
    return Promise.all(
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
          blends: blends(style),
          transmits: style.transmits ?? false,
          pipeline: await pipelineFor({ ...state, mirrored: range.mirrored }),
        }));
      }),
    );
  }
}
