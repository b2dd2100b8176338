import javascript from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

export default defineConfig(
  { ignores: ['**/dist', '**/node_modules', 'coverage'] },
  javascript.configs.recommended,
  { languageOptions: { globals: globals.node }, linterOptions: { reportUnusedDisableDirectives: 'error' } },
  {
    files: ['**/*.{ts,mts,cts}'],
    extends: [typescript.configs.strictTypeChecked, typescript.configs.stylisticTypeChecked],
    languageOptions: { parserOptions: { project: './tsconfig.lint.json' } },
    rules: {
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', varsIgnorePattern: '^_.' }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      // A getter on the prototype costs a stream nothing, where a field would.
      '@typescript-eslint/class-literal-property-style': 'off',
      // `!` is banned, so a value that is known to be there is cast.
      '@typescript-eslint/non-nullable-type-assertion-style': 'off',
      '@typescript-eslint/prefer-literal-enum-member': ['error', { allowBitwiseExpressions: true }],
      // Overloads and one-use type parameters are how Highland's call forms are typed.
      '@typescript-eslint/unified-signatures': 'off',
      '@typescript-eslint/no-unnecessary-type-parameters': 'off',
    },
  },
  {
    files: ['source/**'],
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
  {
    // Jest's jsdom environment, in which many Highland programs are tested, may lack these.
    files: ['source/**'],
    ignores: [
      'source/{bullmq,node,offload}/**',
      'source/support/{schedule,turn}.ts',
      'source/text/codecs.ts',
    ],
    rules: {
      'no-restricted-globals': [
        'error',
        { name: 'queueMicrotask', message: 'Use soon().' },
        { name: 'setImmediate', message: 'Use defer().' },
        ...['TextDecoder', 'TextEncoder'].map((name) => ({ name, message: 'Take it from codecs().' })),
      ],
    },
  },
  {
    files: ['tests/**'],
    rules: {
      // Tests pass callbacks that are async, empty or throw odd things on purpose.
      '@typescript-eslint/no-confusing-void-expression': 'off',
      '@typescript-eslint/no-empty-function': 'off',
      '@typescript-eslint/only-throw-error': 'off',
      '@typescript-eslint/prefer-promise-reject-errors': 'off',
      '@typescript-eslint/require-await': 'off',
    },
  },
  {
    // Each folder is a program of its own, written as a user of the built package would write it.
    files: ['tests/types/**/*.{ts,mts,cts}'],
    languageOptions: { parserOptions: { project: true } },
    rules: {
      // These programs are compiled and never run, and what follows `@ts-expect-error` has no type.
      '@typescript-eslint/no-floating-promises': 'off',
      '@typescript-eslint/no-require-imports': ['error', { allowAsImport: true }],
      '@typescript-eslint/no-unsafe-call': 'off',
      '@typescript-eslint/no-unused-expressions': 'off',
      '@typescript-eslint/no-unused-vars': 'off',
    },
  },
  { files: ['tests/drop-in/jest/**'], languageOptions: { globals: globals.jest } },
  { files: ['tests/browser/page.mjs'], languageOptions: { globals: globals.browser } },
  {
    files: ['typings/**'],
    rules: { '@typescript-eslint/no-require-imports': ['error', { allowAsImport: true }] },
  },
);
