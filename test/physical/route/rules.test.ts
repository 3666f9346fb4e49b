import assert from 'node:assert/strict';
import type { Database } from '../../../server/src/db/database';
import { cellBox } from '../../../server/src/db/shapes';
import { writeDef } from '../../../server/src/formats/def/write';
import { writeNetlist } from '../../../server/src/frontend/verilog/write-netlist';
import { checkLayout } from '../../../server/src/physical/check/check';
import { area } from '../../../server/src/base/geometry';
import { sum } from '../../../server/src/base/collections';
import { laidOut, lefOf, readBack } from '../../support/database';
import { example } from '../../support/host';

const DIODE = `MACRO diode CLASS CORE ANTENNACELL ; SIZE 0.8 BY 8 ; SITE sw_site ;
  PIN A DIRECTION INPUT ; ANTENNADIFFAREA 1 ; PORT LAYER metal1 ; RECT 0.2 1.8 0.6 6.2 ; END END A
  PIN gnd USE GROUND ; PORT LAYER metal1 ; RECT 0 -0.3 0.8 0.3 ; END END gnd
  PIN vdd USE POWER ; PORT LAYER metal1 ; RECT 0 7.7 0.8 8.3 ; END END vdd
END diode
END LIBRARY`;

describe("the router, under more of LEF's rules", () => {
  let plain: string;
  let netlist: string;
  before(async () => {
    const db = await laidOut(example('accumulator.v'));
    netlist = writeNetlist(db);
    // Pads as slim as their wires, which makes ends of lines.
    plain = lefOf(db)
      .replace(/(metal[24] ;\s*RECT) -0.2 -0.2 0.2 0.2/g, '$1 -0.15 -0.2 0.15 0.2')
      .replace(/(metal[35] ;\s*RECT) -0.2 -0.2 0.2 0.2/g, '$1 -0.2 -0.15 0.2 0.15')
      .replaceAll('DIRECTION INPUT ;', '$& ANTENNAGATEAREA 0.1 ;')
      .replaceAll('DIRECTION OUTPUT ;', '$& ANTENNADIFFAREA 1 ;');
  });
  const withRule = (layers: string, rule: string): string =>
    plain.replace(new RegExp(`^END ${layers}$`, 'gm'), `${rule} $&`);
  const codesOf = (db: Database): string[] => [...new Set(checkLayout(db).map(({ code }) => code))];
  const diodesOf = (db: Database): string[] =>
    db.instances.all().flatMap(({ name, macro }) => (macro.name === 'diode' ? name : []));

  /** Shows that wires drawn without the rule break it, and those drawn with it do not. */
  async function obeying(lef: string, code: string, layout = {}): Promise<Database> {
    const unaware = await laidOut(netlist, layout, { 'cells.lef': plain });
    assert.deepEqual(codesOf(readBack(writeDef(unaware), lef)), [code]);
    const db = await laidOut(netlist, layout, { 'cells.lef': lef });
    assert.deepEqual(codesOf(readBack(writeDef(db), lef)), []);
    return db;
  }

  it('leaves room ahead of the end of a line', () =>
    obeying(withRule('metal[2-5]', 'SPACING 0.45 ENDOFLINE 0.35 WITHIN 0.05 ;'), 'layout/end-of-line'));

  it('keeps cuts that have neighbours further apart', () =>
    obeying(withRule('via[1-4]', 'SPACING 0.7 ADJACENTCUTS 2 WITHIN 0.7 ;'), 'layout/spacing'));

  it('breaks an antenna with a jumper, where there is a layer to jump to', async () => {
    const rule = 'ANTENNAAREARATIO 32 ; ANTENNADIFFAREARATIO 10000 ;';
    const db = await obeying(withRule('metal[23]', rule).replace('END LIBRARY', DIODE), 'layout/antenna', {
      utilisation: 0.9,
    });
    assert.deepEqual(diodesOf(db), []);
  });

  it('puts a diode in the place of fill, where no jumper helps and the netlist may change', async () => {
    const rule = 'ANTENNACUMAREARATIO 55 ; ANTENNACUMDIFFAREARATIO 10000 ;';
    const layout = { utilisation: 0.95, layers: 3 };
    const lef = withRule('metal[23]', rule).replace('END LIBRARY', DIODE);
    const asGiven = await laidOut(netlist, layout, { 'cells.lef': lef });
    assert.deepEqual([diodesOf(asGiven), codesOf(asGiven)], [[], ['layout/antenna']]);
    const settings = JSON.stringify({ lef: ['cells.lef'], timing: { period: 100 } });
    const db = await laidOut(netlist, layout, { 'cells.lef': lef, 'slicewright.json': settings });
    assert.deepEqual(codesOf(readBack(writeDef(db), lef)), []);
    assert.ok(diodesOf(db).length > 0);
    for (const name of diodesOf(db)) assert.match(writeNetlist(db), new RegExp(`diode ${name} \\(\\.A\\(\\S`));
    assert.equal(
      sum(db.instances, (cell) => area(cellBox(cell))),
      area(db.floorplan.core),
    );
  });

  it('reports an antenna that nothing can break', async () => {
    const db = await laidOut(netlist, { layers: 3 }, { 'cells.lef': withRule('metal3', 'ANTENNACUMAREARATIO 1 ;') });
    assert.deepEqual(codesOf(db), ['layout/antenna']);
  });
});
