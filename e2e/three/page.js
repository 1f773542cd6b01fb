// The half of three.spec.ts that runs in the browser.
import { addLiveTangents, addTangents } from 'tangentry/three';
import { WebGLRenderer } from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { cos, Fn, instanceIndex, sin, storage, uniform, vec3 } from 'three/tsl';
import * as THREE from 'three/webgpu';

const SIZE = 64;

async function createRenderer(kind, options) {
  const renderer =
    kind === 'WebGL' ? new WebGLRenderer() : await new THREE.WebGPURenderer(options).init();
  renderer.setSize(SIZE, SIZE);
  return renderer;
}

/** The RGBA codes of the object, seen along −Z and lit from the upper right. */
function draw(renderer, object, half = 1) {
  const camera = new THREE.OrthographicCamera(-half, half, half, -half, 0, 20 * half);
  camera.position.z = 10 * half;
  const light = new THREE.DirectionalLight(0xffffff, 2);
  light.position.set(0.4, 1, 1);
  renderer.render(new THREE.Scene().add(object, light), camera);
  const context = new OffscreenCanvas(SIZE, SIZE).getContext('2d');
  context.drawImage(renderer.domElement, 0, 0);
  return [...context.getImageData(0, 0, SIZE, SIZE).data];
}

/** A glTF file's images: as it is, without its tangents, with ours, and with ours and green flipped. */
export async function gltfImages(kind, url) {
  const renderer = await createRenderer(kind);
  const withoutTangents = (parser) => ({
    name: 'without tangents',
    beforeRoot() {
      for (const { attributes } of parser.json.meshes.flatMap((mesh) => mesh.primitives))
        delete attributes.TANGENT;
    },
  });
  const { scene: own } = await new GLTFLoader().loadAsync(url);
  const { scene } = await new GLTFLoader().register(withoutTangents).loadAsync(url);
  const { min, max } = new THREE.Box3().setFromObject(own);
  const half = Math.max(-min.x, -min.y, max.x, max.y);

  const images = { own: draw(renderer, own, half), without: draw(renderer, scene, half) };
  await addTangents(scene);
  images.ours = draw(renderer, scene, half);
  const materials = new Set();
  scene.traverse(({ material }) => material && materials.add(material));
  for (const { normalScale, clearcoatNormalScale } of materials)
    for (const scale of [normalScale, clearcoatNormalScale]) if (scale) scale.y *= -1;
  return { ...images, flipped: draw(renderer, scene, half) };
}

/** A square from −1 to 1 whose U runs outwards from the middle, both ways. */
function mirroredSquare(columns) {
  const geometry = new THREE.PlaneGeometry(2, 2, columns, 2);
  const { uv } = geometry.attributes;
  for (let i = 0; i < uv.count; i++) uv.setX(i, Math.abs(uv.getX(i) - 0.5));
  return geometry;
}

/** It shows the shading normal, and its map holds (0.6, 0.48, 0.64) everywhere. */
function normalMaterial(kind, mapValues) {
  const normalMap = new THREE.DataTexture(Uint8Array.of(204, 189, 209, 255), 1, 1);
  Object.assign(normalMap, { needsUpdate: true, ...mapValues });
  return new THREE[kind === 'WebGL' ? 'MeshNormalMaterial' : 'MeshNormalNodeMaterial']({
    normalMap,
  });
}

/** A square that a morph target lifts by half its height, drawn before it gets tangents and after. */
export async function squareImage(kind, mapValues) {
  const renderer = await createRenderer(kind);
  const geometry = mirroredSquare(2);
  const lifted = geometry.attributes.position.clone();
  geometry.morphAttributes.position = [
    lifted.applyMatrix4(new THREE.Matrix4().makeTranslation(0, 1, 0)),
  ];
  const mesh = new THREE.Mesh(geometry, normalMaterial(kind, mapValues));
  mesh.morphTargetInfluences[0] = 1;
  draw(renderer, mesh);
  await addTangents(mesh);
  return draw(renderer, mesh);
}

/** The square rolled about Y into an arc of a cylinder, with its exact normals and tangents. */
function rolledSquare(columns, curvature) {
  const geometry = mirroredSquare(columns).toNonIndexed();
  const { position, normal } = geometry.attributes;
  const tangent = new THREE.BufferAttribute(new Float32Array(position.count * 4), 4);
  const flat = position.clone();
  for (let i = 0; i < position.count; i++) {
    const first = i - (i % 3);
    const side = Math.sign(flat.getX(first) + flat.getX(first + 1) + flat.getX(first + 2));
    const angle = flat.getX(i) * curvature;
    position.setX(i, Math.sin(angle) / curvature).setZ(i, Math.cos(angle) / curvature);
    normal.setXYZ(i, Math.sin(angle), 0, Math.cos(angle));
    tangent.setXYZW(i, side * Math.cos(angle), 0, -side * Math.sin(angle), side);
  }
  return geometry.setAttribute('tangent', tangent);
}

/** Images of a square that a compute node rolls, each beside the image of the closed form. */
export async function liveImages(positions) {
  const columns = 128;
  const renderer = await createRenderer('WebGPU');
  const mesh = new THREE.Mesh(mirroredSquare(columns), normalMaterial('WebGPU'));
  const { array, count } = mesh.geometry.attributes.position;
  const own = new THREE.StorageBufferAttribute(array.slice(), 3);
  if (positions === 'the geometry’s own') mesh.geometry.setAttribute('position', own);
  const isApart = positions === 'read by positionNode';
  const live = await addLiveTangents(renderer, mesh, isApart ? { position: own } : {});
  const written = positions === 'made by the call' ? live.position : own;
  if (isApart) mesh.material.positionNode = storage(own, 'vec3', own.count).toAttribute();

  const curvature = uniform(1);
  const rest = storage(new THREE.StorageBufferAttribute(array.slice(), 3), 'vec3', count);
  const roll = Fn(() => {
    const { x, y } = rest.element(instanceIndex).toVar();
    const angle = x.mul(curvature);
    const rolled = vec3(sin(angle).div(curvature), y, cos(angle).div(curvature));
    storage(written, 'vec3', count).element(instanceIndex).assign(rolled);
  })().compute(count);

  let readbacks = 0;
  const { mapAsync } = GPUBuffer.prototype;
  GPUBuffer.prototype.mapAsync = function (...args) {
    readbacks++;
    return mapAsync.apply(this, args);
  };
  function frame(value) {
    curvature.value = value;
    renderer.compute(roll);
    const exact = new THREE.Mesh(rolledSquare(columns, value), normalMaterial('WebGPU'));
    return [draw(renderer, mesh), draw(renderer, exact)];
  }
  const frames = [1.2, -0.7].map(frame);
  live.dispose();
  const stale = frame(1.2);
  return { frames, stale, readbacks, copies: live.position.count - live.count };
}

/** Why each misuse of addLiveTangents is refused. */
export async function refusals() {
  const renderer = await createRenderer('WebGPU');
  const named = (geometry) => Object.assign(new THREE.Mesh(geometry), { name: 'flag' });
  const drawn = named(mirroredSquare(2));
  const { array } = drawn.geometry.attributes.position;
  drawn.geometry.setAttribute('position', new THREE.StorageBufferAttribute(array, 3));
  draw(renderer, drawn);
  const attempts = [
    [await createRenderer('WebGL'), named(mirroredSquare(2))],
    [await createRenderer('WebGPU', { forceWebGL: true }), named(mirroredSquare(2))],
    [renderer, named(mirroredSquare(2).deleteAttribute('uv'))],
    [renderer, drawn],
  ];
  return Promise.all(
    attempts.map((args) => addLiveTangents(...args).catch(({ message }) => message)),
  );
}
