import { contributes } from '../package.json';
import { DIAGNOSTICS } from '../server/src/base/diagnostics/table';
import { publishedSchema } from '../server/src/formats/json';
import { KIT_FILE } from '../server/src/formats/kit/schema';
import { RULE_FILE } from '../server/src/formats/rules/schema';
import { settingsSchema } from '../server/src/formats/settings/settings';

interface Schema {
  description?: string;
  properties?: Record<string, Schema>;
  enum?: string[];
  type?: string;
}

function table(head: string[], rows: string[][]): string {
  return [head, head.map(() => '---'), ...rows]
    .map((row) => `| ${row.map((entry) => entry.replaceAll('|', '\\|')).join(' | ')} |\n`)
    .join('');
}

function settingRows({ properties = {} }: Schema, prefix = ''): string[][] {
  return Object.entries(properties).flatMap(([key, schema]) =>
    schema.properties
      ? settingRows(schema, `${prefix}${key}.`)
      : [
          [
            `\`${prefix}${key}\``,
            schema.enum?.map((value) => `\`${value}\``).join(', ') ?? schema.type ?? '',
            schema.description ?? '',
          ],
        ],
  );
}

/** The files that are written from the source's own tables, by path. */
export function referenceFiles(): Record<string, string> {
  return {
    'schemas/slicewright.schema.json': `${JSON.stringify(settingsSchema(), undefined, 2)}\n`,
    'schemas/rules.schema.json': `${JSON.stringify(publishedSchema('Slicewright design rules', RULE_FILE), undefined, 2)}\n`,
    'schemas/kit.schema.json': `${JSON.stringify(publishedSchema('Slicewright process kit', KIT_FILE), undefined, 2)}\n`,
    'docs/diagnostics.md': `# Diagnostics

After 200 of one code and severity, the rest are left out. \`npm run generate\` writes this page from \`base/diagnostics/codes/\`.

${table(
  ['Code', 'Severity', 'Meaning', 'Example'],
  Object.entries(DIAGNOSTICS).map(([code, one]) => [`\`${code}\``, one.severity, one.explanation, one.example]),
)}`,
    'docs/settings.md': `# Settings

The editor and the command line read the nearest \`slicewright.json\` above the design. It is JSON with comments and
trailing commas, its paths are relative to its own folder, and a command-line option takes the place of the same setting.
A file with no \`version\` is version 1; one from a newer release is refused whole, rather than read in part.

\`\`\`jsonc
{
  "sources": ["alu.v", "slices.v"],
  "lef": ["pdk/tech.lef", "pdk/cells.lef"],
  "lib": ["pdk/cells.lib"],
  "layout": { "aspect": 1.5, "ports": { "a": "left", "clk": { "side": "top", "at": 40 } } },
}
\`\`\`

${table(['Key', 'Value', 'Meaning'], settingRows(settingsSchema()))}
## VS Code

${table(
  ['Setting', 'Default', 'Meaning'],
  Object.entries(contributes.configuration.properties).map(([key, one]) => [
    `\`${key}\``,
    `\`${one.default}\``,
    one.description,
  ]),
)}
\`npm run generate\` writes this page and [the schema](../schemas/slicewright.schema.json) from \`formats/settings/\` and
\`package.json\`.
`,
  };
}
