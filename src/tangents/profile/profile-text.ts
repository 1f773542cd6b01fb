// A profile in words, for the command and the viewer alike.
import type { Spread } from '../../gpu/timing.js';
import { counted, formatCount } from '../../scene/format-number.js';
import type { CallProfile, Profile } from './profile.js';

export interface ProfileText {
  /** The adapter, then what was measured. */
  heading: string[];
  columns: string[];
  tables: { title: string; rows: string[][]; summary: string }[];
  note: string;
}

const count = (value: number) => formatCount(Math.round(value));
const milliseconds = (value: number) => value.toFixed(value < 10 ? 2 : 1);
const times = ({ median, min, max }: Spread) => [
  milliseconds(median),
  `${milliseconds(min)}–${milliseconds(max)}`,
];

function clockNote({ generate, completionInterval }: Profile): string {
  const hasTimestamps = generate.stages.some((stage) => stage.clock === 'timestamp');
  const clocks = hasTimestamps
    ? 'GPU passes are timed by timestamp queries, which a browser may round to 0.1 ms. They overlap the CPU stages.'
    : 'This adapter has no timestamp queries, so every time is the wall clock.';
  if (completionInterval === undefined) return clocks;
  const effect = hasTimestamps
    ? 'The totals leave that wait out.'
    : 'The GPU’s figures include that wait, so they are only upper bounds.';
  return `${clocks} This browser reports finished work only every ${count(completionInterval)} ms. ${effect}`;
}

export function describeProfile(profile: Profile): ProfileText {
  const { adapter, meshes, triangles, vertices, method, runs } = profile;
  const table = (
    title: string,
    { stages, total, totalIsSum, trianglesPerSecond, gpuBytes }: CallProfile,
  ) => ({
    title,
    rows: [
      ...stages.map((stage) => [
        stage.name,
        `${stage.where.toUpperCase()}, ${stage.clock}`,
        ...times(stage),
      ]),
      ['total', totalIsSum ? 'sum of stages' : 'wall', ...times(total)],
    ],
    summary:
      `${count(trianglesPerSecond)} triangles a second` +
      (gpuBytes > 0
        ? `; ${(gpuBytes / 1e6).toFixed(2)} MB on the GPU, ${count(gpuBytes / Math.max(triangles, 1))} bytes a triangle`
        : ''),
  });
  return {
    heading: [
      `Adapter: ${adapter.name}${adapter.software ? ' (software, not a GPU)' : ''}`,
      `${count(triangles)} triangles, ${count(vertices)} vertices, ${count(meshes)} ${meshes === 1 ? 'mesh' : 'meshes'}; ${method}, ${counted(runs, 'run')}`,
      `By default, generate takes the ${profile.engine.toUpperCase()} engine here.`,
    ],
    columns: ['stage', 'clock', 'median ms', 'range ms'],
    tables: [
      ...(profile.generateOnCpu
        ? [table('generate on the CPU: arrays in, arrays out', profile.generateOnCpu)]
        : []),
      table('generate on the GPU: arrays in, arrays out', profile.generate),
      table('mesh.encode: on the GPU, to completion', profile.encode),
    ],
    note: clockNote(profile),
  };
}
