// The JavaScript time of a frame of many still meshes, beside three.js.
import { withPageModule } from './page-session.mjs';
import { markdownTable } from './table.mjs';

export default async function drawsTable() {
  const [{ adapter, ours, three, bundled }] = await withPageModule('draws', (inSession) =>
    inSession([{ count: 2000 }]),
  );
  const rows = [
    ['Tangentry', ours],
    ['three.js', three],
    ['three.js with a BundleGroup', bundled],
  ];
  const table = markdownTable(
    ['2,000 still meshes', 'JavaScript, ms', 'Times ours'],
    rows.map(([name, time]) => [name, time.toFixed(2), `${Number((time / ours).toPrecision(2))}×`]),
  );
  return `Adapter: ${adapter.name}${adapter.software ? ' (software, not a GPU)' : ''}.\n\n${table}`;
}
