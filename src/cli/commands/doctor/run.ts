// What `tangentry doctor` does: gathers a report, and prints it as text or JSON.
import { release } from 'node:os';
import type { AdapterDescription } from '../../../gpu/device.js';
import type { FailedAttempt } from '../../browser/driver.js';
import { findBrowsers } from '../../browser/find-browser.js';
import { headlessFlags } from '../../browser/flags.js';
import { withGpu, type GpuSession } from '../../browser/gpu-session.js';
import { describeError, print, printJson } from '../../io/report.js';
import type { CheckName, CheckResult } from './checks.js';
import type doctorJob from './job.js';

const REPORT_VERSION = 1;

const CHECK_TITLES: Record<CheckName, string> = {
  tangents: 'tangents of a mirrored cylinder, on the compute pass',
  render: 'render of a normal-mapped square',
  bake: 'bake of a spherical cap',
  'textured-bake': 'bake of a texture that is finer than the map',
};

interface BrowserReport {
  path: string;
  status: 'used' | 'failed' | 'not-tried';
  version?: string;
  flags?: string[];
  failures: Omit<FailedAttempt, 'path'>[];
}

/** A check that could not finish has an `error` in place of its figures. */
type CheckReport = { name: CheckName } & (CheckResult | { passed: false; error: string });

interface Diagnosis {
  browsers: BrowserReport[];
  adapter?: AdapterDescription;
  /** Why no browser works. */
  error?: string;
  checks: CheckReport[];
}

function listBrowsers(): string[] {
  try {
    return [...findBrowsers()];
  } catch {
    // The session fails to start for the same reason, and that error is reported.
    return [];
  }
}

async function runChecks(gpu: GpuSession): Promise<CheckReport[]> {
  const checks: CheckReport[] = [];
  for (const name of Object.keys(CHECK_TITLES) as CheckName[]) {
    try {
      checks.push({ name, ...(await gpu.run<typeof doctorJob>('doctor', name)) });
    } catch (error) {
      checks.push({ name, passed: false, error: describeError(error) });
    }
  }
  return checks;
}

async function diagnose(gpu: GpuSession): Promise<Diagnosis> {
  const [started] = await Promise.allSettled([gpu.start()]);
  const running = started.status === 'fulfilled' ? started.value : undefined;
  const browsers = listBrowsers().map((path): BrowserReport => {
    const failures = gpu.failedAttempts
      .filter((attempt) => attempt.path === path)
      .map(({ adapter, error }) => ({ adapter, error }));
    if (path !== running?.path)
      return { path, status: failures.length > 0 ? 'failed' : 'not-tried', failures };
    const flags = headlessFlags(running.kind, process);
    return { path, status: 'used', version: running.version, flags, failures };
  });
  if (started.status === 'rejected')
    return { browsers, error: describeError(started.reason), checks: [] };
  return { browsers, adapter: started.value.adapter, checks: await runChecks(gpu) };
}

function printDiagnosis({ browsers, adapter, error, checks }: Diagnosis): void {
  print(browsers.length > 0 ? '\nBrowsers' : '\nBrowsers: none found');
  for (const { path, status, version, failures } of browsers) {
    print(`  ${path}: ${status.replace('-', ' ')}${version ? `, version ${version}` : ''}`);
    for (const failure of failures)
      print(
        `    ${failure.adapter === 'hardware' ? 'on the GPU' : 'in software'}: ${failure.error}`,
      );
  }
  if (!adapter) return print(`\nNo check could run: ${error}`);
  print(`\nAdapter: ${adapter.name} (${adapter.software ? 'software' : 'hardware'})\n\nChecks`);
  for (const check of checks) {
    const detail =
      'error' in check
        ? check.error
        : `largest error ${check.maxError.toPrecision(2)}, limit ${check.tolerance}`;
    print(`  ${check.passed ? 'pass' : 'FAIL'}  ${CHECK_TITLES[check.name]}: ${detail}`);
  }
}

export async function runDoctor(tangentry: string, json?: boolean): Promise<void> {
  const system = {
    tangentry,
    node: process.versions.node,
    platform: process.platform,
    release: release(),
    arch: process.arch,
  };
  const diagnosis = await withGpu(diagnose);
  const passed = diagnosis.error === undefined && diagnosis.checks.every((check) => check.passed);
  if (!passed) process.exitCode = 1;
  if (json) return printJson({ version: REPORT_VERSION, passed, system, ...diagnosis });
  print(
    `tangentry ${tangentry}, Node ${system.node}, ${system.platform} ${system.release} ${system.arch}`,
  );
  printDiagnosis(diagnosis);
}
