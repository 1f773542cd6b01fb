// What `simplify` prints.
import { formatBytes, formatCount } from '../../../scene/format-number.js';
import type { LevelReport, ModelSize } from '../../../simplify/types.js';
import { describeMaps, describeMethod, describeRejected } from '../../../simplify/wording.js';
import { describeFigures } from '../compare/report.js';

export type FileSize = ModelSize & { file: string; bytes: number };

function sizeTable(files: FileSize[]): string[] {
  const rows = [
    ['', 'Triangles', 'Bytes', 'Texture memory', 'Draw calls'],
    ...files.map(({ file, triangles, bytes, textureMemory = 0, drawCalls }) => [
      file,
      formatCount(triangles),
      formatBytes(bytes),
      formatBytes(textureMemory),
      formatCount(drawCalls),
    ]),
  ];
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) =>
    row.map((cell, i) => (i === 0 ? cell.padEnd(widths[i]) : cell.padStart(widths[i]))).join('   '),
  );
}

export function describeRun(before: FileSize, levels: (LevelReport & FileSize)[]): string[] {
  return [
    ...sizeTable([before, ...levels]),
    ...levels.flatMap((level) => [
      '',
      `${level.file}: ${describeMethod(level)}`,
      ...describeMaps(level).map((line) => `  ${line}`),
      ...(level.figures ? describeFigures(level.figures) : []),
      ...describeRejected(level),
    ]),
  ];
}
