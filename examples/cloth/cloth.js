// three.js: two normal-mapped cloths that the same compute node waves. Only one has live tangents.
import { addLiveTangents, addTangents } from 'tangentry/three';
import { Fn, instanceIndex, sin, storage, time, vec3 } from 'three/tsl';
import * as THREE from 'three/webgpu';

/** A plain weave: threads along U and along V take turns on top. */
function weaveMap(size = 64) {
  const data = new Uint8Array(size * size * 4);
  for (let y = 0; y < size; y++) {
    for (let x = 0; x < size; x++) {
      const slopes = [x, y].map((at) => (((2 * (at + 0.5)) / size) % 1) * 2 - 1);
      const alongU = x < size / 2 === y < size / 2;
      const normal = new THREE.Vector3(
        slopes[0] * (alongU ? 0.3 : 1),
        slopes[1] * (alongU ? 1 : 0.3),
        1,
      ).normalize();
      data.set([...normal.toArray().map((value) => 127.5 * (value + 1)), 255], (y * size + x) * 4);
    }
  }
  return Object.assign(new THREE.DataTexture(data, size, size), {
    wrapS: THREE.RepeatWrapping,
    wrapT: THREE.RepeatWrapping,
    repeat: new THREE.Vector2(16, 20),
    magFilter: THREE.LinearFilter,
    minFilter: THREE.LinearMipmapLinearFilter,
    generateMipmaps: true,
    needsUpdate: true,
  });
}

/** A compute node that writes the cloth's positions. It hangs from its top edge. */
function waving(position) {
  const { count } = position;
  const rest = storage(
    new THREE.StorageBufferAttribute(position.array.slice(), position.itemSize),
    'vec3',
    count,
  );
  const moved = storage(position, 'vec3', count);
  return Fn(() => {
    const { x, y } = rest.element(instanceIndex).toVar();
    const slack = y.oneMinus().mul(0.5);
    const folds = sin(x.mul(8).add(y.mul(2)).sub(time.mul(2))).mul(0.2);
    const sway = sin(y.mul(2.5).add(time.mul(1.3))).mul(0.15);
    moved.element(instanceIndex).assign(vec3(x.add(sway.mul(slack)), y, folds.mul(slack)));
  })().compute(count);
}

async function start() {
  const renderer = new THREE.WebGPURenderer({ antialias: true });
  const scene = new THREE.Scene();
  scene.background = new THREE.Color(0x20242b);
  const sun = new THREE.DirectionalLight(0xffffff, 3.5);
  sun.position.set(-2, 1, 1.5);
  scene.add(sun, new THREE.AmbientLight(0xffffff, 0.3));

  const material = new THREE.MeshStandardMaterial({
    color: 0xc8553d,
    roughness: 0.55,
    normalMap: weaveMap(),
    side: THREE.DoubleSide,
  });
  const [stale, live] = [-1, 1].map((x) => {
    const cloth = new THREE.Mesh(new THREE.PlaneGeometry(1.6, 2, 64, 80), material);
    cloth.position.x = x;
    scene.add(cloth);
    return cloth;
  });

  await addTangents(stale);
  const stalePosition = new THREE.StorageBufferAttribute(
    stale.geometry.attributes.position.array,
    3,
  );
  stale.geometry.setAttribute('position', stalePosition);
  const { position: livePosition } = await addLiveTangents(renderer, live);
  const nodes = [stalePosition, livePosition].map(waving);

  const camera = new THREE.PerspectiveCamera(30);
  function resize() {
    renderer.setPixelRatio(devicePixelRatio);
    renderer.setSize(innerWidth, innerHeight);
    camera.aspect = innerWidth / innerHeight;
    camera.position.set(0, -0.1, Math.max(5.4, 8.4 / camera.aspect));
    camera.updateProjectionMatrix();
  }
  resize();
  addEventListener('resize', resize);
  document.body.prepend(renderer.domElement);
  await renderer.setAnimationLoop(() => {
    renderer.compute(nodes);
    renderer.render(scene, camera);
  });
}

start().catch((error) => (document.querySelector('[role=alert]').textContent = error.message));
