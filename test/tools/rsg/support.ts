import assert from 'node:assert/strict';
import { basename, resolve } from 'node:path';
import { Diagnostics } from '../../../server/src/base/diagnostics/diagnostic';
import { silent } from '../../../server/src/base/progress';
import { SourceFile } from '../../../server/src/base/source';
import { readCif } from '../../../server/src/formats/cif/read';
import { tool } from '../../../server/src/tools/rsg/job/tool';
import { hostWith, NOWHERE } from '../../support/host';

/** Cells a (4 by 2 µm) and b (1 by 1). From a to a, 1 is to the right and 2 above; b lies turned on a's corner by 1. */
export const SAMPLE = `DS 1; 9 a; L CM1; B 400 200 200 100; 94 in 0 100; DF;
DS 2; 9 b; L CPG; B 100 100 50 50; DF;
DS 3; 9 sample; L CM1;
C 1; C 1 T 400 0; 94 1 400 100; 94 ref 100 100;
C 1 T 0 1200; C 1 T 0 1000; 94 2 100 1200; 94 ref 100 1100;
C 1 T 2000 0; C 2 R 0 1 T 2400 200; 94 1 2350 200;
DF; C 3; E`;

function start(design, others, generate, file) {
  const files = { 'design.rsg': design, 'sample.cif': SAMPLE, ...others };
  files['design.par'] = `${others['design.par'] ?? ''}\n.example_file:sample.cif`;
  const request = { files: [resolve(NOWHERE, file)], overrides: { generate } };
  return [request, { host: hostWith(files), progress: silent }] as const;
}

export function run(design, others = {}, settings = {}) {
  return tool.run(...start(design, others, settings, 'design.rsg'));
}

export function inspect(design, others = {}, file = 'design.rsg') {
  return tool.inspect!(...start(design, others, {}, file));
}

/**
 * Runs a marked fixture: each line that should get an error or a warning ends in `;! code`, and no other may get one.
 * Returns the messages of those.
 */
export async function check(design, others = {}, settings = {}) {
  const { diagnostics } = await run(design, others, settings);
  const marked = Object.entries({ 'design.rsg': design, ...others }).flatMap(([name, text]) =>
    text
      .split('\n')
      .flatMap((line, k) => (/;! (.*)/.exec(line)?.[1].split(' ') ?? []).map((code) => `${name}:${k + 1} ${code}`)),
  );
  const problems = diagnostics.sorted().filter(({ severity }) => severity === 'error' || severity === 'warning');
  const messages = problems.map(({ message }) => message).join('\n');
  assert.deepEqual(
    [...new Set(problems.map(({ file, line, code }) => `${basename(file)}:${line} ${code}`))].sort(),
    marked.sort(),
    messages,
  );
  return messages;
}

export async function printed(design, others = {}, settings = {}) {
  const { report, diagnostics } = await run(design, others, settings);
  assert.ok(!diagnostics.hasErrors, diagnostics.all.map(({ message }) => message).join('\n'));
  return report.printed;
}

/** The layout as it is written, read back. */
export async function layout(design, others = {}, settings = {}) {
  const { product, diagnostics } = await run(design, others, settings);
  assert.ok(product, diagnostics.all.map(({ message }) => message).join('\n'));
  return readCif(new SourceFile('out.cif', product.writers['.cif']() as string), new Diagnostics())!;
}

/** The top cell's calls, as `cell orientation x y` in microns. */
export async function calls(design, others = {}, settings = {}) {
  const { cells, unitsPerMicron } = await layout(design, others, settings);
  return cells
    .at(-1)!
    .calls.map(({ cell, orientation, x, y }) => `${cell} ${orientation} ${x / unitsPerMicron} ${y / unitsPerMicron}`)
    .sort();
}
