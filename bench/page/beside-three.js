// Runs in the browser: draws a model with our renderer and with three.js, and compares the two.
import * as THREE from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { HDRLoader } from 'three/addons/loaders/HDRLoader.js';
import { decodeImage, loadScene, urlFiles } from '../../src/formats/index.js';
import { requestDevice } from '../../src/gpu/device.js';
import { frameScene } from '../../src/render/camera/framing.js';
import { shotOf } from '../../src/render/camera/shot.js';
import { createRenderer } from '../../src/render/index.js';
import { resolveSettings } from '../../src/render/settings/settings.js';

const SIZE = { width: 400, height: 300 };
const FOV = 30;

function canvasOf(draw) {
  const canvas = Object.assign(document.createElement('canvas'), SIZE);
  draw(canvas.getContext('2d'));
  return canvas;
}

async function createOurs(panoramaUrl) {
  const renderer = await createRenderer(await requestDevice(navigator.gpu));
  const bytes = new Uint8Array(await (await fetch(panoramaUrl)).arrayBuffer());
  const panorama = await decodeImage(bytes, panoramaUrl);
  // three.js clamps the sun to the range of half floats, so both get that panorama.
  panorama.float.data = panorama.float.data.map((value) => Math.min(value, 65504));
  return async (url, variant) => {
    const scene = await loadScene(url.split('/').at(-1), urlFiles(new URL('.', url)));
    await renderer.setScene(scene);
    const lens = { fov: FOV, variant, lightPower: 0, skybox: true, toneMapping: 'neutral' };
    const aspect = SIZE.width / SIZE.height;
    const { camera, target } = frameScene(
      renderer.bounds,
      resolveSettings(lens),
      aspect,
      shotOf(scene),
    );
    const draw = (more) => renderer.render(SIZE, { settings: { ...lens, ...more }, panorama });
    const { data } = await draw();
    const mask = await draw({ view: 'uv', background: '#0000ff' });
    const image = new ImageData(new Uint8ClampedArray(data), SIZE.width);
    const canvas = canvasOf((context) => context.putImageData(image, 0, 0));
    return { canvas, camera, target, covers: (pixel) => mask.data[pixel * 4 + 2] === 0 };
  };
}

/** three.js leaves KHR_materials_variants to the application. */
async function chooseVariant({ scene, parser }, index) {
  const meshes = [];
  scene.traverse((object) => object.isMesh && meshes.push(object));
  for (const mesh of meshes) {
    const { mappings = [] } = mesh.userData.gltfExtensions?.KHR_materials_variants ?? {};
    const mapping = mappings.find(({ variants }) => variants.includes(index));
    if (!mapping) continue;
    mesh.material = await parser.getDependency('material', mapping.material);
    parser.assignFinalMaterial(mesh);
  }
}

async function createThree(panoramaUrl) {
  const renderer = new THREE.WebGLRenderer({ antialias: true });
  renderer.setSize(SIZE.width, SIZE.height);
  renderer.toneMapping = THREE.NeutralToneMapping;
  const panorama = await new HDRLoader().loadAsync(panoramaUrl);
  panorama.mapping = THREE.EquirectangularReflectionMapping;
  return async (url, variant, { camera: position, target }) => {
    const gltf = await new GLTFLoader().loadAsync(url);
    await chooseVariant(gltf, Number(variant));
    gltf.scene.traverse((object) => object.isLight && (object.intensity = 0));
    const scene = Object.assign(new THREE.Scene(), { background: panorama, environment: panorama });
    const distance = Math.hypot(...position.map((value, axis) => value - target[axis]));
    const aspect = SIZE.width / SIZE.height;
    const camera = new THREE.PerspectiveCamera(FOV, aspect, distance / 10, distance * 10);
    camera.position.set(...position);
    camera.lookAt(...target);
    renderer.render(scene.add(gltf.scene), camera);
    return canvasOf((context) => context.drawImage(renderer.domElement, 0, 0));
  };
}

/** Over the pixels that the model covers, in 8-bit codes: each pixel's mean over its channels. */
function differences(canvases, covers) {
  const [a, b] = canvases.map(
    (canvas) => canvas.getContext('2d').getImageData(0, 0, SIZE.width, SIZE.height).data,
  );
  const found = [];
  for (let at = 0; at < a.length; at += 4) {
    if (covers(at / 4))
      found.push([0, 1, 2].reduce((sum, i) => sum + Math.abs(a[at + i] - b[at + i]), 0) / 3);
  }
  found.sort((x, y) => x - y);
  const mean = found.reduce((sum, value) => sum + value) / found.length;
  return { mean, p95: found[Math.floor(0.95 * found.length)] };
}

export async function createComparer(panoramaUrl) {
  const ours = await createOurs(panoramaUrl);
  const three = await createThree(panoramaUrl);
  return async (url, variant) => {
    const drawn = await ours(url, variant);
    const canvases = [drawn.canvas, await three(url, variant, drawn)];
    const pngs = canvases.map((canvas) => canvas.toDataURL().split(',')[1]);
    return { ...differences(canvases, drawn.covers), pngs };
  };
}
