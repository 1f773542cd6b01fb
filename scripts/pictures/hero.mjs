// The README's picture: one view of the brick cylinder, from bare mesh to finished surface.
import { screenshots, writeSheet } from './studio.mjs';

const WIDTH = 1500;
const HEIGHT = 640;
const VIEW = `--size ${WIDTH}x${HEIGHT} --camera 0,1.75,2.75 --target 0,0.47,0.62 --fov 25
  --light 1.2,2.3,2.3 --light-power 5 --background 14161b`;

export default async function hero(path) {
  const tiles = await screenshots(VIEW, {
    'Tangent frames, from a compute pass':
      '--material clay --relief none --wireframe --frames --frame-length 0.06 --exposure -1.2',
    'Shading normals': '--view normal',
    'Normal mapped': '',
    'Parallax and shadows': '--relief parallax-occlusion',
  });
  const width = WIDTH / tiles.length;
  await writeSheet(
    path,
    tiles.map((tile, i) => ({ ...tile, crop: { x: i * width, width } })),
    tiles.length,
  );
}
