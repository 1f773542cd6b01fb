/** Node's `process`, or undefined in a page. It reaches Node's modules with no import that a bundler would trip over. */
export const nodeProcess = () => (globalThis as { process?: Partial<NodeJS.Process> }).process;
