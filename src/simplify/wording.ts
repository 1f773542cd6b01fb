// A level's method in words, for the command and the viewer.
import { counted, formatBytes, percent } from '../scene/format-number.js';
import type { LevelReport, Method } from './types.js';

function methodName({ uvs, baked, remeshed }: Method): string {
  if (uvs === 'atlas') return remeshed ? 'remeshed, with a new atlas' : 'a new atlas';
  return baked
    ? 'its own UVs and textures, with baked normals'
    : 'its own UVs, textures and normals';
}

export function describeMethod(report: LevelReport): string {
  const { size, charts } = report;
  return methodName(report) + (charts ? ` (${size}×${size}, ${counted(charts, 'chart')})` : '');
}

export const describeRejected = ({ rejected }: LevelReport): string[] =>
  rejected.map(({ figures, ...method }) => {
    const [color, outline] = [figures.colorDifference, figures.outlineOverlap].map((share) =>
      percent(share, 2),
    );
    return `Also tried ${methodName(method)}: lit ${figures.litDifference?.toFixed(2)}, ${figures.meanAngle.toFixed(2)}°, colour ${color}, outline ${outline}`;
  });

export const describeMaps = ({ maps = [] }: LevelReport): string[] =>
  maps.map(({ name, width, height, mimeType = '', bytes = 0 }) => {
    const format = mimeType.replace('image/', '').toUpperCase().replace('WEBP', 'WebP');
    return `${name}: ${width}×${height} ${format}, ${formatBytes(bytes)}`;
  });
