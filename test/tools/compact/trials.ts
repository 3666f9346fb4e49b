import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { silent } from '../../../server/src/base/progress';
import { tool as generate } from '../../../server/src/tools/rsg/job/tool';
import { klayoutVerdicts } from '../../interop/mask-rules';
import { example, hostWith, problems, ROOT, scratch } from '../../support/host';
import { compactText, magnified } from './samples';

/** A truth table with an odd number of terms, in which every kind of crossing lies beside every other. */
function truthTable(inputs: number, outputs: number, terms: number) {
  const row = (term: number, count: number, marks: string) =>
    Array.from(
      { length: count },
      (_, k) => marks[Math.floor((term * (term + 3) * 7 + k * k * (term + 1)) / (k + 2)) % marks.length],
    ).join('');
  const path = join(scratch(), 'table.pla');
  const rows = Array.from(
    { length: terms },
    (_, term) => `${row(term, inputs, '01-')} ${row(term + 1, outputs, '10')}`,
  );
  writeFileSync(path, [`.i ${inputs}`, `.o ${outputs}`, ...rows, '.e\n'].join('\n'));
  return JSON.stringify(path);
}

/** The parameters of several arrays of each example. */
export const SIZES: Record<string, Record<string, string>[]> = {
  pla: [{ truthtable: truthTable(1, 1, 1) }, {}, { truthtable: truthTable(7, 5, 13) }],
  ram: [{ addressbits: '1', width: '1' }, {}, { addressbits: '4', width: '3' }],
  multiplier: [
    { abits: '2', bbits: '2', beta: '0' },
    { abits: '2', bbits: '4', beta: '1' },
    { abits: '4', bbits: '3', beta: '2' },
  ],
};

export async function compactCleanly(cif: string, settings = {}, others = {}) {
  const start = process.cpuUsage();
  const result = await compactText(cif, { keepTransistors: false, ...settings }, others);
  assert.deepEqual(result.problems, []);
  return { ...result, seconds: process.cpuUsage(start).user / 1e6 };
}

export const LOOSENINGS: Record<string, (cif: string) => string | Promise<string>> = {
  'twice the size': (cif) => magnified(cif, 2),
  'stretched in x': (cif) => magnified(cif, 2, 1.2),
  'stretched in y': (cif) => magnified(cif, 1.2, 2),
  'wider rules': async (cif) => {
    const rules = JSON.parse(readFileSync(join(ROOT, 'rules/scmos.rules.json'), 'utf8'));
    for (const layer of rules.layers)
      Object.assign(layer, { spacing: layer.spacing + 3, width: layer.width + Number(layer.role !== 'cut') });
    for (const spacing of rules.spacings) spacing.distance &&= spacing.distance + 2;
    const path = join(scratch(), 'wide.rules');
    writeFileSync(path, JSON.stringify(rules));
    return (await compactCleanly(cif, { rules: path })).cif;
  },
};

/** The step of each interface between a cell and itself, in microns. */
export function pitchesOf(report, when: 'before' | 'after'): number[] {
  return report.interfaces.filter(({ from, to }) => from === to).map((one) => Math.max(...one[when].map(Math.abs)));
}

/** The largest share by which a pitch differs from its tight one. */
export function worstExcess(pitches: number[], tight: number[]) {
  return Math.max(...pitches.map((pitch, k) => Math.abs(pitch / tight[k] - 1)));
}

/** Generates an example's arrays from each of the samples, and has KLayout judge them: by sample, then by size. */
export async function judgedArrays(name: string, rules: string, samples: string[]) {
  const folder = scratch();
  const paths: string[] = [];
  for (const cif of samples) {
    const sample = join(folder, 'sample.cif');
    writeFileSync(sample, cif);
    for (const set of SIZES[name]) {
      const request = { files: [join(ROOT, `examples/rsg/${name}.rsg`)], overrides: { generate: { sample, set } } };
      const outcome = await generate.run(request, { host: hostWith({}), progress: silent });
      // A meeting that was not guessed need not be a fault; that is for KLayout to say.
      assert.deepEqual(
        problems(outcome).filter((problem) => !problem.endsWith('rsg/unfitted')),
        [],
      );
      paths.push(join(folder, `${paths.length}.cif`));
      writeFileSync(paths.at(-1)!, outcome.product!.writers['.cif']());
    }
  }
  const verdicts = klayoutVerdicts(rules, paths);
  return samples.map(() => verdicts.splice(0, SIZES[name].length));
}

export const sampleOfExample = (name: string) => example(`rsg/${name}.cif`);
