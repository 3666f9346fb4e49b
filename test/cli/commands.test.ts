import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { example, scratch, slicewright } from '../support/host';

function folderWith(files) {
  const folder = join(scratch(), 'my désign');
  mkdirSync(folder);
  for (const [name, text] of Object.entries<string>(files)) writeFileSync(join(folder, name), text);
  return folder;
}

describe('the command line', () => {
  it('writes each output by its ending, and reports the figures', () => {
    const folder = folderWith({ 'a.v': example('accumulator.v') });
    const outputs = ['x.cif', 'x.def', 'x.gds', 'x.lef', 'x.svg'];
    const { status, stdout } = slicewright(
      ['layout', 'a.v', '--json', ...outputs.flatMap((name) => ['-o', `out/${name}`])],
      folder,
    );
    const { area, utilisation, wireLength, vias, seconds, diagnostics } = JSON.parse(stdout);
    assert.deepEqual([status, diagnostics, readdirSync(join(folder, 'out'))], [0, [], outputs]);
    assert.ok(area > 0 && utilisation > 0.9 && wireLength > 0 && vias > 0);
    assert.deepEqual(Object.keys(seconds).sort(), ['check', 'extract', 'place', 'read', 'route', 'write']);
  });

  it('prints errors with their place, exits 1, and leaves an earlier output whole', () => {
    const folder = folderWith({ 'bad.v': 'module m (input a);\n  not g (y, a[2]);\nendmodule', 'x.def': 'earlier' });
    const { status, stderr } = slicewright(['layout', 'bad.v', '-o', 'x.def'], folder);
    assert.match(stderr, /^bad\.v:2:13: error: .* \[netlist\/index\]$/m);
    assert.deepEqual([status, readFileSync(join(folder, 'x.def'), 'utf8')], [1, 'earlier']);
    assert.match(slicewright(['check', 'none.v'], folder).stderr, /no such file/);
  });

  it('exits 1 on a fault in the result', () => {
    const folder = folderWith({ 'a.v': 'module m (input a, output y); sw_inv g (y, a); endmodule' });
    slicewright(['layout', 'a.v', '-o', 'cells.lef'], folder);
    const walled = readFileSync(join(folder, 'cells.lef'), 'utf8').replace(
      'END sw_inv',
      'OBS LAYER metal2 ; RECT 0 0 1.6 8 ; END\nEND sw_inv',
    );
    writeFileSync(join(folder, 'cells.lef'), walled);
    const { status, stderr } = slicewright(['layout', 'a.v', '--lef', 'cells.lef'], folder);
    assert.equal(status, 1);
    assert.match(stderr, /a\.v:1:\d+: error: Net a is in 2 pieces.*\[layout\/open\]/);
  });

  it('never writes over an input', () => {
    const folder = folderWith({ 'a.v': example('accumulator.v') });
    slicewright(['layout', 'a.v', '--no-route', '-o', 'cells.lef'], folder);
    const { status, stderr } = slicewright(
      ['layout', 'a.v', '--no-route', '--lef', 'cells.lef', '-o', './cells.lef', '-o', 'a.v/x.def', '-o', 'x.def'],
      folder,
    );
    assert.equal(status, 1);
    assert.match(stderr, /is an input[^]*not a folder/);
    assert.ok(existsSync(join(folder, 'x.def')));
  });

  it('exits 2 on a wrong call', () => {
    for (const args of [
      [],
      ['lay'],
      ['layout'],
      ['layout', 'a.v', '-o', 'a.txt'],
      ['layout', 'a.v', '--aspect', 'wide'],
      ['extract', 'a.v', '--method', 'magic'],
    ]) {
      assert.equal(slicewright(args).status, 2, args.join(' '));
    }
  });

  it('reads the nearest slicewright.json, which options override', () => {
    const folder = folderWith({
      'a.v': example('accumulator.v'),
      '../slicewright.json': '{ "layout": { "aspect": 4, "route": false } }',
    });
    const figures = (...args) => JSON.parse(slicewright(['layout', 'a.v', '--json', ...args], folder).stdout);
    const [wide, tall] = [figures(), figures('--aspect', '0.25')];
    assert.ok(wide.width > 3 * wide.height && tall.height > 3 * tall.width && !tall.routed);
  });

  it("prints Ogawa's table", () => {
    assert.match(
      slicewright(['extract', 'examples/accumulator.v', '--method', 'trace']).stdout,
      /^ bit +\w+ +\w+\n {3}0 +\d+ +\d+$/m,
    );
  });
});
