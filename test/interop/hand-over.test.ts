import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CORPUS_LIBERTY, corpusPath } from '../support/corpus';
import { scratch } from '../support/host';
import { judge, OSU, report } from '../support/tools';

const OSU_LAYERS = { metal1: 6, via: 7, metal2: 8, via2: 9, metal3: 10 };

describe('handing over to other tools', () => {
  it('KLayout reads the GDSII and the CIF as the shapes of the DEF, and those of another layout as different', () => {
    const folder = scratch();
    const at = (name) => join(folder, name);
    report('layout', corpusPath('alu'), ...OSU, ...['a.def', 'a.gds', 'a.cif'].flatMap((name) => ['-o', at(name)]));
    report('layout', corpusPath('alu'), ...OSU, '--seed', '2', '-o', at('b.gds'));
    const compare = (masks): [number, number][] => {
      const values = { lef: OSU[1], def_file: at('a.def'), mask_file: at(masks), layers: JSON.stringify(OSU_LAYERS) };
      const args = Object.entries(values).flatMap(([name, value]) => ['-rd', `${name}=${value}`]);
      const output = execFileSync('klayout', ['-b', ...args, '-r', join(__dirname, 'same-shapes.py')], {
        encoding: 'utf8',
      });
      return Object.values(JSON.parse(output.trim().split('\n').at(-1)!));
    };
    for (const masks of ['a.gds', 'a.cif'])
      for (const [area, difference] of compare(masks))
        assert.ok(area > 0 && difference === 0, `${masks}: ${difference} of ${area}`);
    assert.ok(compare('b.gds').every(([, difference]) => difference > 0));
  });

  it('qrouter finishes a placement-only DEF', () => {
    const folder = scratch();
    report('layout', corpusPath('addacc'), ...OSU, '--no-route', '-o', join(folder, 'placed.def'));
    const script = [
      `read_lef ${OSU[1]}`,
      'layers 6',
      'via stack 1',
      'vdd vdd',
      'gnd gnd',
      'read_def placed.def',
      'qrouter::standard_route routed.def false',
      'quit',
    ];
    writeFileSync(join(folder, 'route.cfg'), `${script.join('\n')}\n`);
    const log = execFileSync('qrouter', ['-nog', '-s', 'route.cfg'], {
      cwd: folder,
      encoding: 'utf8',
      stdio: 'pipe',
      timeout: 120_000,
    });
    assert.match(log, /No failed routes/);
    assert.deepEqual(judge('check-layout', corpusPath('addacc'), join(folder, 'routed.def')).examples, {});
  });

  it('the built-in technology and its estimated cells, written as LEF, pass the judge', () => {
    const folder = scratch();
    const [lib, lef, def] = ['x.lib', 'x.lef', 'x.def'].map((name) => join(folder, name));
    writeFileSync(lib, CORPUS_LIBERTY);
    assert.ok(report('layout', corpusPath('alu'), '--lib', lib, '-o', lef, '-o', def).estimate);
    assert.deepEqual(judge('check-layout', corpusPath('alu'), def, '--lef', lef).examples, {});
  });
});
