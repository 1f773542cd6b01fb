// A second opinion on how models look: three.js draws them, in its own room or in our studio.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { ROOT } from '../scripts/project.mjs';

const PAGE = `
import * as THREE from 'three';
import { RoomEnvironment } from 'three/addons/environments/RoomEnvironment.js';
import { MeshoptDecoder } from 'three/addons/libs/meshopt_decoder.module.js';
import { DRACOLoader } from 'three/addons/loaders/DRACOLoader.js';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { KTX2Loader } from 'three/addons/loaders/KTX2Loader.js';

const renderer = new THREE.WebGLRenderer({ antialias: true, alpha: true });
renderer.toneMapping = THREE.NeutralToneMapping;
const scene = new THREE.Scene();

/** The renderer's studio: a sky, a floor, and three softboxes with their reflections in it. */
function studio() {
  const room = new THREE.Scene();
  const glowing = (geometry, ...rgb) => {
    const material = new THREE.MeshBasicMaterial({ color: new THREE.Color(...rgb), side: THREE.DoubleSide });
    return room.add(new THREE.Mesh(geometry, material)).children.at(-1);
  };
  room.background = new THREE.Color(0.42, 0.44, 0.48);
  glowing(new THREE.SphereGeometry(20, 16, 8, 0, 2 * Math.PI, Math.PI / 2), 0.19, 0.18, 0.165);
  for (const [x, y, z, width, height, radiance] of [
    [-3.8, 4.5, 8.1, 4, 7.2, 4.4],
    [9.4, 3.4, -1, 3.2, 6.4, 3.6],
    [-7, 4.5, -5.5, 5, 4.4, 4],
  ]) {
    for (const [side, share] of [[1, 1], [-1, 0.6]]) {
      const box = glowing(new THREE.PlaneGeometry(width, height), ...Array(3).fill(share * radiance + 0.3));
      box.position.set(x, side * y, z);
      box.lookAt(0, 0, 0);
    }
  }
  return room;
}
const LIGHTS = { studio, room: () => new RoomEnvironment() };
const libs = '/file' + ${JSON.stringify(join(ROOT, 'node_modules/three/examples/jsm/libs').replaceAll('\\', '/'))};
const loader = new GLTFLoader()
  .setMeshoptDecoder(MeshoptDecoder)
  .setDRACOLoader(new DRACOLoader().setDecoderPath(libs + '/draco/gltf/'))
  .setKTX2Loader(new KTX2Loader().setTranscoderPath(libs + '/basis/').detectSupport(renderer));
const VIEWS = [[1, 0.5, 1], [-1, 0.3, -0.8], [-0.9, 0.9, 0.6], [0.7, -0.4, -1]];
const BACKGROUND = [0x20, 0x24, 0x2b];
let reference;

window.draw = async (path, { isReference, light, size, views, zoom, wantsImage }) => {
  scene.environment ??= new THREE.PMREMGenerator(renderer).fromScene(LIGHTS[light](), 0.02, 0.1, 100, { size: 128 }).texture;
  const { scene: model } = await loader.loadAsync('/file' + path);
  if (isReference) {
    const sphere = new THREE.Box3().setFromObject(model, true).getBoundingSphere(new THREE.Sphere());
    reference = { sphere, images: [] };
  }
  const { center, radius } = reference.sphere;
  const camera = new THREE.PerspectiveCamera(35 / zoom, 1, radius, 5 * radius);
  const sheet = Object.assign(document.createElement('canvas'), { width: size * views, height: size });
  const context = sheet.getContext('2d', { willReadFrequently: true });
  renderer.setSize(size, size);
  scene.add(model);
  let squares = 0;
  let covered = 0;
  VIEWS.slice(0, views).forEach((direction, view) => {
    camera.position.set(...direction).setLength(2.9 * radius).add(center);
    camera.lookAt(center);
    renderer.render(scene, camera);
    context.drawImage(renderer.domElement, view * size, 0);
    const { data } = context.getImageData(view * size, 0, size, size);
    const other = (reference.images[view] ??= data);
    const shown = (pixels, at, i) => BACKGROUND[i] + ((pixels[at + i] - BACKGROUND[i]) * pixels[at + 3]) / 255;
    for (let at = 0; at < data.length; at += 4) {
      if (data[at + 3] + other[at + 3] === 0) continue;
      covered++;
      for (let i = 0; i < 3; i++) squares += (shown(data, at, i) - shown(other, at, i)) ** 2 / 3;
    }
  });
  scene.remove(model);
  model.traverse(({ geometry, material }) => {
    geometry?.dispose();
    Object.values(material ?? {}).forEach((value) => value?.isTexture && value.dispose());
  });
  return { difference: Math.sqrt(squares / covered), png: wantsImage && sheet.toDataURL().split(',')[1] };
};`;

/**
 * Sets up a Playwright page. The result draws a glTF file, and gives its RMS difference in 8-bit levels
 * from the last one that was drawn with `isReference`.
 */
export async function openJudge(page, defaults = {}) {
  const stdin = { contents: PAGE, resolveDir: ROOT };
  const { outputFiles } = await build({ stdin, bundle: true, write: false, format: 'esm' });
  // Nothing listens here: Playwright answers the page's requests from the disk.
  await page.route('**', (route) => {
    const path = decodeURIComponent(new URL(route.request().url()).pathname);
    if (path.startsWith('/file/'))
      return route.fulfill({ body: readFileSync(path.replace(/^\/file(\/(?=\w:))?/, '')) });
    if (path === '/judge.js')
      return route.fulfill({ contentType: 'text/javascript', body: outputFiles[0].text });
    return route.fulfill({
      contentType: 'text/html',
      body: '<script type="module" src="/judge.js"></script>',
    });
  });
  await page.goto('http://localhost/');
  await page.waitForFunction(() => window.draw);
  return (path, options) =>
    page.evaluate(
      ([file, all]) => window.draw(file, all),
      [
        path.replaceAll('\\', '/').replace(/^(?!\/)/, '/'),
        { light: 'room', size: 512, views: 4, zoom: 1, ...defaults, ...options },
      ],
    );
}
