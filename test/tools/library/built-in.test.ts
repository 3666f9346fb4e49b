import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { BUILT_IN, builtInText, sourceDigest } from '../../../scripts/built-in';
import { Diagnostics } from '../../../server/src/base/diagnostics/diagnostic';
import { layoutWriters } from '../../../server/src/flow/writers';
import { readGds } from '../../../server/src/formats/gds/read';
import { builtInCells } from '../../../server/src/frontend/library/built-in';
import { builtInTiming } from '../../../server/src/frontend/library/built-in-timing';
import { layOutText } from '../../support/host';
import { EVERY_CELL } from './support';

describe('the built-in library', () => {
  // The benchmark `library` makes all of it again, which takes half a minute.
  it('is what library makes of its SPICE (npm run cells)', async () => {
    const stored = JSON.parse(readFileSync(BUILT_IN, 'utf8'));
    const fresh = JSON.parse(await builtInText(['sw_inv', 'sw_nand3', 'sw_notif1', 'sw_latch', 'sw_fill']));
    const names = fresh.cells.map(({ logic }) => logic.name);
    assert.equal(stored.digest, sourceDigest());
    assert.deepEqual({ ...stored, cells: stored.cells.filter(({ logic }) => names.includes(logic.name)) }, fresh);
  });

  it('has the functions that its names promise', () => {
    const cells = new Map(builtInCells().map((cell) => [cell.name, cell]));
    const told = (name) =>
      cells
        .get(`sw_${name}`)!
        .pins.map((pin) => [pin.name, pin.function, pin.threeState].filter(Boolean).join(': '))
        .join(', ');
    for (const count of [2, 3, 4])
      for (const [plain, inverse, operator] of [
        ['and', 'nand', ' & '],
        ['or', 'nor', ' | '],
        ['xor', 'xnor', ' ^ '],
      ]) {
        const inputs = [...'ABCD'.slice(0, count)];
        assert.equal(told(plain + count), `Y: ${inputs.join(operator)}, ${inputs.join(', ')}`);
        assert.equal(told(inverse + count), `Y: !(${inputs.join(operator)}), ${inputs.join(', ')}`);
      }
    const others = {
      mux2: 'Y: (A & !S) | (B & S), A, B, S',
      bufif0: 'Y: A: EN, A, EN',
      bufif1: 'Y: A: !EN, A, EN',
      notif0: 'Y: !A: EN, A, EN',
      notif1: 'Y: !A: !EN, A, EN',
      aoi21: 'Y: !((A & B) | C), A, B, C',
      oai21: 'Y: !((A | B) & C), A, B, C',
      aoi22: 'Y: !((A & B) | (C & D)), A, B, C, D',
      oai22: 'Y: !((A | B) & (C | D)), A, B, C, D',
      ha: 'S: A ^ B, CO: A & B, A, B',
      fa: 'S: A ^ B ^ CI, CO: (A & B) | (A & CI) | (B & CI), A, B, CI',
      latch: 'Q: IQ, D, G',
      dff: 'Q: IQ, D, CLK',
      dffr: 'Q: IQ, D, CLK, RN',
    };
    assert.deepEqual(Object.keys(others).map(told), Object.values(others));
    assert.deepEqual(
      ['latch', 'dff', 'dffr'].map((name) => Object.values(cells.get(`sw_${name}`)!.state!).join(' ')),
      ['latch G D', 'ff CLK D', 'ff CLK D !RN'],
    );
  });

  for (const style of ['rows', 'channels'])
    it(`has pins that the ${style} style reaches on every cell`, async () => {
      const { analysis, result } = await layOutText(EVERY_CELL, { style });
      assert.deepEqual(result?.faults, [], analysis.diagnostics.all.map(({ message }) => message).join('\n'));
    });

  it('puts transistors in GDSII, and warns of a gate too wide to have any', async () => {
    const text = 'module m(input [4:0] a, output y, z); nand (y, a[0], a[1], a[2], a[3], a[4]); not (z, y); endmodule';
    const { analysis, result } = await layOutText(text);
    const diagnostics = new Diagnostics();
    const bytes = layoutWriters(result!.db, analysis.project, analysis.host, diagnostics)['.gds']() as Uint8Array;
    const { cells, layers } = readGds('m.gds', bytes, diagnostics)!;
    const hasPoly = (name) =>
      cells.find((cell) => cell.name === name)!.shapes.some(({ layer }) => layers[layer].numbers[0] === 46);
    assert.deepEqual([hasPoly('sw_inv'), hasPoly('sw_nand5')], [true, false]);
    assert.match(diagnostics.all.map(({ code, message }) => `${code} ${message}`).join(), /^layout\/masks .*sw_nand5/);
    assert.ok(builtInTiming().find('sw_nand5'));
  });
});
