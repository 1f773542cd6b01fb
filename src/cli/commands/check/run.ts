import { diagnoseScene } from '../../../check/check-scene.js';
import { checkMap, checkScene } from '../../../check/index.js';
import { codedWarnings } from '../../../formats/warnings.js';
import { withMap } from '../../../render/materials/with-map.js';
import { InputError } from '../../../scene/input-error.js';
import { createCpuTangentGenerator } from '../../../tangents/cpu/generator.js';
import { readImage, readScene } from '../../io/input.js';
import { isImage, readMapMesh } from '../../io/map-input.js';
import { checkWritable } from '../../io/output.js';
import { describeError, print, printJson, warn } from '../../io/report.js';
import { MAP_EXTENSIONS, mapFormat } from '../../io/write-map.js';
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

async function checkImage(path: string, flags: CheckFlags): Promise<FileReport> {
  const map = await readImage(path);
  const { mesh, green } = flags;
  const scene = mesh === undefined ? undefined : await readMapMesh(path, mesh, flags);
  const found = scene
    ? await diagnoseScene(await createCpuTangentGenerator(), withMap(scene, 'normal', map), green)
    : checkMap(map, flags);
  const subject = subjectOf(path, 'map', flags);
  const ofMap = found.filter(({ image }) => image !== undefined);
  const findings = ofMap.map((finding) => reportedFinding(finding, subject));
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
  const { fixImage, fixModel } = await import('./fix.js');
  const outcome = await (isMap ? fixImage : fixModel)(path, output, flags);
  const hasFaults = outcome.remaining.some(({ severity }) => severity === 'fault');
  const isWritten = outcome.applied.length > 0 || !hasFaults;
  if (isWritten) await outcome.write();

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
