// What `simplify` prints.
import { formatBytes } from '../../../jobs/simplify-files.js';
import { formatCount } from '../../../scene/format-number.js';
import type { LevelReport, ModelSize } from '../../../simplify/types.js';
import { describeMethod, describeRejected } from '../../../simplify/wording.js';
import { describeFigures } from '../compare/report.js';

export type FileSize = ModelSize & { file: string; bytes: number };

function sizeTable(files: FileSize[]): string[] {
  const rows = [
    ['', 'Triangles', 'Bytes', 'Draw calls'],
    ...files.map(({ file, triangles, bytes, drawCalls }) => [
      file,
      formatCount(triangles),
      formatBytes(bytes),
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
      ...(level.figures ? describeFigures(level.figures) : []),
      ...describeRejected(level),
    ]),
  ];
}
