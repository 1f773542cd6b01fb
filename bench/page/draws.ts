// The JavaScript time to draw many still meshes, in our renderer and in three.js's WebGPURenderer.
import * as THREE from 'three/webgpu';
import { mat4 } from 'wgpu-matrix';
import { describeAdapter } from '../../src/gpu/device.js';
import { spreadOf } from '../../src/gpu/timing.js';
import { createRenderer } from '../../src/render/index.js';
import { createMaterial, createScene } from '../../src/scene/scene.js';
import { torus } from '../../test/meshes.js';

const MATERIALS = 20;
/** Small, since a software adapter shades it on the cores that are being timed. */
const SIZE = 64;
const WARM_UP_FRAMES = 5;
const FRAMES = 7;

const placeOf = (i) => [3 * (i % 50) - 75, 3 * Math.floor(i / 50) - 60, 0];
const eyeAt = (frame) => [frame, 0, 250];

async function ours(device, geometries) {
  const materials = Array.from({ length: MATERIALS }, (_, i) =>
    createMaterial({ shading: 'pbr', roughness: (i + 1) / MATERIALS }),
  );
  const primitives = geometries.map(({ uvs, ...rest }, i) => ({
    ...rest,
    name: `mesh ${i}`,
    uvSets: [uvs],
    material: materials[i % MATERIALS],
  }));
  const scene = createScene('meshes', primitives);
  scene.instances.forEach((instance, i) => (instance.transform = mat4.translation(placeOf(i))));
  const renderer = await createRenderer(device);
  await renderer.setScene(scene);
  const usage = GPUTextureUsage.RENDER_ATTACHMENT;
  const target = device.createTexture({ size: [SIZE, SIZE], format: 'rgba8unorm', usage });
  return (frame) => renderer.draw(target, { settings: { camera: eyeAt(frame), antialias: false } });
}

async function theirs(device, geometries, group) {
  const materials = Array.from(
    { length: MATERIALS },
    (_, i) => new THREE.MeshStandardMaterial({ roughness: (i + 1) / MATERIALS }),
  );
  geometries.forEach(({ positions, normals, uvs, indices }, i) => {
    const geometry = new THREE.BufferGeometry()
      .setAttribute('position', new THREE.BufferAttribute(positions, 3))
      .setAttribute('normal', new THREE.BufferAttribute(normals, 3))
      .setAttribute('uv', new THREE.BufferAttribute(uvs, 2))
      .setIndex(new THREE.BufferAttribute(indices, 1));
    const mesh = new THREE.Mesh(geometry, materials[i % MATERIALS]);
    mesh.position.set(...placeOf(i));
    group.add(mesh);
  });
  const scene = new THREE.Scene().add(group, new THREE.PointLight());
  const camera = new THREE.PerspectiveCamera(45, 1, 1, 1000);
  // It draws to a texture, so it needs no real canvas, and Deno has no animation frames.
  globalThis.requestAnimationFrame ??= () => 0;
  const canvas = { width: SIZE, height: SIZE, style: {} };
  const renderer = await new THREE.WebGPURenderer({ device, canvas }).init();
  renderer.setRenderTarget(new THREE.RenderTarget(SIZE, SIZE));
  return (frame) => {
    camera.position.set(...eyeAt(frame));
    renderer.render(scene, camera);
  };
}

/** Median milliseconds from the call until its last submit begins. The camera moves in each frame. */
export default async function benchmark({ count }, { device }) {
  const geometries = Array.from({ length: count }, () => torus(18));
  const contenders = {
    ours: await ours(device, geometries),
    three: await theirs(device, geometries, new THREE.Group()),
    bundled: await theirs(device, geometries, new THREE.BundleGroup()),
  };
  let submitted;
  const { queue } = device;
  const submit = queue.submit.bind(queue);
  queue.submit = (commands) => {
    submitted = performance.now();
    submit(commands);
  };

  const times = { ours: [], three: [], bundled: [] };
  for (let frame = -WARM_UP_FRAMES; frame < FRAMES; frame++) {
    for (const [name, draw] of Object.entries(contenders)) {
      const start = performance.now();
      await draw(frame);
      if (frame >= 0) times[name].push(submitted - start);
      await queue.onSubmittedWorkDone();
    }
  }
  const medians = Object.entries(times).map(([name, values]) => [name, spreadOf(values).median]);
  return { adapter: describeAdapter(device), ...Object.fromEntries(medians) };
}
