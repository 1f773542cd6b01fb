// The messages between the page and a worker.
import type { TASKS } from './tasks.js';

export type TaskName = keyof typeof TASKS;
export type TaskInput<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
export type TaskOutput<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;

export interface TaskRequest {
  name: TaskName;
  input: unknown;
}

export type TaskReply = { progress: number } | { output: unknown } | { error: string };
