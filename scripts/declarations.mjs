import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const WEBGPU_TYPES = '/// <reference types="@webgpu/types" />\n';

/** Writes the declaration files `entries`, and those that they import, from the source. */
export function writeDeclarations(entries, outDir) {
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { options, fileNames } = ts.parseJsonConfigFileContent(config, ts.sys, resolve('.'));
  const sourceOf = (path) => resolve('src', relative(outDir, path)).replace(/\.d\.ts$/, '.ts');
  const ambient = fileNames.filter((name) => name.endsWith('.d.ts'));
  const program = ts.createProgram([...entries.map(sourceOf), ...ambient], {
    ...options,
    // `npm run lint` checks the types.
    noCheck: true,
    noEmit: false,
    declaration: true,
    emitDeclarationOnly: true,
    outDir,
  });

  const wanted = new Set(entries.map((entry) => resolve(entry)));
  for (const path of wanted) {
    const source = program.getSourceFile(sourceOf(path));
    const { diagnostics } = program.emit(source, (_, text) => {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, /\bGPU[A-Z]/.test(text) ? WEBGPU_TYPES + text : text);
      for (const { fileName } of ts.preProcessFile(text).importedFiles) {
        if (fileName.startsWith('.'))
          wanted.add(resolve(dirname(path), fileName.replace(/\.js$/, '.d.ts')));
      }
    });
    if (diagnostics.length > 0)
      throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
  }
}
