import { checkScene } from '../../../check/index.js';
import { codedWarnings } from '../../../formats/warnings.js';
import { fixMapJob, mapFindings } from '../../../jobs/fix-map.js';
import { fixModelJob } from '../../../jobs/fix-model.js';
import { InputError } from '../../../scene/input-error.js';
import { createCpuTangentGenerator } from '../../../tangents/cpu/generator.js';
import { readImage, readModel, readScene } from '../../io/input.js';
import { isImage, readMapMesh } from '../../io/map-input.js';
import { checkWritable, writeOutputs } from '../../io/output.js';
import { deflate } from '../../io/png.js';
import { describeError, print, printJson, warn } from '../../io/report.js';
import { MAP_EXTENSIONS, mapFormat } from '../../io/write-map.js';
import { sideFilesFor } from '../../io/write-model.js';
import {
  countFaults,
  printFindings,
  REPORT_VERSION,
  reportedFinding,
  reportedRemedy,
  summary,
  type ReportedFinding,
  type ReportedRemedy,
} from './report.js';
import { modelKind, subjectOf, type CheckFlags } from './subject.js';

interface FileReport {
  findings: ReportedFinding[];
  remedy?: ReportedRemedy;
}

async function readMap(path: string, flags: CheckFlags) {
  const map = await readImage(path);
  const mesh = flags.mesh === undefined ? undefined : await readMapMesh(path, flags.mesh, flags);
  return { map, mesh, green: flags.green };
}

async function checkImage(path: string, flags: CheckFlags): Promise<FileReport> {
  const found = await mapFindings(await readMap(path, flags));
  const subject = subjectOf(path, 'map', flags);
  const findings = found.map((finding) => reportedFinding(finding, subject));
  return { findings, remedy: reportedRemedy(findings, subject) };
}

async function checkModel(path: string, flags: CheckFlags): Promise<FileReport> {
  const { root } = flags;
  const scene = await readScene(path, { root });
  const found = await checkScene(await createCpuTangentGenerator(), scene, flags);
  const kind = found.some(({ fix }) => fix) ? await modelKind(path, root) : 'unpatchable';
  const subject = subjectOf(path, kind, flags);
  const findings = found.map((finding) => reportedFinding(finding, subject));
  const skipped = codedWarnings(scene).filter(
    ({ code }) => code === 'texture-unreadable' || code === 'mtl-unreadable',
  );
  if (skipped.length > 0) {
    const message = `Maps that did not load were not checked: ${skipped[0].text}`;
    const evidence = { files: skipped.length };
    findings.push({ code: 'not-checked', severity: 'note', message, file: path, evidence });
  }
  return { findings, remedy: reportedRemedy(findings, subject) };
}

async function checkFile(path: string, flags: CheckFlags): Promise<FileReport> {
  try {
    return await ((await isImage(path)) ? checkImage : checkModel)(path, flags);
  } catch (error) {
    const code = error instanceof InputError ? 'unreadable' : 'not-checked';
    const message = describeError(error);
    return { findings: [{ code, severity: 'fault', message, file: path, evidence: {} }] };
  }
}

export async function runCheck(paths: string[], flags: CheckFlags): Promise<void> {
  const files = [...new Set(paths)];
  const reports: FileReport[] = [];
  for (const file of files) {
    const report = await checkFile(file, flags);
    if (!flags.json) printFindings(file, report.findings, report.remedy);
    reports.push(report);
  }
  const findings = reports.flatMap((report) => report.findings);
  const remedies = reports.flatMap(({ remedy }) => remedy ?? []);
  if (flags.json) printJson({ version: REPORT_VERSION, files, findings, remedies });
  else if (files.length > 1) print(`${files.length} files: ${summary(findings)}`);
  if (countFaults(findings) > 0) process.exitCode = 1;
}

/**
 * Reports on the file that it writes. If there are faults and none can be fixed, it writes nothing,
 * and reports on the input.
 *
 * @param refuse Ends the command for wrong usage.
 */
export async function runFix(
  path: string,
  output: string,
  flags: CheckFlags,
  refuse: (problem: string) => never,
): Promise<void> {
  const isMap = await isImage(path);
  if (isMap && !mapFormat(output)) refuse(`for a map, -o must end in ${MAP_EXTENSIONS}`);
  if (!isMap && !/\.(glb|gltf)$/i.test(output)) refuse('for a model, -o must end in .glb or .gltf');
  checkWritable(output);
  const sideFiles = sideFilesFor(output);
  const options = { green: flags.green, sideFiles, mustPatch: true };
  const outcome = await (isMap
    ? fixMapJob({ ...(await readMap(path, flags)), output }, { deflate })
    : fixModelJob({ model: await readModel(path, flags), ...options }, { deflate }));
  const hasFaults = outcome.remaining.some(({ severity }) => severity === 'fault');
  const isWritten = outcome.applied.length > 0 || !hasFaults;
  if (isWritten) {
    outcome.warnings.forEach(warn);
    writeOutputs([...(sideFiles?.files ?? []), [output, outcome.bytes]]);
  }

  const file = isWritten ? output : path;
  const subject = subjectOf(file, isMap ? 'map' : 'gltf', flags);
  const findings = outcome.remaining.map((finding) => reportedFinding(finding, subject));
  const applied = outcome.applied.map(({ code, image }) => ({
    code,
    image: isMap ? undefined : image,
  }));
  if (hasFaults) process.exitCode = 1;
  if (applied.some(({ code }) => code === 'green-mixed'))
    warn(`${output}: look at it, since flipped detail on strong relief can go unseen`);
  if (flags.json) {
    const fixed = isWritten ? { input: path, output, applied } : undefined;
    return printJson({ version: REPORT_VERSION, files: [file], findings, fixed });
  }
  for (const { code, image } of applied)
    print(`Applied the fix for ${code}${image ? ` in ${image}` : ''}`);
  if (!isWritten) print('No fault here can be fixed automatically, so nothing was written');
  else print(applied.length > 0 ? `Wrote ${output}` : `Nothing needed fixing. Wrote ${output}`);
  printFindings(file, findings);
}
