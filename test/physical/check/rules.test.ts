import assert from 'node:assert/strict';
import { Diagnostics } from '../../../server/src/base/diagnostics/diagnostic';
import { silent } from '../../../server/src/base/progress';
import type { Database } from '../../../server/src/db/database';
import type { KitRules } from '../../../server/src/db/kit';
import { checkLayout } from '../../../server/src/physical/check/check';
import { reportUncheckedRules } from '../../../server/src/physical/check/unchecked-rules';
import { type Additions, type Box, smallDef, smallDesign } from './small-process';

type Design = Parameters<typeof smallDef>;

/** A layout with one free length: the last that the rule allows, and the next. */
interface Twins {
  code: string;
  rules?: Additions;
  kit?: Partial<KitRules>;
  design(length: number): Design;
  legal: number;
  faulty: number;
}

const TABLE = 'SPACINGTABLE PARALLELRUNLENGTH 0 2 WIDTH 0 0.2 0.2 WIDTH 1 0.2 0.5 ;';
const END = 'SPACING 0.4 ENDOFLINE 0.25 WITHIN 0.05';
const PWL = 'PWL ( ( 0 20 ) ( 0.1 20 ) ( 0.2 100 ) )';

const alone = (...boxes: Box[]): Design => [{ a: boxes }];
const pair = (a: Box[], ...b: Box[]): Design => [{ a, b }];
const cut = (x: number, y: number): Box => ['v1', x, y, x + 100, y + 100];
const plates = (side: number): Box[] => ['m1', 'm2'].map((layer): Box => [layer, 0, 0, side, side]);
const loop = (hole: number, width = 200): Design =>
  alone(
    ['m1', -width, -width, hole + 200, 0],
    ['m1', -width, 400, hole + 200, 600],
    ['m1', -width, 0, 0, 400],
    ['m1', hole, 0, hole + 200, 400],
  );
/** From the pin of a gate at the origin. */
const lead = (length: number): Box => ['m1', 1000, 2000, 1000 + length, 2200];
const rising = (x: number, length: number): Box[] => [cut(x + 50, 2050), ['m2', x, 2000, x + 200, 2000 + length]];
const onGate = (...boxes: Box[]): Design => [{ a: boxes }, [['gate', 0, 0]]];
const driven = (x: number, ...boxes: Box[]): Design => [
  { a: boxes },
  [
    ['gate', 0, 0],
    ['driver', x - 1200, 0],
  ],
];

// prettier-ignore
const TWINS: Record<string, Twins> = {
  'a wire beside wide metal': { code: 'spacing', rules: { m1: TABLE }, legal: 500, faulty: 495,
    design: (gap) => pair([['m1', 0, 0, 5000, 1500]], ['m1', 0, 1500 + gap, 5000, 1700 + gap]) },
  'metal that is wide only as two wires together': { code: 'spacing', rules: { m1: TABLE }, legal: 1000, faulty: 1005,
    design: (width) => pair([['m1', 0, -600, 5000, 0], ['m1', 0, -width, 5000, -600]].map(up), up(['m1', 0, 200, 5000, 400])) },
  'a run that is long only as two wires together': { code: 'spacing', rules: { m1: TABLE }, legal: 2000, faulty: 2005,
    design: (run) => pair([['m1', 0, 0, 5000, 1500]], ['m1', 0, 1700, 1000, 1900], ['m1', 1000, 1700, run, 1900]) },
  'a wire beside a wide obstruction': { code: 'spacing', legal: 500, faulty: 495,
    rules: { m1: TABLE.replace('0 2', '0 1'), top: 'USEMINSPACING OBS OFF ;' },
    design: (gap) => [{ a: [['m1', 0, 3000 + gap, 2000, 3200 + gap]] }, [['wall', 0, 0]]] },
  'a spacing for a range of widths': { code: 'spacing', rules: { m1: 'SPACING 0.5 RANGE 1 9 ;' }, legal: 995, faulty: 1000,
    design: (width) => pair([['m1', 0, 2000 - width, 5000, 2000]], ['m1', 0, 2200, 5000, 2400]) },
  'too wide a wire': { code: 'width', rules: { m1: 'MAXWIDTH 2 ;' }, legal: 2000, faulty: 2005,
    design: (width) => alone(['m1', 0, 0, 9000, width]) },
  'two lines end to end': { code: 'end-of-line', rules: { m1: `${END} ;` }, legal: 400, faulty: 395,
    design: (gap) => pair([['m1', 0, 0, 1000, 200]], ['m1', 1000 + gap, 0, 3000, 200]) },
  'metal just aside of an end': { code: 'end-of-line', rules: { m2: `${END} ;` }, legal: 50, faulty: 45,
    design: (aside) => pair([['m2', 0, 0, 200, 1000]], ['m2', 200 + aside, 1300, 2000, 3000]) },
  'an end that is narrow enough for the rule': { code: 'end-of-line', rules: { m1: `${END} ;` }, legal: 250, faulty: 245,
    design: (width) => pair([['m1', 0, 0, 1000, width]], ['m1', 1300, 0, 3000, 2000]) },
  'an end with an edge beside it': { code: 'end-of-line', legal: 300, faulty: 295,
    rules: { m1: `${END} PARALLELEDGE 0.3 WITHIN 0.2 ;` },
    design: (gap) => pair([['m1', 0, 0, 1000, 200]], ['m1', 1300, 0, 3000, 2000], ['m1', 0, 200 + gap, 1000, 2000]) },
  "a wire ahead of a pin's end": { code: 'end-of-line', rules: { m1: `${END} ;` }, legal: 400, faulty: 395,
    design: (gap) => [{ a: [], b: [['m1', 1200 + gap, 1000, 3000, 3000]] }, [['gate', 0, 0]]] },
  'a small piece': { code: 'area', rules: { m1: 'AREA 0.1 ;' }, legal: 500, faulty: 495,
    design: (length) => alone(['m1', 0, 0, 300, 200], ['m1', 100, 0, length, 200]) },
  'a small hole': { code: 'enclosed-area', rules: { m1: 'MINENCLOSEDAREA 0.2 ;' }, legal: 500, faulty: 495, design: loop },
  'a small hole in wide metal': { code: 'enclosed-area', rules: { m1: 'MINENCLOSEDAREA 0.2 WIDTH 0.3 ;' }, legal: 300, faulty: 305,
    design: (width) => loop(300, width) },
  'a short edge': { code: 'step', rules: { m1: 'MINSTEP 0.1 MAXEDGES 0 ;' }, legal: 100, faulty: 95,
    design: (step) => alone(['m1', 0, 0, 2000, 200], ['m1', 0, 0, 500, 200 + step]) },
  'two short edges in a row': { code: 'step', rules: { m1: 'MINSTEP 0.1 MAXEDGES 1 ;' }, legal: 100, faulty: 95,
    design: (tread) => alone(['m1', 0, 0, 2000, 500], ['m1', 0, 0, 2000 - tread, 550]) },
  'a bitten outside corner': { code: 'step', rules: { m1: 'MINSTEP 0.1 ;' }, legal: 100, faulty: 95,
    design: (tread) => alone(['m1', 0, 0, 2000, 500], ['m1', 0, 0, 2000 - tread, 550]) },
  'a filled inside corner': { code: 'step', rules: { m1: 'MINSTEP 0.1 INSIDECORNER LENGTHSUM 0.1 ;' }, legal: 50, faulty: 55,
    design: (side) => alone(['m1', 0, 0, 2000, 500], ['m1', 0, 0, 500, 2000], ['m1', 0, 0, 500 + side, 550]) },
  'two cuts too close': { code: 'spacing', legal: 100, faulty: 95,
    design: (gap) => alone(...plates(900), cut(100, 100), cut(200 + gap, 100)) },
  'two cuts that overlap': { code: 'spacing', legal: 0, faulty: 5,
    design: (shift) => alone(...plates(900), cut(100, 100), cut(100 + shift, 100)) },
  'a small cut': { code: 'width', legal: 100, faulty: 95, design: (side) => alone(...plates(900), ['v1', 100, 100, 200, 100 + side]) },
  'a cut among three others': { code: 'spacing', rules: { v1: 'SPACING 0.15 ADJACENTCUTS 3 WITHIN 0.2 ;' }, legal: 200, faulty: 195,
    design: (gap) => alone(...plates(900), cut(100, 100), cut(300, 100), cut(500, 100), cut(300, 200 + gap)) },
  'too little metal at the ends of a cut': { code: 'enclosure', rules: { v1: 'ENCLOSURE BELOW 0.02 0.1 ;' }, legal: 100, faulty: 95,
    design: (past) => alone(['m1', 0, 0, 200, 500], ['m2', 0, 0, 900, 900], cut(50, past)) },
  'too little metal at the sides of a cut': { code: 'enclosure', rules: { v1: 'ENCLOSURE ABOVE 0.02 0.1 ;' }, legal: 20, faulty: 15,
    design: (past) => alone(['m2', 0, 0, 500, 200], ['m1', 0, 0, 900, 900], cut(200, past)) },
  'too little wide metal around a cut': { code: 'enclosure', legal: 995, faulty: 1000,
    rules: { v1: 'ENCLOSURE 0.02 0.02 ; ENCLOSURE 0.2 0.2 WIDTH 1 ;' }, design: (side) => alone(...plates(side), cut(50, 50)) },
  'a cut that hangs off its metal': { code: 'enclosure', legal: 0, faulty: -5, design: (x) => alone(...plates(900), cut(x, 50)) },
  'one cut on wide metal': { code: 'cut-count', rules: { m1: 'MINIMUMCUT 2 WIDTH 1 ;' }, legal: 1000, faulty: 1005,
    design: (side) => alone(...plates(side), cut(50, 50)) },
  'two cuts too far apart to count': { code: 'cut-count', rules: { m2: 'MINIMUMCUT 2 WIDTH 1 WITHIN 0.3 ;' }, legal: 295, faulty: 300,
    design: (gap) => alone(...plates(2000), cut(100, 100), cut(200 + gap, 100)) },
  'metal off the grid': { code: 'grid', legal: 1005, faulty: 1002, design: (x) => alone(['m1', 0, 0, x, 200]) },
  'a cell off the grid': { code: 'grid', legal: 5, faulty: 2, design: (x) => [{}, [['wall', x, 0]]] },
  'metal outside the die': { code: 'outside', legal: -1000, faulty: -1005, design: (x) => alone(['m1', x, 0, 900, 200]) },
  "metal above the kit's layers": { code: 'layer', kit: { metalCount: 2 }, legal: 1, faulty: 2,
    design: (metal) => alone([`m${metal}`, 0, 0, 900, 200]) },
  'a cell far from a tap': { code: 'tap', kit: { tapDistance: 10_000 }, legal: 10_000, faulty: 10_005,
    design: (x) => [{}, [['tap', 0, 0], ['wall', x, 0]]] },
  'a cell with a tap for one well alone': { code: 'tap', kit: { tapDistance: 10_000 }, legal: 0, faulty: 4000,
    design: (y) => [{}, [['tap', 0, y], ['wall', 4000, 0]]] },
  'too much area on a gate': { code: 'antenna', rules: { m1: 'ANTENNAAREARATIO 20.01 ;' }, legal: 10_000, faulty: 10_010,
    design: (length) => onGate(lead(length), lead(length / 2 + 5 - ((length / 2) % 5))) },
  'too much side area on a gate': { code: 'antenna', rules: { m1: 'THICKNESS 0.5 ; ANTENNASIDEAREARATIO 102.01 ;' },
    legal: 10_000, faulty: 10_005, design: (length) => onGate(lead(length)) },
  'too much area for the share that a kit allows': { code: 'antenna', rules: { m1: 'ANTENNAAREARATIO 20.01 ;' },
    kit: { antennaShare: 0.5 }, legal: 5000, faulty: 5005, design: (length) => onGate(lead(length)) },
  'too much area over two layers': { code: 'antenna', rules: { m2: 'ANTENNACUMAREARATIO 20.01 ;' }, legal: 4000, faulty: 4010,
    design: (length) => onGate(lead(6000), ...rising(6800, length)) },
  'too many cuts on a gate': { code: 'antenna', rules: { v1: 'ANTENNAAREARATIO 0.25 ;' }, legal: 2, faulty: 3,
    design: (count) => onGate(lead(4000), ...[2000, 3000, 4000].slice(0, count).flatMap((x) => rising(x, 200))) },
  'too much area even for the diffusion': { code: 'antenna', rules: { m1: `ANTENNADIFFAREARATIO ${PWL.replace('100', '100.01')} ;` },
    legal: 50_000, faulty: 50_010, design: (length) => driven(1000 + length, lead(length)) },
  'a driver that is joined only on a higher layer': { code: 'antenna', rules: { m1: `ANTENNADIFFAREARATIO ${PWL} ;` },
    legal: 9995, faulty: 10_005,
    design: (length) => driven(30_000, lead(length), cut(850 + length, 2050), ['m2', 800 + length, 2000, 30_000, 2200], cut(29_850, 2050)) },
  "the metal behind a macro's pin": { code: 'antenna', legal: 4995, faulty: 5005,
    rules: { m1: 'ANTENNAAREARATIO 20 ;', pin: 'ANTENNAPARTIALMETALAREA 1 LAYER m1 ;' }, design: (length) => onGate(lead(length)) },
  "diffusion that a macro's pin has only on a higher layer": { code: 'antenna', legal: 9995, faulty: 10_005,
    rules: { m1: `ANTENNADIFFAREARATIO ${PWL} ;`, pin: 'ANTENNADIFFAREA 1 LAYER m2 ;' }, design: (length) => onGate(lead(length)) },
};

function up([layer, x0, y0, x1, y1]: (string | number)[]): Box {
  return [layer, x0, +y0 + 2000, x1, +y1 + 2000] as Box;
}

function codesOf(db: Database, kit?: Partial<KitRules>): string[] {
  const rules = { name: 'small', metalCount: 3, straps: { layer: 0 }, ...kit } as KitRules;
  return [...new Set(checkLayout(db, silent, { ...db.process, kit: rules }).map(({ code }) => code))];
}

describe("the checker, on each of LEF's and a kit's rules", () => {
  for (const [name, twins] of Object.entries(TWINS)) {
    it(`finds ${name}, and passes its legal twin`, () => {
      const codesAt = (length: number): string[] =>
        codesOf(smallDesign(twins.rules ?? {}, ...twins.design(length)), twins.kit);
      assert.deepEqual([codesAt(twins.legal), codesAt(twins.faulty)], [[], [`layout/${twins.code}`]]);
    });
  }

  it('takes an obstruction for thin wires, unless the technology says otherwise', () => {
    const { design, faulty, rules } = TWINS['a wire beside a wide obstruction'];
    assert.deepEqual(codesOf(smallDesign({ m1: rules!.m1 }, ...design(faulty))), []);
  });
});

describe('a rule that the checker does not honour', () => {
  const told = (additions: Additions): string[] => {
    const db = smallDesign(additions, ...onGate(lead(2000)));
    const diagnostics = new Diagnostics();
    reportUncheckedRules(db, db.rangeOf(db)!, diagnostics);
    return diagnostics.all.map(({ severity, file, message }) => `${severity} ${file} ${message}`);
  };
  const cases: [Additions, RegExp][] = [
    [
      { m1: 'PROPERTY LEF58_SPACING "SPACING 0.3 EOLPERPENDICULAR 0.1 0.1 ;" ;' },
      /^warning cells.lef Layer m1 has LEF58_SPACING,/,
    ],
    [{ m1: 'SPACING 0.3 NOTCHLENGTH 0.5 ;' }, /has SPACING NOTCHLENGTH,/],
    [{ m1: 'SPACINGTABLE TWOWIDTHS WIDTH 0 0.2 0.3 WIDTH 1 0.3 0.4 ;' }, /SPACINGTABLE TWOWIDTHS/],
    [{ m1: 'MINIMUMCUT 2 WIDTH 1 LENGTH 5 WITHIN 2 ;' }, /MINIMUMCUT WIDTH LENGTH/],
    [{ m1: 'ANTENNAAREAFACTOR 2 ;' }, /ANTENNAAREAFACTOR/],
    [{ m1: 'ANTENNASIDEAREARATIO 400 ;' }, /no THICKNESS/],
    [{ pin: 'MUSTJOIN B ;' }, /^warning cells.lef Pin A of gate has MUSTJOIN/],
    [{ top: 'CLEARANCEMEASURE MAXXY ;' }, /CLEARANCEMEASURE MAXXY/],
    [{ top: 'SPACING SAMENET m1 m1 0.3 ; END SPACING' }, /SAMENET/],
    [{ m1: 'MAXIMUMDENSITY 70 ;' }, /^information .* densities/],
  ];
  for (const [additions, message] of cases)
    it(`is told: ${Object.values(additions)[0]}`, () => assert.match(told(additions).join('\n'), message));

  it('is not told for a layer that is not in use, and nor is a rule that is honoured', () => {
    const honoured = `${TABLE} ${END} ; MINSTEP 0.1 ; RESISTANCE RPERSQ 0.1 ; PROPERTY owner "me" ;`;
    assert.deepEqual(told({ m1: honoured, m2: 'MINSIZE 1 1 ;', top: 'SPACING SAMENET m1 m1 0.2 ; END SPACING' }), []);
  });
});
