import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { Diagnostics } from '../../server/src/base/diagnostics/diagnostic';
import { onLayer, rect } from '../../server/src/base/geometry';
import { ORIENTATIONS } from '../../server/src/base/isometry';
import { SourceFile } from '../../server/src/base/source';
import { signalNets } from '../../server/src/db/queries';
import { portDrawing } from '../../server/src/db/shapes';
import { shapesOf } from '../../server/src/db/wiring';
import { writeDef } from '../../server/src/formats/def/write';
import { readLef } from '../../server/src/formats/lef/read';
import { writeLef } from '../../server/src/formats/lef/write';
import { readLiberty } from '../../server/src/formats/liberty/read';
import { builtInProcess } from '../../server/src/frontend/library/built-in';
import { identifier } from '../../server/src/frontend/verilog/identifier';
import { laidOut, lefOf, readBack } from '../support/database';
import { repeat } from '../support/generate';
import { analyseText, layOutText } from '../support/host';
import { mutated, trials } from '../support/properties';

const LEF = readFileSync(join(__dirname, 'masks/features.lef'), 'utf8');
const LIBERTY = `/* Cells { of all kinds */
library (sample) {
  time_unit : "1ns" ; capacitive_load_unit (1, pf) ;
  type (pair) { bit_from : 1 ; bit_to : 0 ; }
  cell (INV) { area : 3.5 ; pg_pin (VDD) { pg_type : primary_power ; }
    pin (A) { direction : input ; }
    pin ("Y") { direction : output ; function : "!A" ; three_state : "A'" ;
      timing () { cell_rise (t) { values ("1, 2", \\
        "3, 4") ; } } } }
  cell (REG) { ff (IQ, IQN) { next_state : "D" ; clocked_on : CK ; }
    pin (CK) { direction : input ; } bundle (Q) { members (Q0, Q1) ; direction : output ; function : IQ ; }
    bus (D) { bus_type : pair ; direction : input ; pin (D[1:0]) { capacitance : 1 ; } } }
}
`;
const USER = 'module m (input [1:0] a, output y); INV g (.A(a[0]), .Y(y)); REG r (.D(a), .CK(y)); endmodule';

function read(reader, text) {
  const diagnostics = new Diagnostics();
  const file = new SourceFile('f', text);
  const result = reader(reader === readLef ? [file] : file, diagnostics);
  return { result, messages: diagnostics.all.map(({ message }) => message) };
}

/** Where and how the file put things is no part of their meaning. */
const withoutPlaces = (value) =>
  JSON.parse(
    JSON.stringify(value, (key, part) =>
      /^(range|statements|viaRules)$/.test(key) ? undefined : part instanceof Map ? [...part] : part,
    ),
  );
const awkwardName = fc
  .array(fc.constantFrom(...'a7[]\\*#;"-+()/<.é加', 'PIN', 'END', '[3]'), { minLength: 1, maxLength: 4 })
  .map((parts) => parts.join(''));

describe('a property of LEF:', () => {
  const { technology } = builtInProcess();
  const length = fc.integer({ min: -99_999, max: 99_999 });
  const shapes = fc
    .array(fc.tuple(fc.nat(8), length, length, length, length), { maxLength: 4 })
    .map((all) => all.sort(([a], [b]) => a - b).map(([layer, ...corners]) => onLayer(layer, rect(...corners))));
  const pin = fc
    .record({
      name: awkwardName,
      direction: fc.constantFrom('input', 'output', 'inout'),
      threeState: fc.boolean(),
      supply: fc.constantFrom(undefined, 'power', 'ground'),
      shapes,
    })
    .map((one) => ({ ...one, threeState: one.threeState && one.direction === 'output' }));
  const macro = fc.record({
    name: fc.constantFrom('A', 'inv_1', 'größe'),
    kind: fc.constantFrom('CORE', 'CORE WELLTAP', 'BLOCK'),
    site: fc.constantFrom(undefined, 'sw_site'),
    width: fc.integer({ min: 1, max: 99_999 }),
    height: fc.integer({ min: 1, max: 99_999 }),
    pins: fc.array(pin, { maxLength: 4 }),
    obstructions: shapes,
    foreign: fc.record({
      name: fc.constant('masks'),
      orientation: fc.constantFrom(...ORIENTATIONS),
      x: fc.integer({ min: -999, max: 999 }),
      y: fc.nat(999),
    }),
  });

  it('what is written is read back', () =>
    fc.assert(
      fc.property(fc.constantFrom(100, 1000, 2000, 20_000), macro, fc.nat(), (unitsPerMicron, cell, area) => {
        const layers = technology.layers.map((layer) => (layer.kind === 'routing' ? { ...layer, area } : layer));
        const own = { ...technology, unitsPerMicron, layers };
        const { result, messages } = read(readLef, writeLef(own, [cell]));
        const parts = ({ layers, vias, sites, grid }) => [
          layers.filter(({ kind }) => kind === 'routing').map((layer) => ({ ...layer, rules: undefined })),
          vias,
          sites,
          grid,
        ];
        assert.deepEqual(messages, []);
        assert.deepEqual(parts(result), parts(own));
        assert.deepEqual(withoutPlaces([...result.macros.values()]), withoutPlaces([cell]));
      }),
      trials(150),
    ));

  it('letter case, line ends and comments change nothing', () =>
    fc.assert(
      fc.property(fc.infiniteStream(fc.constantFrom(' ', '\t', '\r', '\r\n', ' # END ; "\r')), (gaps) => {
        const text = LEF.replace(/\s+/g, () => gaps.next().value).replace(/\b(?!INV)[A-Z]{2,}\b/g, (word) =>
          word.toLowerCase(),
        );
        assert.deepEqual(withoutPlaces(read(readLef, text)), withoutPlaces(read(readLef, LEF)));
      }),
      trials(20),
    ));

  it('a file that is cut off gets one error, unless it ends with a whole definition', () => {
    for (let length = 1; length < LEF.length; length++) {
      const text = LEF.slice(0, length);
      const isWhole =
        /(^END \w+|^(LAYER|SITE).* END \w+)\s*$(?![^])/m.test(text) && !/^\S/.test(LEF.slice(text.trimEnd().length));
      const { messages } = read(readLef, text);
      assert.equal(messages.length, Number(!isWhole), text);
      if (!isWhole) assert.match(messages[0], /cut off/, text);
    }
  });
});

describe('a property of Liberty:', () => {
  it('line ends and comments change nothing', () =>
    fc.assert(
      fc.property(
        fc.constantFrom('\r', '\r\n', '\n'),
        fc.infiniteStream(fc.constantFrom(' ', '\t', ' /* } " */ ')),
        (ending, gaps) => {
          const text = LIBERTY.replace(/ (?=[({}:;])|(?<=:) /g, (gap, at) =>
            at < 30 ? gap : gaps.next().value,
          ).replaceAll('\n', ending);
          assert.deepEqual(withoutPlaces(read(readLiberty, text)), withoutPlaces(read(readLiberty, LIBERTY)));
        },
      ),
      trials(20),
    ));

  it('a file that is cut off gets one error that says so', () => {
    for (let length = LIBERTY.indexOf('(sample'); length < LIBERTY.length - 1; length++)
      assert.match(read(readLiberty, LIBERTY.slice(0, length)).messages.join('|'), /^[^|]*cut off\.$/, `at ${length}`);
  });
});

describe('a property of libraries:', () => {
  it('mutated ones give a design or an error', () =>
    fc.assert(
      fc.asyncProperty(
        fc.oneof(fc.tuple(mutated(LEF), fc.constant(LIBERTY)), fc.tuple(fc.constant(LEF), mutated(LIBERTY))),
        async ([lef, lib]) => {
          const { design, diagnostics } = await analyseText(USER, {}, { 'cells.lef': lef, 'cells.lib': lib });
          assert.ok(design ?? diagnostics.hasErrors);
        },
      ),
      trials(300),
    ));

  const { technology } = builtInProcess();
  const lef = writeLef(
    technology,
    ['sw_inv', 'sw_fill'].map((name) => technology.macros.get(name)!),
  );
  const design = 'module m (input a, output y); not (n, a); nand (y, n, a); endmodule';

  it('a mutated one lays a design out or says why not', () => {
    return fc.assert(
      fc.asyncProperty(mutated(lef), async (text) => {
        const { analysis, result } = await layOutText(design, {}, { 'cells.lef': text });
        assert.ok(result ?? analysis.diagnostics.hasErrors);
      }),
      trials(60),
    );
  });

  it('a length out of all proportion, or a rail out of reach, is refused by name', async () => {
    for (const [from, to, what] of [
      [/(?<=metal2\n[^]*?PITCH )0.8/, '-1', /PITCH of metal2 -1 µm/],
      [/(?<=MACRO sw_inv[^]*?SIZE )[\d.]+/, '100000', /width of sw_inv/],
      [/(?<=USE GROUND ;\s+PORT\s+LAYER )metal1/g, 'metal5', /no via from the \w+ rail, on metal5/],
      [/(?<=RECT )-0.2/, '-1000', /reach of via/],
    ] as const) {
      const { analysis } = await layOutText(design, {}, { 'cells.lef': lef.replace(from, to) });
      assert.match(analysis.diagnostics.all.find(({ severity }) => severity === 'error')!.message, what);
    }
  });
});

describe('a property of DEF:', () => {
  it('a layout that is written is read back, with its names, places, pins and wires', () =>
    fc.assert(
      fc.asyncProperty(fc.nat(), fc.uniqueArray(awkwardName, { minLength: 9, maxLength: 9 }), async (seed, names) => {
        const [input, output, ...cellNames] = names.map(identifier);
        const net = (k) => (k < 0 ? `${input}[${-1 - k}]` : k === 3 ? output : cellNames[k + 4]);
        const gates = repeat(
          4,
          (k) =>
            `${k % 2 ? 'nand' : 'xor'} ${cellNames[k]} (${net(k)}, ${net(k - 1)}, ${net(((seed >> k) % (k + 2)) - 2)});`,
        );
        const text = `module m (input [1:0] ${input}, output ${output});\n${gates}\nendmodule`;
        const db = await laidOut(text);
        const again = readBack(writeDef(db), lefOf(db));
        const contents = (of) => [
          of.floorplan.die,
          of.instances.all().map(({ name, macro, orientation, x, y }) => [name, macro.name, orientation, x, y]),
          of.ports.all().map((port) => [port.name, portDrawing(port)]),
          signalNets(of).map(({ id, name }) => [
            name,
            of.pinsOn(id).map((pin) => [of.instances.get(pin.instance).name, pin.name]),
            shapesOf(of.wiringOf(id)),
          ]),
        ];
        assert.deepEqual(contents(again), contents(db));
      }),
      trials(25),
    ));
});
