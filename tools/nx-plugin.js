// Gives each project its `lint`, `typecheck` and `test`. What a project's tests read is taken from their text, so that
// no list of inputs can fall behind. nx.json has the named inputs.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Helpers that run nothing of the product. Any other may run the built command, and threads run dist/thread.cjs. */
const RUNS_THE_BUILD =
  /testing\/(?!(scratch|real-traces|logs|programs|s3|web-server)')|@cachesweep\/(runtime|remote|coordinator|worker)|dist\//;

/** Files outside the import graph, by the words that a test names them with. */
const READS = [
  [/\bexamples\b/, ['{workspaceRoot}/examples/**/*']],
  [/docs\/|README|testing\/manual/, ['{workspaceRoot}/docs/**/*', '{workspaceRoot}/README.md']],
  [/docker-compose/, ['{workspaceRoot}/docker-compose.yml']],
  [/ls-files/, ['{workspaceRoot}/**/*']],
  [
    /real-traces|shared/,
    [{ env: 'CACHESWEEP_REAL_TRACES' }, { runtime: `node -p "fs.existsSync('../shared')"` }],
  ],
];

function textIn(folder) {
  if (!existsSync(folder)) return '';
  const files = readdirSync(folder, { recursive: true }).filter((file) => /\.tsx?$/.test(file));
  return files.map((file) => readFileSync(join(folder, file), 'utf8')).join('\n');
}

function testInputs(tests, sources) {
  const variables = [...new Set(tests.match(/(?<=process\.env\.)CACHESWEEP_\w+/g))].sort();
  const borrowedFrom = [...new Set(tests.match(/(?<=\.\.\/)\w+(?=\/test\/)/g))].sort();
  return [
    ...['default', '^production', 'testing'],
    ...(RUNS_THE_BUILD.test(tests + sources) ? ['product'] : []),
    ...READS.flatMap(([words, inputs]) => (words.test(tests) ? inputs : [])),
    ...borrowedFrom.map((room) => `{workspaceRoot}/*/${room}/test/**/*`),
    ...variables.map((env) => ({ env })),
  ];
}

function targetsOf(root, workspaceRoot) {
  const [tests, sources] = ['test', 'src'].map((folder) => textIn(join(workspaceRoot, root, folder)));
  const hasTypes = sources !== '' || root === 'deploy';
  const cached = (command, inputs) => ({ command, inputs, cache: true, outputs: [] });
  return {
    lint: cached(`eslint ${root}`, ['default', 'linting']),
    ...(hasTypes && {
      typecheck: cached(`node tools/typecheck.js ${root}`, ['production', '^production', 'typechecking']),
    }),
    ...(tests !== '' && { test: cached(`vitest run ${root}/test/`, testInputs(tests, sources)) }),
  };
}

export const createNodes = [
  '{apps/*,libs/*,*}/project.json',
  (files, _options, { workspaceRoot }) =>
    files.map((file) => [
      file,
      { projects: { [dirname(file)]: { targets: targetsOf(dirname(file), workspaceRoot) } } },
    ]),
];
