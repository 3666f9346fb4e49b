import assert from 'node:assert/strict';
import { Diagnostics } from '../../server/src/base/diagnostics/diagnostic';
import { SourceFile } from '../../server/src/base/source';
import { readLef } from '../../server/src/formats/lef/read';

const LEF = `UNITS DATABASE MICRONS 1000 ; END UNITS
CLEARANCEMEASURE EUCLIDEAN ;
LAYER m1 TYPE ROUTING ; WIDTH 0.2 ; THICKNESS 0.35 ; RESISTANCE RPERSQ 0.125 ; MAXWIDTH 30 ;
  SPACINGTABLE PARALLELRUNLENGTH 0 1.0 10 WIDTH 0 0.21 0.21 0.21 WIDTH 0.39 0.21 0.24 0.24 WIDTH 10 0.21 0.24 0.6 ;
  SPACING 0.3 ENDOFLINE 0.25 WITHIN 0.1 PARALLELEDGE 0.3 WITHIN 0.2 TWOEDGES ;
  SPACING 0.9 RANGE 20 25 ;
  MINENCLOSEDAREA 0.14 ; MINSTEP 0.05 MAXEDGES 2 ;
  ANTENNASIDEAREARATIO 300 ;
  ANTENNADIFFSIDEAREARATIO PWL ( ( 0 400 ) ( 0.01 400 ) ( 0.02 2400 ) ) ;
  PROPERTY LEF58_UNHEARDOF "a ; b" ;
END m1
LAYER v1 TYPE CUT ; SPACING 0.22 ; SPACING 0.29 ADJACENTCUTS 3 WITHIN 0.311 ;
  ENCLOSURE BELOW 0 0.05 ; ENCLOSURE 0.1 0.1 WIDTH 1 ;
END v1
VIARULE array GENERATE LAYER v1 ; RECT -0.1 -0.1 0.1 0.1 ; SPACING 0.5 BY 0.5 ; END array
MACRO inv SIZE 1 BY 2 ; SYMMETRY X ; PIN A ANTENNAGATEAREA 0.2 ; END A END inv`;

describe("a technology's rules", () => {
  const technology = readLef([new SourceFile('t.lef', LEF)], new Diagnostics());
  const [metal, cut] = technology.layers.map(({ rules }) => rules);

  it('are kept whole, those that nothing here knows too', () => {
    const { pins, statements } = technology.macros.get('inv');
    assert.equal(metal.statements.length, 13);
    assert.deepEqual(
      [metal.statements, technology.statements, technology.viaRules.get('array'), statements, pins[0].statements].map(
        (all) => all.at(-1).join(' '),
      ),
      [
        'PROPERTY LEF58_UNHEARDOF "a ; b"',
        'CLEARANCEMEASURE EUCLIDEAN',
        'SPACING 0.5 BY 0.5',
        'SYMMETRY X',
        'ANTENNAGATEAREA 0.2',
      ],
    );
  });

  it('give the spacing for a width and a run length', () => {
    const cases = [
      [200, 20_000],
      [390, 5000],
      [400, 1000],
      [400, 1001],
      [11_000, 11_000],
      [21_000, 0],
    ];
    assert.deepEqual(
      cases.map(([width, length]) => metal.spacing(width, length)),
      [210, 210, 210, 240, 600, 900],
    );
    assert.equal(cut.spacing(), 220);
  });

  it('give the rules of ends, steps, holes, cuts and antennas', () => {
    assert.deepEqual(metal.endOfLine(), [
      { spacing: 300, width: 250, within: 100, parallel: { spacing: 300, within: 200, twoEdges: true } },
    ]);
    assert.deepEqual(
      [metal.minSteps(), metal.minEnclosedArea(), metal.maxWidth()],
      [[{ length: 50, edges: 2, turn: 'OUTSIDECORNER', sum: 0 }], 140_000, 30_000],
    );
    assert.deepEqual(cut.adjacentCuts(), [{ spacing: 290, cuts: 3, within: 311, sparesSupplies: false }]);
    assert.deepEqual([cut.enclosures('BELOW').length, cut.enclosures('ABOVE')], [2, [{ a: 100, b: 100, width: 1000 }]]);
    assert.deepEqual(
      [0, 0.005, 0.015, 5].map((area) => Math.round(metal.antennaLimit('SIDEAREA', area))),
      [300, 400, 1400, 2400],
    );
    assert.deepEqual(
      [metal.antennaLimit('AREA', 0), metal.figure('RESISTANCE'), cut.figure('RESISTANCE')],
      [Infinity, 0.125, undefined],
    );
  });
});
