import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { Diagnostics } from '../../server/src/base/diagnostics/diagnostic';
import { SourceFile } from '../../server/src/base/source';
import { readDef } from '../../server/src/formats/def/read';
import { writeDef } from '../../server/src/formats/def/write';
import { readLef } from '../../server/src/formats/lef/read';
import { checkPlacement } from '../../server/src/physical/check/placement';
import { randomDesign, recipes } from '../flow/random-design';
import { faultsIn, laidOut, lefOf, readBack } from '../support/database';
import { problems } from '../support/host';
import { trials } from '../support/properties';

const [DEF, LEF] = ['def', 'lef'].map((ending) => readFileSync(join(__dirname, `masks/features.${ending}`), 'utf8'));

const ODDITIES = `VERSION 5.7 ; BUSBITCHARS "<>" ; DESIGN top\\/x ; TECHNOLOGY t ; UNITS DISTANCE MICRONS 100 ;
DIEAREA ( 0 0 ) ( 5000 4000 ) ;
ROW r core 0 0 N DO 50 BY 1 STEP 100 0 + PROPERTY kind "a b" ;
TRACKS X 50 DO 50 STEP 100 MASK 1 SAMEMASK LAYER m1 m2 ;
GCELLGRID X 0 DO 4 STEP 1000 ;
REGIONS 1 ; - left ( 0 0 ) ( 2000 4000 ) + TYPE FENCE ; END REGIONS
COMPONENTS 3 ; - a/u<1> INV + SOURCE TIMING + COVER ( 0 0 ) N + HALO 1 2 3 4 ; - a\\/v INV + WEIGHT 3 ; - w INV + SOURCE DIST + FIXED ( 900 0 ) FN ;
END COMPONENTS
PINS 1 ; - d<0> + NET alone + DIRECTION FEEDTHRU + USE CLOCK + POLYGON m1 ( 0 0 ) ( 50 0 ) ( 0 50 )
  + LAYER m2 SPACING 30 ( 0 0 ) ( 9 9 ) + VIA v12 ( 5 6 ) + FIXED ( 100 200 ) FW ; END PINS
BLOCKAGES 2 ; - LAYER m1 + PUSHDOWN RECT ( 0 0 ) ( 9 9 ) ; - PLACEMENT + PARTIAL 40 RECT ( 0 0 ) ( 9 9 ) ; END BLOCKAGES
FILLS 1 ; - LAYER m2 + OPC RECT ( 10 10 ) ( 90 90 ) ; END FILLS
SPECIALNETS 1 ; - VSS ( w Y ) + VOLTAGE 0 + USE GROUND + FIXED + SHAPE RING + MASK 2 + RECT m1 ( 0 0 ) ( 90 90 )
  + SHIELD n m2 40 ( 0 0 ) ( 0 500 ) ; END SPECIALNETS
NETS 2 ; - n ( a/u<1> Y ) ( a\\/v A ) + USE CLOCK + FIXED m1 ( 0 0 ) ( 100 * ) + ROUTED m2 ( 100 0 ) v12 ; - MUSTJOIN ( w A ) ; END NETS
SCANCHAINS 1 ; - chain + START PIN d<0> + STOP w A ; END SCANCHAINS
GROUPS 1 ; - g a* + REGION left ; END GROUPS
BEGINEXT "tool" anything ; ENDEXT
END DESIGN`;

/** All that a database holds, without where it was written. */
function contentsOf(db) {
  const tables = [
    'instances',
    'nets',
    'pins',
    'ports',
    'wires',
    'vias',
    'patches',
    'rows',
    'tracks',
    'blockages',
    'groups',
    'floorplans',
    'viaDefinitions',
  ];
  const plain = (key, value) =>
    /^(origin|id|rank|range)$/.test(key)
      ? undefined
      : /^(net|instance)$/.test(key) && value >= 0
        ? db[`${key}s`].get(value).name
        : value;
  return [
    db.name,
    db.def.kept.filter(({ keyword }) => !/DIVIDER|BUSBIT/.test(keyword)),
    ...tables.map((name) =>
      db[name]
        .all()
        .map((one) => JSON.stringify(one, plain))
        .sort(),
    ),
  ];
}

describe('DEF through the database', () => {
  it('property: a layout of ours is read and written again byte for byte, and is still sound', () =>
    fc.assert(
      fc.asyncProperty(
        recipes(20),
        fc.constantFrom({}, { style: 'channels', layers: 2 }, { route: false }),
        async (recipe, layout) => {
          const db = await laidOut(randomDesign(recipe), layout);
          const again = readBack(writeDef(db), lefOf(db));
          assert.equal(writeDef(again), writeDef(db));
          assert.deepEqual(layout.route === false ? checkPlacement(again) : faultsIn(again), []);
        },
      ),
      trials(12),
    ));

  for (const [name, text] of Object.entries({ 'every form that draws': DEF, 'the forms that do not': ODDITIES })) {
    it(`keeps ${name}`, () => {
      const db = readBack(text, LEF);
      const again = readBack(writeDef(db), LEF);
      assert.deepEqual(contentsOf(again), contentsOf(db));
      assert.equal(writeDef(again), writeDef(db));
    });
  }

  it('writes again, in its own units and spelling, what it has no field for', () => {
    const written = writeDef(readBack(ODDITIES, LEF)).replace(/\s+/g, ' ');
    for (const part of [
      'VERSION 5.7 ;',
      'DESIGN top\\/x ; TECHNOLOGY t ; UNITS DISTANCE MICRONS 100 ;',
      '+ PROPERTY kind "a b" ;',
      'STEP 100 MASK 1 SAMEMASK LAYER m1 m2 ;',
      'GCELLGRID X 0 DO 4 STEP 1000 ;',
      '- left ( 0 0 ) ( 2000 4000 ) + TYPE FENCE ;',
      '- a/u<1> INV + COVER ( 0 0 ) N + SOURCE TIMING + HALO 1 2 3 4 ;',
      '- a\\/v INV + UNPLACED + WEIGHT 3 ;',
      '- d<0> + NET alone + DIRECTION FEEDTHRU + USE CLOCK + LAYER m2 SPACING 30 ( 0 0 ) ( 9 9 )',
      '+ VIA v12 ( 5 6 ) + FIXED ( 100 200 ) FW ;',
      '- PLACEMENT + PARTIAL 40 RECT',
      '- LAYER m2 + OPC RECT',
      '- VSS ( w Y ) + VOLTAGE 0 + USE GROUND + SHIELD n m2 40',
      '+ FIXED + SHAPE RING + MASK 2 + RECT m1',
      '+ USE CLOCK + FIXED m1 ( 0 0 ) ( 100 * ) + ROUTED m2 ( 100 0 ) v12 ;',
      'NETS 2 ;',
      '- MUSTJOIN ( w A ) ;',
      '+ STOP w A ; END SCANCHAINS',
      '- g a/u<1> a\\/v + REGION left ;',
      'anything ; ENDEXT',
    ])
      assert.ok(written.includes(part), `${part}\n${written}`);
  });

  it("refuses to write a length that the file's units cannot hold", () => {
    const db = readBack(DEF, LEF);
    db.place(0, { x: 5, y: 0, orientation: 'N' });
    assert.throws(() => writeDef(db), { code: 'file/unwritable' });
  });

  it('warns of a connection to nothing, and of a pin on two nets', () => {
    const diagnostics = new Diagnostics();
    const text = DEF.replace('( u1 Y ) ( u2 A )', '( u9 Y )\n( u2 Q )\n( u\\[0\\] A )');
    readDef(new SourceFile('d.def', text), readLef([new SourceFile('l', LEF)], diagnostics), diagnostics);
    assert.deepEqual(problems({ diagnostics }), ['51 def/unknown-name', '52 def/unknown-name', '53 def/syntax']);
  });
});
