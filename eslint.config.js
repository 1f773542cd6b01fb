import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** A folder of src/ may import only from those before it. */
const LAYERS = [
  'scene',
  'mesh',
  'gpu',
  'tangents',
  'formats',
  'maps',
  'trace',
  'render',
  'compare',
  'bake',
  'simplify',
  'check',
  'jobs',
  'three',
  'viewer',
  'cli',
];

/** Earlier folders that a folder may not import from either. They share what they need in scene/. */
const PEERS = {
  maps: ['formats'],
  trace: ['formats'],
  render: ['formats', 'maps', 'trace'],
  compare: ['formats', 'maps', 'render'],
  bake: ['formats', 'render'],
  check: ['formats', 'render'],
};

const NODE_GLOBALS = ['process', 'Buffer', 'require', '__dirname'];
const DOM_GLOBALS = ['window', 'document', 'location', 'history', 'localStorage'];

function layerRules(layer, index) {
  const patterns = LAYERS.slice(index + 1).map((later) => ({
    regex: `^(\\.\\./)+${later}/`,
    message: `${layer}/ comes before ${later}/, so it cannot import from it.`,
  }));
  for (const peer of PEERS[layer] ?? []) {
    patterns.push({
      regex: `^(\\.\\./)+${peer}/`,
      message: `${layer}/ and ${peer}/ share types and helpers through scene/.`,
    });
  }
  if (layer !== 'cli') patterns.push({ regex: '^node:', message: 'Only cli/ may use Node.' });
  if (layer === 'scene') {
    patterns.push({ regex: '^(?!\\.|wgpu-matrix$)', message: 'scene/ uses only wgpu-matrix.' });
  } else if (layer !== 'mesh' && index <= LAYERS.indexOf('tangents')) {
    patterns.push({ regex: '^(?!\\.|wasm:)', message: 'The main entry has no dependencies.' });
  }
  return {
    files: [`src/${layer}/**/*.ts`],
    ignores: ['**/*.test.ts'],
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      'no-restricted-globals': [
        'error',
        ...(layer === 'cli' ? [] : NODE_GLOBALS),
        ...(layer === 'viewer' ? [] : DOM_GLOBALS),
      ],
    },
  };
}

export default defineConfig(
  { ignores: ['dist', 'test-results'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, ...globals.node } },
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector:
            'VariableDeclarator[id.type=ArrayPattern] > ArrayExpression.init:not(:has(> SpreadElement))',
          message: 'Declare each variable by itself.',
        },
      ],
    },
  },
  {
    files: ['src/**/*.ts'],
    ignores: ['**/*.test.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/no-non-null-assertion': 'error', eqeqeq: 'error' },
  },
  {
    // In AssemblyScript, a namespace's `let` is how modules share a mutable global, and a callback
    // must declare every parameter of its type.
    files: ['wasm/**/*.ts'],
    rules: {
      '@typescript-eslint/no-namespace': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
      'prefer-const': 'off',
    },
  },
  LAYERS.map(layerRules),
);
