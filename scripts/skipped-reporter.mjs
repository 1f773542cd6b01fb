import { relative } from 'node:path';
import { ROOT } from './project.mjs';

/** A vitest reporter that names what was skipped, which the default one only counts. */
export default class SkippedReporter {
  onTestRunEnd(modules) {
    const skipped = new Set();
    for (const module of modules) {
      for (const test of module.children.allTests('skipped')) {
        // A suite that is skipped whole gets one line.
        const { fullName } = test.parent.options?.mode === 'skip' ? test.parent : test;
        skipped.add(`  ${relative(ROOT, module.moduleId)}: ${fullName}`);
      }
    }
    if (skipped.size > 0) console.log(['Skipped:', ...[...skipped].sort(), ''].join('\n'));
  }
}
