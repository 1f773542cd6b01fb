import { simplifyJob, type SimplifyInput } from '../../../jobs/simplify.js';
import type { JobContext } from '../../browser/runner.js';

export default async function simplifyInPage(input: SimplifyInput, context: JobContext) {
  const { device, progress: onProgress } = context;
  const { files, report } = await simplifyJob(input, { device, onProgress });
  return { files, report };
}
