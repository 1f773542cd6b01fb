#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { describeError, reportError } from './report.js';

declare const VERSION: string;
declare const COMMANDS: string[];

const EXIT_FAILURE = 1;
const EXIT_USAGE = 2;

const program = new Command('tangentry')
  .description('Normal mapping on WebGPU: view, bake, check and mend.')
  .version(VERSION)
  .showHelpAfterError('Add --help to see the options.')
  .exitOverride();

for (const name of COMMANDS) {
  const command = (await import(`./commands/${name}.ts`)) as { register(program: Command): void };
  command.register(program);
}

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_USAGE;
  } else {
    reportError(describeError(error));
    process.exitCode = EXIT_FAILURE;
  }
}
