// Copies of one mesh on one node, as EXT_mesh_gpu_instancing.
import type * as gltf from '@gltf-transform/core';
import { EXTMeshGPUInstancing } from '@gltf-transform/extensions';
import { mat4 } from 'wgpu-matrix';
import { decomposeMatrix } from '../../../../scene/animation/nodes.js';
import type { Instance } from '../../../../scene/scene.js';
import { createAccessor } from './meshes.js';

export type Copy = Pick<Instance, 'localTransform' | 'color'>;

export function setCopies(document: gltf.Document, node: gltf.Node, copies: Copy[]): void {
  const batch = document.createExtension(EXTMeshGPUInstancing).createInstancedMesh();
  function set(semantic: string, rows: number[][], fallback?: number[]): void {
    if (rows.every((row) => row.every((value, i) => value === fallback?.[i]))) return;
    const type = rows[0].length === 3 ? 'VEC3' : 'VEC4';
    batch.setAttribute(semantic, createAccessor(document, type, Float32Array.from(rows.flat())));
  }
  const parts = copies.map(({ localTransform }) =>
    decomposeMatrix(localTransform ?? mat4.identity()),
  );
  // Translations are always written, since the extension needs an attribute to count the copies by.
  set(
    'TRANSLATION',
    parts.map(({ translation }) => translation),
  );
  set(
    'ROTATION',
    parts.map(({ rotation }) => rotation),
    [0, 0, 0, 1],
  );
  set(
    'SCALE',
    parts.map(({ scale }) => scale),
    [1, 1, 1],
  );
  set(
    '_COLOR_0',
    copies.map(({ color }) => color ?? [1, 1, 1]),
    [1, 1, 1],
  );
  node.setExtension(batch.extensionName, batch);
}
