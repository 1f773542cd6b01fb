// Describes the public surface of the built package: `node scripts/api.mjs` rewrites docs/api.txt,
// and a test compares the two. A line may be added there or accept more, but never less.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { importSource } from './import-source.mjs';
import { ROOT } from './project.mjs';

export const RECORD = join(ROOT, 'docs', 'api.txt');

const FORMAT =
  ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.UseAliasDefinedOutsideCurrentScope;
const printer = ts.createPrinter({ removeComments: true });

/** Every export, then every unexported type of ours that they refer to. */
function describeLibrary() {
  const { exports } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const entries = Object.entries(exports).filter(([, target]) => target.types);
  const files = entries.map(([, target]) => join(ROOT, target.types));
  if (!files.every(existsSync)) throw new Error('dist/types is missing: run `npm run build` first');
  const program = ts.createProgram(files, {
    strict: true,
    target: ts.ScriptTarget.ES2022,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
  });
  const checker = program.getTypeChecker();
  const resolved = (symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const reached = new Set();

  function follow(node) {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    const declaration = symbol && resolved(symbol).declarations?.[0];
    const isOurType =
      declaration &&
      ts.isSourceFile(declaration.parent ?? declaration) &&
      !ts.isSourceFile(declaration) &&
      declaration.getSourceFile().fileName.includes('dist/types/');
    if (isOurType) reached.add(resolved(symbol));
    ts.forEachChild(node, follow);
  }

  function describe(symbol) {
    return symbol.declarations
      .map((declaration) => {
        // A mapped type says what it is made from, but users see its members.
        if (ts.isTypeAliasDeclaration(declaration) && ts.isMappedTypeNode(declaration.type)) {
          const members = checker.getDeclaredTypeOfSymbol(symbol).getProperties();
          const lines = members.map(
            (member) =>
              `    ${member.name}${member.flags & ts.SymbolFlags.Optional ? '?' : ''}: ${checker.typeToString(checker.getTypeOfSymbol(member), undefined, FORMAT)};\n`,
          );
          return `type ${symbol.name} = {\n${lines.join('')}};`;
        }
        ts.forEachChild(declaration, follow);
        const text = printer.printNode(
          ts.EmitHint.Unspecified,
          declaration,
          declaration.getSourceFile(),
        );
        return text.replace(
          /^(export )?(declare )?/,
          ts.isVariableDeclaration(declaration) ? 'const ' : '',
        );
      })
      .join('\n');
  }

  const byName = (a, b) => (a.name < b.name ? -1 : 1);
  const exported = new Set();
  const sections = entries.map(([subpath], i) => {
    const symbols = checker.getExportsOfModule(
      checker.getSymbolAtLocation(program.getSourceFile(files[i])),
    );
    const texts = symbols
      .sort(byName)
      .map(resolved)
      .map((symbol) => (exported.add(symbol), describe(symbol)));
    return `# tangentry${subpath.slice(1)}\n${texts.join('\n')}`;
  });
  // Describing a type may add more to `reached`, and the loop visits those too.
  const inner = [];
  for (const symbol of reached) if (!exported.has(symbol)) inner.push(describe(symbol));
  return [
    ...sections,
    `# Types that these use, which have no public name\n${inner.sort().join('\n')}`,
  ];
}

async function describeCommands() {
  const { createProgram } = await importSource('src/cli/program.ts', { VERSION: '"any"' });
  return createProgram().commands.map((command) => {
    const options = command.options.map(({ flags, argChoices, defaultValue, mandatory }) =>
      [
        flags,
        argChoices?.join('|'),
        defaultValue !== undefined && `= ${JSON.stringify(defaultValue)}`,
        mandatory && 'required',
      ]
        .filter(Boolean)
        .join(' '),
    );
    return `# tangentry ${command.name()} ${command.usage()}\n${options.join('\n')}`;
  });
}

export async function describeApi() {
  return `${[...describeLibrary(), ...(await describeCommands())].join('\n\n')}\n`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(RECORD, await describeApi());
