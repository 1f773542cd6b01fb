// Our speed against meshoptimizer's, as bars on a log scale that start from 1×.
import { describeMachine, speedRows } from './tangents.mjs';

const WIDTH = 760;
const LEFT = 290;
const RIGHT = 60;
const TOP = 78;
const ROW = 36;
const SERIES = [
  { key: 'generate', label: 'generate', color: '#3f6f9f' },
  { key: 'encode', label: 'encode, without topology', color: '#b4532a' },
];

const escaped = (text) => text.replace(/[<>&]/g, (character) => `&#${character.charCodeAt(0)};`);
const text = (x, y, words, attributes = '') =>
  `<text x="${x.toFixed(1)}" y="${y}" ${attributes}>${escaped(words)}</text>`;

export function speedChart(measured) {
  const rows = speedRows(measured);
  const powers = rows.flatMap((row) => SERIES.map(({ key }) => Math.log10(row[key])));
  const low = Math.floor(Math.min(0, ...powers));
  const high = Math.ceil(Math.max(0.1, ...powers));
  const xOf = (power) => LEFT + ((power - low) / (high - low)) * (WIDTH - LEFT - RIGHT);
  const bottom = TOP + rows.length * ROW;

  const parts = [
    text(
      16,
      24,
      'Speed against meshoptimizer: right is faster',
      'font-size="15" font-weight="600"',
    ),
    text(16, 44, describeMachine(measured), 'fill="#666"'),
    ...SERIES.map(({ label, color }, i) =>
      text(LEFT + i * 120, 66, `■ ${label}`, `fill="${color}"`),
    ),
  ];
  for (let power = low; power <= high; power++) {
    parts.push(
      `<path d="M${xOf(power).toFixed(1)} ${TOP}V${bottom}" stroke="${power === 0 ? '#222' : '#ddd'}"/>`,
    );
    parts.push(
      text(
        xOf(power),
        bottom + 18,
        `${Number((10 ** power).toPrecision(1))}×`,
        'text-anchor="middle"',
      ),
    );
  }
  rows.forEach((row, i) => {
    parts.push(text(16, TOP + i * ROW + 22, row.name));
    SERIES.forEach(({ key, color }, j) => {
      const ratio = row[key];
      const [start, end] = [xOf(0), xOf(Math.log10(ratio))].sort((a, b) => a - b);
      const y = TOP + i * ROW + 5 + j * 13;
      parts.push(
        `<rect x="${start.toFixed(1)}" y="${y}" width="${(end - start).toFixed(1)}" height="12" fill="${color}"/>`,
      );
      parts.push(
        text(end + 5, y + 10, `${Number(ratio.toPrecision(2))}×`, `font-size="11" fill="${color}"`),
      );
    });
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${bottom + 32}" font-family="sans-serif" font-size="13">
<rect width="100%" height="100%" fill="#fff"/>
${parts.join('\n')}
</svg>
`;
}
