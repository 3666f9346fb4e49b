import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '../support/host';

export const STORED = join(__dirname, 'stored');

/** One run of every command, on files as users of the first release stored them. */
const RUNS = {
  check: ['check', 'shifter.v'],
  extract: ['extract', 'shifter.v', '--method', 'trace'],
  layout: ['layout', 'shifter.v'],
  generate: ['generate', 'rsg/pla.rsg', '-o', join(scratch(), 'pla.cif')],
  compact: ['compact', 'rsg/ram.cif', '--rules', 'roomy.rules.json'],
  cell: ['cell', 'cell/datapath.sp', '--subckt', 'nand2'],
  map: ['map', 'tracker.v', '--target', 'ice40'],
  allocate: ['allocate', 'diffeq.v', '--steps', '8'],
  render: ['render', 'rsg/pla.cif'],
};

/** Their keys are the user's names, and no fields. */
const BY_NAME = /^(cells|groups\[\]\.cellsByBit)$/;

function fieldsOf(value, path = ''): string[] {
  if (Array.isArray(value)) return [`${path}: list`, ...value.flatMap((item) => fieldsOf(item, `${path}[]`))];
  if (value === null || typeof value !== 'object') return [`${path}: ${typeof value}`];
  const step = (key) => (BY_NAME.test(path) ? `${path}.*` : path ? `${path}.${key}` : key);
  return Object.entries(value).flatMap(([key, inner]) => fieldsOf(inner, step(key)));
}

/** Each setting with each type and value that it takes. */
function settingsOf(schema, path = ''): string[] {
  const { properties = {}, anyOf = [], items, additionalProperties: others, type } = schema;
  const values = schema.enum ?? ('const' in schema ? [schema.const] : []);
  return [
    ...(type ? [`${path}: ${type}`] : []),
    ...values.map((value) => `${path} = ${value}`),
    ...anyOf.flatMap((one) => settingsOf(one, path)),
    ...(items ? settingsOf(items, `${path}[]`) : []),
    ...(others ? settingsOf(others, `${path}.*`) : []),
    ...Object.entries(properties).flatMap(([key, inner]) => settingsOf(inner, `${path}.${key}`)),
  ];
}

/** All that the built checkout at `root` offers, as lists of which a later release must have every line. */
export function offerOf(root: string): Record<string, string[]> {
  const text = (path) => readFileSync(join(root, path), 'utf8');
  const run = (...args) =>
    spawnSync(process.execPath, [join(root, 'dist/cli.js'), ...args], { cwd: STORED, encoding: 'utf8' }).stdout;
  const { contributes } = JSON.parse(text('package.json'));
  const optionsOf = (command) =>
    run(command, '--help')
      .split(/\n(?= {2}-)/)
      .slice(1)
      .flatMap((entry) => {
        const [, names, value = ''] = /^ {2}((?:-\w, )?--[\w-]+)( <)?/.exec(entry)!;
        const choices = names.endsWith('--output')
          ? entry.match(/\.[a-z.]+/g)
          : /choices:([^)]*)/.exec(entry)?.[1].match(/[\w-]+/g);
        return [
          `${command} ${names}${value && ' VALUE'}`,
          ...(choices ?? []).map((choice) => `${command} ${names} ${choice}`),
        ];
      });
  const offer = {
    options: [...Object.keys(RUNS), 'lsp'].flatMap(optionsOf),
    'report fields': Object.entries(RUNS).flatMap(([name, args]) =>
      fieldsOf(JSON.parse(run(...args, '--json'))).map((field) => `${name} ${field}`),
    ),
    'diagnostic codes': text('docs/diagnostics.md').match(/(?<=^\| `)[\w/-]+/gm)!,
    settings: settingsOf(JSON.parse(text('schemas/slicewright.schema.json'))),
    'rule file keys': settingsOf(JSON.parse(text('schemas/rules.schema.json'))),
    'editor commands': contributes.commands.map(({ command }) => command),
    'editor settings': Object.entries(contributes.configuration.properties).map(
      ([name, { type }]) => `${name}: ${type}`,
    ),
  };
  return Object.fromEntries(Object.entries(offer).map(([kind, lines]) => [kind, [...new Set(lines)].sort()]));
}
