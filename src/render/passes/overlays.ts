// Lines and dots over the surfaces.
import code from '../../../wgsl/render/passes/overlays.wgsl';
import {
  createGroupLayout,
  createPipelineLayout,
  type GroupLayout,
} from '../../gpu/bind-groups.js';
import { createBuffer } from '../../gpu/buffers.js';
import { cached, lazy } from '../../scene/cache.js';
import type { RenderContext } from '../context.js';
import type { Mesh } from '../geometry/types.js';
import type { Settings } from '../settings/settings.js';
import { duplicateVertices, seamEdges } from './overlay-lists.js';
import type { OverlayShapes, StrokeSource } from './overlay-shapes.js';
import type { Draws } from './draw-list.js';
import { ALPHA_BLENDING, DEPTH_FORMAT, displayFormat, isSrgb, type PassFormat } from './targets.js';

/** In drawing order. Each is an entry point of the shader and a setting. */
const MESH_OVERLAYS = ['wireframe', 'seams', 'frames', 'splits'] as const;

type MeshOverlay = (typeof MESH_OVERLAYS)[number];
type Kind = MeshOverlay | 'wire' | 'marks' | 'lightMarker';
type VertexList = Pick<StrokeSource, 'list' | 'count'>;

/** Wireframes are drawn as line lists, which take a third of the vertices that quads do. */
const isHairline = (kind: Kind) => kind === 'wireframe' || kind === 'wire';

const LIGHT_MARKER_VERTICES = 12;

export class Overlays {
  readonly #device: GPUDevice;
  readonly #group: GroupLayout;
  readonly #pipeline: (key: [Kind, PassFormat]) => Promise<GPURenderPipeline>;
  readonly #lists = new WeakMap<Mesh['buffers'], Partial<Record<MeshOverlay, VertexList>>>();

  constructor({ device, globals, placement }: RenderContext) {
    const label = 'overlays';
    this.#device = device;
    this.#group = createGroupLayout(device, label, GPUShaderStage.VERTEX, [
      'read-only-storage',
      'read-only-storage',
    ]);
    const module = lazy(() => device.createShaderModule({ label, code }));
    this.#pipeline = cached(([kind, { format, sampleCount }]: [Kind, PassFormat]) =>
      device.createRenderPipelineAsync({
        label: kind,
        layout: createPipelineLayout(
          device,
          kind,
          kind === 'lightMarker' ? [globals] : [globals, this.#group, placement],
        ),
        vertex: { module: module(), entryPoint: kind },
        fragment: {
          module: module(),
          entryPoint: 'paint',
          constants: { LINEAR_TARGET: Number(isSrgb(format)) },
          targets: [{ format, blend: ALPHA_BLENDING }],
        },
        primitive: { topology: isHairline(kind) ? 'line-list' : 'triangle-list' },
        depthStencil: {
          format: DEPTH_FORMAT,
          depthCompare: kind === 'marks' ? 'always' : 'greater',
          depthWriteEnabled: false,
        },
        multisample: { count: sampleCount },
      }),
    );
  }

  /** Undefined if there is nothing to draw. */
  async plan(
    meshes: Mesh[],
    shapes: OverlayShapes,
    settings: Settings,
  ): Promise<Draws | undefined> {
    const layers: { kind: Kind; draw: Draws }[] = MESH_OVERLAYS.filter(
      (kind) => settings[kind],
    ).map((kind) => ({
      kind,
      draw: (pass) => meshes.forEach((mesh) => this.#draw(pass, kind, this.#sourceOf(mesh, kind))),
    }));
    for (const kind of ['wire', 'marks'] as const) {
      const source = shapes[kind];
      if (source) layers.push({ kind, draw: (pass) => this.#draw(pass, kind, source) });
    }
    if (settings.lightMarker)
      layers.push({ kind: 'lightMarker', draw: (pass) => pass.draw(LIGHT_MARKER_VERTICES) });
    if (layers.length === 0) return undefined;

    const pipelines = await Promise.all(
      layers.map(({ kind }) => this.#pipeline([kind, displayFormat(settings)])),
    );
    return (pass, globals) =>
      layers.forEach(({ draw }, i) => {
        pass.setPipeline(pipelines[i]);
        draw(pass, globals);
      });
  }

  #draw(pass: GPURenderPassEncoder, kind: Kind, source: StrokeSource): void {
    if (source.count === 0) return;
    pass.setBindGroup(1, this.#group.bind([source.vertices, source.list]));
    pass.setBindGroup(2, source.placementGroup);
    pass.draw(source.count * (isHairline(kind) ? 2 : 6), source.instanceCount);
  }

  #sourceOf(mesh: Mesh, kind: MeshOverlay): StrokeSource {
    const lists = this.#lists.get(mesh.buffers) ?? {};
    this.#lists.set(mesh.buffers, lists);
    const { placementGroup, instanceCount } = mesh.part;
    lists[kind] ??= this.#listOf(mesh, kind);
    return { vertices: mesh.buffers.vertices, placementGroup, instanceCount, ...lists[kind] };
  }

  #listOf({ primitive, buffers, owner }: Mesh, kind: MeshOverlay): VertexList {
    if (kind === 'wireframe') return { list: buffers.indices, count: buffers.indexCount };
    if (kind === 'frames') return { list: buffers.indices, count: 3 * buffers.vertexCount };
    const pairs =
      kind === 'seams' ? seamEdges(primitive) : duplicateVertices(primitive, buffers.remap);
    const list = createBuffer(
      this.#device,
      `${primitive.name}: ${kind}`,
      GPUBufferUsage.STORAGE,
      pairs,
    );
    return { list: owner.add(list), count: pairs.length / 2 };
  }
}
