import { readdirSync, readFileSync } from 'node:fs';
import { decode } from 'fast-png';
import { PLYLoader } from 'three/addons/loaders/PLYLoader.js';
import { STLLoader } from 'three/addons/loaders/STLLoader.js';
import { describe, expect, test } from 'vitest';
import { corpusPath, hasCorpus } from '../../test/corpus.js';
import { atCorners, worldCorners } from '../../test/load.js';
import { diskFiles } from '../cli/io/disk-files.js';
import { decodeImage, loadScene } from './index.js';

const open = (name: string, options?) =>
  loadScene(corpusPath(name), diskFiles(corpusPath(name)), options);
const image = (name: string) => decodeImage(readFileSync(corpusPath(name)));

describe.skipIf(!hasCorpus)('the corpus', () => {
  const names = hasCorpus ? readdirSync(corpusPath(), { recursive: true }) : [];

  test.each(names.filter((name) => /\.(gltf|glb|obj)$/.test(name)))('%s opens', async (name) => {
    const { instances, warnings } = await open(name);
    expect(instances.length).toBeGreaterThan(0);
    const lacksImages = /BoomBox|Lantern|cylinder/.test(name);
    expect(warnings.some((warning) => warning.includes('left out'))).toBe(lacksImages);
  });

  test.each(names.filter((name) => /(?<!points_ascii)\.(ply|stl)$/i.test(name)))(
    '%s has the faces that three.js reads',
    async (name) => {
      const loader = /ply$/.test(name) ? new PLYLoader() : new STLLoader();
      const geometry = loader.parse(new Uint8Array(readFileSync(corpusPath(name))).buffer);
      const { position, uv } = (geometry.index ? geometry.toNonIndexed() : geometry).attributes;
      const scene = await open(name);
      const { primitive } = scene.instances[0];
      const uvs = uv && atCorners(primitive, primitive.uvSets[0], 2);
      const ours = worldCorners(scene).map((point, i) => [...point, ...(uvs?.[i] ?? [])]);
      const theirs = ours.map((_, i) => [
        ...position.array.subarray(i * 3, i * 3 + 3),
        ...(uv ? [uv.getX(i), Math.fround(1 - uv.getY(i))] : []),
      ]);
      expect(ours.length).toBe(position.count);
      // As sets, since the two split quads along different diagonals.
      expect(new Set(ours.map(String))).toEqual(new Set(theirs.map(String)));
      expect(scene.warnings).toEqual([]);
      expect(primitive.material.diffuseMap?.image.name.endsWith('fuze uv.jpg') ?? false).toBe(
        name.includes('fuze'),
      );
    },
  );

  test('Draco gives the triangles of the plain model', async () => {
    const [plain, draco] = await Promise.all(
      ['', '-draco'].map(async (variant) => {
        const scene = await open(`gltf/WaterBottle/WaterBottle${variant}.gltf`, {
          textures: false,
        });
        return scene.instances[0].primitive;
      }),
    );
    expect(draco.indices.length).toBe(plain.indices.length);
    // The bottle is 0.26 high, and its positions were quantised to at least 10 bits.
    const sorted = ({ positions, indices }) =>
      Float32Array.from(indices, (i) => positions[i * 3 + 1]).sort();
    const heights = sorted(plain);
    expect(sorted(draco).every((y, i) => Math.abs(y - heights[i]) < 0.26 / 1024)).toBe(true);
  });

  test('a PNG has the pixels that fast-png reads', async () => {
    const name = 'bake/blender-tangent.png';
    const ours = await image(name);
    const theirs = decode(readFileSync(corpusPath(name)));
    expect(ours.data.length).toBe(theirs.data.length);
    expect(ours.data.every((value, i) => value === theirs.data[i])).toBe(true);
  });

  test('the cylinder’s DDS and BMP maps are the same way up', async () => {
    // The mortar is flat and dull, so shine goes with tilt, but not if one map is turned over.
    const [specular, normal] = await Promise.all(
      ['specular.DDS', 'normal.bmp'].map((name) => image(`cylinder/${name}`)),
    );
    const size = specular.width;
    const correlation = (rowOf) => {
      const pairs = Array.from({ length: 20_000 }, (_, i) => {
        const x = (i * 389) % size;
        const y = Math.floor((i * size) / 20_000);
        return [
          specular.data[(y * size + x) * 4],
          Math.abs(normal.data[(rowOf(y) * size + x) * 4] - 128),
        ];
      });
      const mean = (term) => pairs.reduce((sum, pair) => sum + term(...pair), 0) / pairs.length;
      const covariance = (i, j) =>
        mean((...p) => p[i] * p[j]) - mean((...p) => p[i]) * mean((...p) => p[j]);
      return covariance(0, 1) / Math.sqrt(covariance(0, 0) * covariance(1, 1));
    };
    expect(correlation((y) => y)).toBeGreaterThan(2 * Math.abs(correlation((y) => size - 1 - y)));
    expect(specular.mips).toHaveLength(10);
  });
});
