// Lit difference against bytes, on log scales: a panel for each model.
const PANEL = { width: 250, height: 190, left: 34, bottom: 26, top: 24, right: 12 };
const COLUMNS = 3;
const HEAD = 34;
const SERIES = [
  { key: 'ours', label: 'simplify --preset web', color: '#b4532a' },
  { key: 'front', label: 'the best of gltfpack with WebP', color: '#3f6f9f' },
  { key: 'optimized', label: 'gltf-transform optimize', color: '#4c8a4c' },
];

const text = (x, y, words, attributes = '') =>
  `<text x="${x.toFixed(0)}" y="${y.toFixed(0)}" ${attributes}>${words}</text>`;

/** A log scale over some values, with its ticks at 1, 2 and 5. */
function scaleFor(values, from, to) {
  const low = Math.min(...values) / 1.2;
  const high = Math.max(...values) * 1.2;
  const ticks = [0.1, 1, 10, 100, 1000].flatMap((power) => [power, 2 * power, 5 * power]);
  const place = (value) => from + ((to - from) * Math.log(value / low)) / Math.log(high / low);
  return { place, ticks: ticks.filter((tick) => tick > low && tick < high) };
}

function panel(result) {
  const points = SERIES.flatMap(({ key }) => result[key]);
  const floor = PANEL.height - PANEL.bottom;
  const x = scaleFor(
    points.map(({ bytes }) => bytes / 1000),
    PANEL.left,
    PANEL.width - PANEL.right,
  );
  const y = scaleFor(
    points.map(({ lit }) => lit),
    floor,
    PANEL.top,
  );
  return [
    text(PANEL.left, 16, result.name, 'font-weight="600"'),
    ...x.ticks.map(
      (tick) =>
        `<path d="M${x.place(tick).toFixed(0)} ${PANEL.top}V${floor}" stroke="#e4e4e4"/>` +
        text(x.place(tick), floor + 14, tick, 'text-anchor="middle" font-size="10"'),
    ),
    ...y.ticks.map(
      (tick) =>
        `<path d="M${PANEL.left} ${y.place(tick).toFixed(0)}H${PANEL.width - PANEL.right}" stroke="#e4e4e4"/>` +
        text(PANEL.left - 4, y.place(tick) + 4, tick, 'text-anchor="end" font-size="10"'),
    ),
    ...SERIES.map(({ key, color }) => {
      const places = result[key]
        .toSorted((a, b) => a.bytes - b.bytes)
        .map(({ bytes, lit }) => [x.place(bytes / 1000), y.place(lit)].map((at) => at.toFixed(1)));
      const dots = places.map(
        ([cx, cy]) => `<circle cx="${cx}" cy="${cy}" r="2.5" fill="${color}"/>`,
      );
      return `<polyline points="${places.join(' ')}" fill="none" stroke="${color}"/>${dots.join('')}`;
    }),
  ].join('\n');
}

export function bytesChart(results) {
  const height = HEAD + Math.ceil(results.length / COLUMNS) * PANEL.height;
  const panels = results.map((result, i) => {
    const corner = [(i % COLUMNS) * PANEL.width, HEAD + Math.floor(i / COLUMNS) * PANEL.height];
    return `<g transform="translate(${corner.join(' ')})">${panel(result)}</g>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${COLUMNS * PANEL.width}" height="${height}" font-family="sans-serif" font-size="12">
<rect width="100%" height="100%" fill="#fff"/>
${text(8, 14, 'Lit difference in 8-bit levels, against kilobytes: lower left is better', 'font-weight="600"')}
${SERIES.map(({ label, color }, i) => text(8 + i * 220, 30, `● ${label}`, `fill="${color}"`)).join('\n')}
${panels.join('\n')}
</svg>
`;
}
