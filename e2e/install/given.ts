// The variables that the manual's examples assume. install.spec.ts copies this into an app of its own.
import { WebIO, type Document } from '@gltf-transform/core';
import type { Geometry } from 'tangentry';
import { createMaterial, createScene, encodeGlb, type Bitmap, type Scene } from 'tangentry/formats';

declare global {
  var device: GPUDevice;
  var commandEncoder: GPUCommandEncoder;
  var canvas: HTMLCanvasElement;
  var context: GPUCanvasContext;
  var geometry: Geometry;
  var gltf: Document;
  var scene: Scene;
  var low: Scene;
  var high: Scene;
  var image: Bitmap;
}

function square(z: number) {
  return {
    positions: Float32Array.of(0, 0, z, 1, 0, z, 1, 1, z, 0, 1, z),
    normals: Float32Array.of(0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1),
    uvs: Float32Array.of(0, 0.1, 0.1, 0.1, 0.1, 0, 0, 0),
    indices: Uint32Array.of(0, 1, 2, 0, 2, 3),
  };
}

function sceneOf(name: string, { uvs, ...rest }: ReturnType<typeof square>) {
  return createScene(name, [{ name, ...rest, uvSets: [uvs], material: createMaterial() }]);
}

/** Returns the list that will collect the device's errors. */
export async function provide() {
  const errors: string[] = [];
  globalThis.device = await (await navigator.gpu.requestAdapter())!.requestDevice();
  device.onuncapturederror = ({ error }) => errors.push(error.message);
  globalThis.commandEncoder = device.createCommandEncoder();
  globalThis.canvas = document.body.appendChild(document.createElement('canvas'));
  globalThis.context = canvas.getContext('webgpu') as GPUCanvasContext;
  globalThis.geometry = square(0);
  globalThis.gltf = await new WebIO().readBinary(await encodeGlb(sceneOf('model', square(0))));
  globalThis.scene = globalThis.low = sceneOf('low', square(0));
  globalThis.high = sceneOf('high', square(0.01));
  globalThis.image = { name: 'grey', width: 8, height: 8, data: new Uint8Array(256).fill(128) };
  return errors;
}
