import { builtinModules } from 'node:module';
import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import globals from 'globals';
import typescript from 'typescript-eslint';

const SIMULATION = ['base', 'policies', 'mmu', 'model', 'traces', 'kernels', 'servers', 'engine'];
const SWEEPS = [...SIMULATION, 'findings', 'storage', 'sweep', 'runtime'];

/** What each room may import. docs/architecture.md draws it. */
const mayImport = {
  base: [],
  policies: ['base'],
  mmu: ['base', 'policies'],
  model: ['base', 'policies'],
  kernels: ['base', 'policies'],
  servers: ['base', 'policies'],
  storage: ['base'],
  traces: ['base', 'policies', 'model', 'storage', 'kernels'],
  findings: ['base', 'policies', 'model'],
  report: ['base', 'model', 'findings'],
  client: ['base', 'model'],
  service: ['base', 'model', 'storage'],
  engine: SIMULATION,
  sweep: SIMULATION,
  runtime: SWEEPS,
  remote: [...SWEEPS, 'client'],
  cluster: SWEEPS,
  web: ['base', 'policies', 'model', 'findings', 'report', 'client', 'traces'],
  library: [...SWEEPS, 'client', 'remote'],
  worker: [...SWEEPS, 'cluster', 'service'],
  coordinator: [...SWEEPS, 'cluster', 'service', 'report'],
  cli: [...SWEEPS, 'cluster', 'report', 'client', 'remote', 'service', 'coordinator', 'worker'],
  workspace: [...SWEEPS, 'cluster', 'report', 'client'],
};

const projects = [...Object.keys(mayImport), 'testing', 'examples'];

const runsInBrowsers = [
  'libs/base',
  'libs/findings',
  'libs/policies',
  'libs/mmu',
  'libs/model',
  'libs/report',
  'libs/client',
  'apps/web',
];

export default typescript.config(
  { ignores: ['dist', '.nx', '.tools', 'libs/kernels/compiled/*.js'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    plugins: { '@nx': nx },
    rules: {
      eqeqeq: 'error',
      '@nx/enforce-module-boundaries': [
        'error',
        {
          // The version is in the root's manifest, and tools start the build.
          allow: ['^(\\.\\./)+package\\.json$', '^\\.\\./dist/'],
          // The command loads what it needs when it needs it, to start quickly.
          checkDynamicDependenciesExceptions: ['@cachesweep/.*'],
          // Tests may import any room, so the graph of projects has circles. tools/test rules out those of files.
          ignoredCircularDependencies: projects.flatMap((one, at) =>
            projects.slice(at + 1).map((other) => [one, other]),
          ),
          depConstraints: Object.entries(mayImport).map(([room, others]) => ({
            sourceTag: `room:${room}`,
            onlyDependOnLibsWithTags: others.map((other) => `room:${other}`),
          })),
        },
      ],
    },
  },
  {
    files: ['{apps,libs}/*/src/**/*.{ts,tsx}', 'bench/src/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  { files: ['**/test/**', 'testing/**'], rules: { '@nx/enforce-module-boundaries': 'off' } },
  {
    files: ['apps/web/src/**'],
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        { paths: [{ name: '@cachesweep/traces', allowTypeImports: true }] },
      ],
    },
  },
  {
    // In AssemblyScript a literal can be a 64-bit integer.
    files: ['libs/kernels/assembly/**'],
    rules: { 'no-loss-of-precision': 'off' },
  },
  {
    files: runsInBrowsers.map((room) => `${room}/src/**`),
    rules: {
      'no-restricted-imports': ['error', { paths: builtinModules, patterns: ['node:*'] }],
      'no-restricted-globals': ['error', 'process', 'Buffer', 'require'],
    },
  },
);
