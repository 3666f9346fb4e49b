import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { corpusPath, SLICED, SYNTHESISED } from '../support/corpus';
import { scratch } from '../support/host';
import { onNangate45, onSky130 } from '../support/other-libraries';
import { describeShared, judge, NANGATE, SKY, OSU, report } from '../support/tools';

const LONG = ['arraymul', 'regfile', 'mac', 'riscdp'];
const tagged = (name: string) => (LONG.includes(name) ? `${name} (long)` : name);

function judged(netlist: string, ...options: string[]) {
  const def = join(scratch(), 'x.def');
  const ours = report('layout', netlist, ...OSU, '-o', def, ...options);
  const verdict = judge('check-layout', netlist, def, ...(ours.routed ? [] : ['--placed-only']));
  assert.deepEqual(verdict.examples, {});
  assert.ok(
    Math.abs(ours.wireLength - verdict.wire_um) <= 1 && ours.vias === verdict.vias,
    'the report agrees with the judge',
  );
  return { def, ...verdict };
}

describe('the corpus on OSU 0.18, judged by Yosys and KLayout', () => {
  for (const name of [...SLICED, ...SYNTHESISED]) {
    it(tagged(name), () => {
      const { aspect, utilisation } = judged(corpusPath(name));
      assert.ok(aspect >= 0.5 && aspect <= 2 && utilisation > 0.95);
    });
  }
  for (const name of ['addacc', 'alu', 'fifo', 'gfdiv'])
    it(`${name} with its hierarchy`, () => void judged(corpusPath(name, '.hier.v')));
  for (const name of SLICED) {
    it(`${tagged(name)} in channels on two metals`, () =>
      void judged(corpusPath(name), '--style', 'channels', '--layers', '2'));
    it(`${tagged(name)} on three metals`, () => void judged(corpusPath(name), '--layers', '3'));
  }
  it('gfdiv in the channels style', () => void judged(corpusPath('gfdiv'), '--style', 'channels'));
  it('arraymul, with its constants, placed only', () => void judged(corpusPath('arraymul'), '--no-route'));

  it('a layout with a via taken out fails', () => {
    const { def } = judged(corpusPath('addacc'));
    writeFileSync(def, readFileSync(def, 'utf8').replace(/(\nNETS [^]*?)NEW metal1 \( \d+ \d+ \) M2_M1/, '$1'));
    assert.ok(judge('check-layout', corpusPath('addacc'), def).faults.open);
  });

  for (const name of SLICED) {
    it(`the slices of ${name} score in full`, () => {
      const path = join(scratch(), 'report.json');
      writeFileSync(path, JSON.stringify(report('extract', corpusPath(name), ...OSU)));
      assert.ok(judge('score-extraction', corpusPath(name, '.truth.json'), path).score >= 0.98);
    });
  }
});

describeShared('the channels style on real processes', () => {
  for (const [name, library, text] of [
    ['Nangate45', NANGATE, onNangate45],
    ['sky130hd', SKY, onSky130],
  ])
    it(`lays out alu on ${name}`, () => {
      const [netlist, def] = ['alu.v', 'alu.def'].map((file) => join(scratch(), file));
      writeFileSync(netlist, text('alu'));
      report('layout', netlist, ...library, '--style', 'channels', '-o', def);
      assert.deepEqual(judge('check-layout', netlist, def, ...library).faults, {});
    });
});
