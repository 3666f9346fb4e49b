import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { silent } from '../../../server/src/base/progress';
import { check } from '../../../server/src/language/inspect';
import { example, hostWith, NOWHERE, ROOT } from '../../support/host';

const inRoot = (path) => readFileSync(join(ROOT, path), 'utf8');

/** A sound file of each kind, by a name that tells its kind, with the word that messages have for it. */
const SAMPLES = {
  'a.v': [example('accumulator.v'), 'Verilog'],
  'a.lef': [inRoot('test/formats/masks/features.lef'), 'LEF'],
  'a.liberty': ['library (l) {\n  cell (INV) {\n    pin (A) { direction : input; }\n  }\n}\n', 'Liberty'],
  'a.def': [inRoot('test/formats/masks/features.def'), 'DEF'],
  'a.cif': [example('rsg/pla.cif'), 'CIF'],
  'a.sp': [example('cell/datapath.sp'), 'SPICE'],
  'a.dot': [example('allocate/butterfly.dot'), 'DOT'],
  'a.rsg': [example('rsg/pla.rsg'), 'RSG design'],
  'a.par': [example('rsg/multiplier.par'), 'parameter file'],
  'a.pla': [example('rsg/segments.pla'), 'PLA'],
  'a.rules.json': [inRoot('rules/scmos.rules.json'), 'rule file'],
  'slicewright.json': [example('cell/slicewright.json'), 'settings'],
};

async function errorsIn(name, text) {
  const request = { files: [join(NOWHERE, name)], overrides: {} };
  const { diagnostics } = await check(request, { host: hostWith({ [name]: text }), progress: silent });
  return diagnostics.all.filter(({ severity }) => severity === 'error').map(({ message }) => message);
}

describe('a file of every kind', () => {
  for (const [name, [, word]] of Object.entries(SAMPLES)) {
    it(`${name} gets one error when it is empty`, async () => {
      for (const blank of ['', ' \r\n\t\n'])
        assert.match((await errorsIn(name, blank)).join('\n'), new RegExp(`^.* is empty; it should be .*${word}.*$`));
    });

    it(`${name} gets one error, which names what it holds, when that is another kind`, async () => {
      for (const [other, [text, otherWord]] of Object.entries(SAMPLES)) {
        if (other === name || (name.endsWith('.json') && other.endsWith('.json'))) continue;
        const expected = new RegExp(`^.* looks like .*${otherWord}.*, not .*${word}.*$`);
        assert.match((await errorsIn(name, text)).join('\n'), expected, other);
      }
    });
  }

  it('is known by its text where its ending is unknown or shared', async () => {
    for (const [name, like] of [
      ['a.txt', 'a.lef'],
      ['a', 'a.def'],
      ['a.gv', 'a.dot'],
      ['a.gv', 'a.v'],
      ['a.lib', 'a.sp'],
      ['a.lib', 'a.liberty'],
      ['process.json', 'a.rules.json'],
    ])
      assert.deepEqual(await errorsIn(name, SAMPLES[like][0]), [], `${name} as ${like}`);
  });
});
