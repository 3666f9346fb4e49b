import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Diagnostics } from '../../server/src/base/diagnostics/diagnostic';
import { SourceFile } from '../../server/src/base/source';
import { readLiberty } from '../../server/src/formats/liberty/read';
import { readTimingLibrary } from '../../server/src/formats/liberty/read-timing';
import { lookUp } from '../../server/src/formats/liberty/timing';
import { readSdc } from '../../server/src/formats/sdc/read';
import { writeSdc } from '../../server/src/formats/sdc/write';
import { readSpef } from '../../server/src/formats/spef/read';
import { mutated, trials } from '../support/properties';
import { ROUND_LIBERTY, slacksOf, timeText } from '../support/timing';

const DESIGN = `module m(input clk, input [1:0] d, output y); wire p;
  AND g (.A(d[0]), .B(d[1]), .Y(p)); FF r (.CK(clk), .D(p), .Q(y)); endmodule`;
const linesOf = ({ all }: Diagnostics, of = /^(sdc|spef|liberty)/) =>
  all.flatMap(({ line, code }) => (of.test(code) ? `${line} ${code}` : []));

const SCRIPT = `# As a flow writes it.
set port [lindex $::env(PORTS) 0]
proc share {of {percent 20}} { return [expr {$of * $percent / 100.0}] }
if { [info exists ::env(PERIOD)] && $::env(PERIOD) > 0 } {
  create_clock [get_ports $port] -name core \\
    -period $::env(PERIOD)
} else { create_clock -name core -period 1 }
set at [lsearch [all_inputs] [get_port $port]]
foreach pin [lreplace [all_inputs] $at $at] { set_input_delay [share 10] -clock [get_clocks core] $pin }
set_input_delay -clock core [expr 7 / 2] [get_ports d[1]] ;# whole numbers divide to 3
set_units -time ps
set_output_delay 1500 -clock core [all_outputs]
set_false_path -hold -from [get_ports {d[*]}] -to [get_pins r/D]
`;

describe('SDC', () => {
  const env = { PORTS: 'clk other', PERIOD: '10' };

  it('runs the Tcl of real files, and writes constraints that mean the same', async () => {
    const { timer, setup, diagnostics } = await timeText(DESIGN, SCRIPT, undefined, { env });
    assert.deepEqual(linesOf(diagnostics), []);
    assert.deepEqual(slacksOf(timer), { 'r/D': 4.75, y: 8 });
    setup.constraints.setPeriod(20);
    const again = await timeText(DESIGN, writeSdc(setup.constraints, timer.library));
    assert.deepEqual([slacksOf(again.timer), slacksOf(again.timer, 2)], [{ 'r/D': 14.75, y: 18 }, { y: 2 }]);
  });

  it('reports each fault on its line, and goes on', async () => {
    const marked = `create_clock -period 10 clk
      set_input_dealy 1 d ;#! invalid
      set_load 1 [get_ports nothing*] ;#! no-match
      foreach a {1} {
        set_load $b y ;#! invalid
      }
      set s x; set_max_area 0 ;#! ignored
      exec true ;#! invalid
      set_input_delay 1ns -clock clk d ;#! invalid
      set_input_delay 1 -clock clk y ;#! ignored
      set_clock_uncertainty -stup 1 clk ;#! invalid
      create_clock -period 0 clk ;#! invalid
      set_driving_cell -lib_cell BUFF d ;#! invalid
      while 1 {append s [set s]x} ;#! invalid`;
    const expected = marked
      .split('\n')
      .flatMap((line, k) => (line.includes('#!') ? `${k + 1} sdc/${line.split('#! ')[1]}` : []));
    assert.deepEqual(linesOf((await timeText(DESIGN, marked)).diagnostics), expected);
  });

  it('drops an exception whose list matches nothing, and does not widen it', async () => {
    const { timer } = await timeText(
      DESIGN,
      'create_clock -period 10 clk; set_input_delay 0 -clock clk d; set_false_path -from [get_ports e] -to r/D',
    );
    assert.deepEqual(slacksOf(timer), { 'r/D': 7.75 });
  });

  it('never throws on damaged text', async () => {
    const { db, timer } = await timeText(DESIGN, SCRIPT, undefined, { env });
    fc.assert(
      fc.property(
        mutated(SCRIPT),
        (text) => void readSdc(new SourceFile('a', text), db, timer.library, new Diagnostics(), { env }),
      ),
      trials(300),
    );
  });
});

describe('SPEF', () => {
  const SPEF = `*SPEF "IEEE 1481-1998" // mapped names, as OpenRCX writes them
*DELIMITER :
*C_UNIT 1 FF
*R_UNIT 1 KOHM
*NAME_MAP
*1 p
*2 g
*D_NET *1 7
*CONN
*I *2:Y O *D AND
*I r:D I
*CAP
1 *1:1 1:2:3
2 other:4 *1:1 5
*RES
1 *2:Y *1:1 0.5
2 *1:1 r:D 0.25
*END
`;
  const read = async (text: string) => {
    const [{ db }, diagnostics] = [await timeText(DESIGN, 'create_clock -period 1 clk'), new Diagnostics()];
    return {
      networks: [...readSpef(new SourceFile('a.spef', text), db, diagnostics).values()],
      lines: linesOf(diagnostics),
      db,
    };
  };

  it('reads units, mapped names, triplets and coupling, and says which nets it lacks', async () => {
    const { networks, lines } = await read(SPEF);
    assert.deepEqual(
      [networks[0].capacitance, networks[0].resistors.map(({ resistance }) => resistance)],
      [0.007, [0.5, 0.25]],
    );
    assert.deepEqual(lines, ['1 spef/mismatch']);
  });

  it('reports what is wrong on its line', async () => {
    assert.deepEqual((await read(SPEF.replace('0.25', 'x'))).lines, ['17 spef/syntax']);
    assert.deepEqual((await read(SPEF.replace('*END', ''))).lines, ['19 spef/syntax']);
    assert.equal((await read(SPEF.replace('r:D I', 'r:E I'))).lines[0], '11 spef/mismatch');
  });

  it('never throws on damaged text', async () => {
    const { db } = await read(SPEF);
    fc.assert(
      fc.property(mutated(SPEF), (text) => void readSpef(new SourceFile('a', text), db, new Diagnostics())),
      trials(300),
    );
  });
});

describe('Liberty', () => {
  const TURNED = `library (l) { time_unit : "100ps"; capacitive_load_unit (1, ff);
    lu_table_template (t) { variable_1 : total_output_net_capacitance; variable_2 : input_net_transition; index_1 ("1, 3"); index_2 ("0, 1, 2"); }
    cell (b) { dont_use : true; pin (A) { direction : input; capacitance : 2; }
      pin (Y) { direction : output; function : "!A"; timing () { related_pin : "A";
        cell_rise (t) { values ("1, 2, 3", "5, 6, 7"); } } } } }`;
  const timingOf = (text: string, diagnostics = new Diagnostics()) =>
    readTimingLibrary(new SourceFile('a.lib', text), diagnostics);
  const cellsOf = (text: string, diagnostics = new Diagnostics()) =>
    readLiberty(new SourceFile('a.lib', text), diagnostics);

  it('reads tables in any order and units, and takes a missing sense from the function', () => {
    const cell = timingOf(TURNED).find('b')!;
    const [{ fromEdge, toEdge, delay }] = cell.arcSets[0].arcs;
    assert.deepEqual([fromEdge, toEdge, cell.dontUse, cell.pins.get('A')!.capacitance[0]], [1, 0, true, 0.002]);
    assert.deepEqual(
      [lookUp(delay, 0.05, 0.002), lookUp(delay, 0.3, 0.005)].map((time) => time.toFixed(6)),
      ['0.350000', '1.200000'],
    );
  });

  it("reports a cell's bad table when that cell is asked for", () => {
    const diagnostics = new Diagnostics();
    const library = timingOf(TURNED.replace(', 7', ''), diagnostics);
    assert.deepEqual(linesOf(diagnostics), []);
    assert.deepEqual([library.find('b'), linesOf(diagnostics)], [undefined, ['5 liberty/syntax']]);
  });

  const bus = (
    style: string,
    type: string,
    bit: string,
  ) => `library (l) { bus_naming_style : "${style}"; type (b) { ${type} }
    cell (c) { bus (D) { bus_type : b; direction : input; pin (${bit}) { capacitance : 1; } } pin (Y) { function : "!${bit}"; } } }`;
  for (const [style, bit] of [
    ['%s<%d>', 'D<0>'],
    ['%s_%d', 'D_0'],
    ['%s[%d]', 'D[0]'],
  ])
    it(`names the bits of a bus alike in the style ${style}`, () => {
      const [{ pins }] = cellsOf(bus(style, 'bit_width : 2;', bit));
      assert.deepEqual([...pins.map(({ name }) => name), pins[2].function], ['D[0]', 'D[1]', 'Y', '!D[0]']);
    });

  it('counts a bus up from bit_from, and refuses one whose width and ends disagree', () => {
    const names = (type: string) =>
      cellsOf(bus('%s[%d]', type, 'D[0]')).flatMap(({ pins }) => pins.map(({ name }) => name));
    assert.deepEqual(names('bit_width : 2; bit_from : 0;'), ['D[1]', 'D[0]', 'Y']);
    assert.deepEqual(names('bit_width : 3; bit_from : 1; bit_to : 0;'), []);
  });

  it('speaks of a cell or a pin that is given twice, and of an include within a cell', () => {
    for (const body of [
      'cell (a) {}\ncell (a) {}',
      'cell (a) { pin (A) {}\npin (A) {} }',
      '\ncell (a) { include_file (x); }',
    ]) {
      const diagnostics = new Diagnostics();
      cellsOf(`library (l) { ${body} }`, diagnostics);
      assert.deepEqual(linesOf(diagnostics), ['2 liberty/syntax']);
    }
  });

  it('never throws on damaged tables', () => {
    const readAll = (text: string, library = timingOf(text)) =>
      [...library.names()].forEach((name) => library.find(name));
    for (const text of [TURNED, ROUND_LIBERTY])
      fc.assert(
        fc.property(mutated(text), (one) => readAll(one)),
        trials(200),
      );
  });
});
