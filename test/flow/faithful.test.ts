import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { moved } from '../../server/src/base/geometry';
import { inverse, mapPoint, mapRect } from '../../server/src/base/isometry';
import { isometryOf } from '../../server/src/db/shapes';
import { NONE } from '../../server/src/db/table';
import { noWiring } from '../../server/src/db/wiring';
import { writeDef } from '../../server/src/formats/def/write';
import { masksOf } from '../../server/src/formats/masks/from-database';
import { checkLayout } from '../../server/src/physical/check/check';
import { defScene } from '../../server/src/tools/render/def-scene';
import { faultsIn, laidOut, lefOf, named, readBack } from '../support/database';
import { analyseText, checkMarked, layOutText, problems, ROOT } from '../support/host';

const FAULTS = join(ROOT, 'test/corpus/faults');

/** The netlist of a case, and its libraries. */
function filesOf(name: string): [string, Record<string, string>] {
  const read = (file) => readFileSync(join(FAULTS, name, file), 'utf8');
  const libraries = readdirSync(join(FAULTS, name)).filter((file) => /\.l[ei][fb]$/.test(file));
  return [read('in.v'), Object.fromEntries(libraries.map((file) => [file, read(file)]))];
}

async function sound(text: string, others = {}) {
  const db = await laidOut(text, {}, others);
  assert.deepEqual(faultsIn(db), []);
  return db;
}

/** Each port with its net, and each signal pin with its net. */
function connectionsOf(db) {
  const netName = ({ net }) => (net === NONE ? '' : db.nets.get(net).name);
  return [
    ...db.ports.all().map((port) => `${port.name}${port.special ? '!' : ''}=${netName(port)}`),
    ...db.pins.all().map((pin) => `${db.instances.get(pin.instance).name}.${pin.name}=${netName(pin)}`),
  ].join(' ');
}

describe("a netlist's supplies", () => {
  const nand = (b, power = 'hi', ground = 'lo', name = 'u') =>
    `sw_nand2 ${name} (.Y(${name}y), .A(a), .B(${b}), .vdd(${power}), .gnd(${ground}));`;
  const layouts = {
    'are the ports on its supply pins, and tie what else is on them': [
      `module m (inout hi, lo, input a, output uy, zero); assign zero = lo; ${nand('hi')} endmodule`,
      'hi!=hi lo!=lo a=a uy=uy zero=lo u.Y=uy u.A=a u.B=hi',
    ],
    'pass through the hierarchy, and may be inputs': [
      `module s (inout hi, lo, input a, output uy); ${nand('a')} endmodule module m (input [1:0] v, input a, output y); s i (v[1], v[0], a, y); endmodule`,
      'v[0]!=v[0] v[1]!=v[1] a=a y=y i/u.Y=y i/u.A=a i/u.B=a',
    ],
    'get ports where they are only wires': [
      `module m (input a, output uy); wire hi, lo; ${nand('lo')} endmodule`,
      'a=a uy=uy hi!=hi lo!=lo u.Y=uy u.A=a u.B=lo',
    ],
    "go by the rails' names or by an idle port's where the cells leave them out": [
      'module m (inout vdd, vssd1, input a, output y); nand u (y, a, vdd); endmodule',
      'vdd!=vdd vssd1!=vssd1 a=a y=y u.Y=y u.A=a u.B=vdd',
    ],
  };
  for (const [name, [text, connections]] of Object.entries(layouts))
    it(name, async () => assert.equal(connectionsOf(await sound(text)), connections));

  it('have one ground, and are each on their own pins, from a port and driven by no cell', () =>
    checkMarked(`module m (inout hi, lo, other, input a, output uy, vy, wy, xy, zy);
      wire inner;
      ${nand('a')}
      ${nand('a', 'hi', 'other', 'v')} //! netlist/supply
      ${nand('a', 'inner', 'lo', 'z')} //! netlist/supply
      ${nand('a', "1'b0", 'lo', 'w')} //! netlist/supply
      ${nand('a', 'hi', 'hi', 'x')} //! netlist/supply
      endmodule`).then(() =>
      checkMarked(`module m (inout hi, lo, input a, output uy); ${nand('a')}
        bufif1 (hi, a, a); //! netlist/multiple-drivers
        endmodule`),
    ));

  it("never lose their port's name to a signal", async () => {
    const { analysis } = await layOutText('module m (input a, output vdd); not (vdd, a); endmodule');
    assert.deepEqual(problems(analysis), ['1 netlist/supply']);
  });
});

describe('what metal cannot do', () => {
  it('is an error on a second driver from outside', () =>
    checkMarked(`module join2 (input a, b, output y); assign y = a;
        assign y = b; //! netlist/multiple-drivers
      endmodule
      module m (input a, b, c, output x, y); join2 u (a, b, x);
        assign y = c;
        assign y = 1'b0; //! netlist/multiple-drivers
      endmodule`));

  it('is an error on a net type that matters, and on none that does not', () =>
    checkMarked(`module m (input a, b, output [5:0] y);
      wand inputs; //! verilog/unsupported
      wor gates; //! verilog/unsupported
      tri1 open; //! verilog/unsupported
      tri0 sometimes; //! verilog/unsupported
      wand single; tri1 driven;
      assign inputs = a; assign inputs = b;
      bufif1 (gates, a, b), (gates, b, a), (sometimes, a, b);
      not (single, a), (driven, b);
      buf g [5:0] (y, {inputs, gates, open, sometimes, single, driven});
      endmodule`));

  it('is an error on a strength or a directive that would pull or float a net', async () => {
    await checkMarked(
      'module m (input a, output y);\nbuf (strong0, highz1) (y, a); //! verilog/unsupported\nendmodule',
    );
    await checkMarked('module m (input a, output y); /* highz1 */ buf (weak0, pull1) (y, a); endmodule');
    for (const directive of ['default_nettype wand', 'unconnected_drive pull1'])
      await checkMarked(`\`${directive} //! verilog/unsupported\nmodule m (input a, output y); buf (y, a); endmodule`);
  });
});

describe("a cell's pins", () => {
  it('are extended with the sign or with zeros, inward and outward', async () => {
    const db =
      await sound(`module s (input [1:0] a, output signed p, output q); nand g (p, a[1], a[0]); nor h (q, a[1], a[0]); endmodule
      module m (input signed a, input b, output [1:0] x, y); s u (a, x, y); s v (b, , ); endmodule`);
    assert.match(
      connectionsOf(db),
      /x\[0\]=x\[1\] x\[1\]=x\[1\] y\[0\]=y\[0\] y\[1\]=gnd .* u\/g.A=a u\/g.B=a .* v\/g.A=gnd v\/g.B=b /,
    );
  });

  it("follow its model's ranges, and are an error where the library lacks them", async () => {
    const [text, library] = filesOf('stub-bus-reversed');
    assert.match(connectionsOf(await sound(text, library)), /g.D\[0\]=hi g.D\[1\]=lo/);
    assert.match(connectionsOf(await sound(text.replace('[0:1]', '[1:0]'), library)), /g.D\[0\]=lo g.D\[1\]=hi/);
    assert.ok(
      problems(await analyseText(text.replace('[0:1]', '[2:1]'), {}, library)).includes('3 netlist/unknown-pin'),
    );
  });

  it('are wired under the spelling of their LEF', async () => {
    assert.match(writeDef(await sound(...filesOf('angle-bus-pins'))), /\( PIN hi \)\s+\( g D<1> \)/);
  });

  it('are open where Liberty has them and LEF does not', async () => {
    const [text, library] = filesOf('angle-bus-pins');
    const { result } = await layOutText(
      text,
      {},
      { ...library, 'cells.lef': library['cells.lef'].replaceAll('D<0>', 'E') },
    );
    assert.deepEqual(
      result.faults.map(({ code }) => code),
      ['layout/open'],
    );
  });

  it('are landed on where a slanted one has metal', async () => {
    const db = await sound(...filesOf('lef-polygon-45'));
    const cell = db.instances.get(0);
    const via = db.wiringOf(named(db.nets, 'a').id).vias.find(({ via }) => via.bottom.layer === db.process.metals[0]);
    const { x0, y0, x1, y1 } = mapRect(inverse(isometryOf(cell)), moved(via.via.cuts[0], via.x, via.y));
    // The strip lies between y = x + 0.2 and y = x + 1.
    assert.ok(y0 - x1 >= 200 && y1 - x0 <= 1000, `${x0} ${y0}`);
    db.remove('vias', via.id);
    db.addWiring(via.net, {
      ...noWiring(),
      vias: [{ via: via.via, ...mapPoint(isometryOf(cell), { x: 1900, y: 1100 }) }],
    });
    assert.ok(checkLayout(db).some(({ code }) => code === 'layout/open'));
    assert.equal(masksOf(db).cells[0].polygons.length, 1);
  });

  it('are all powered where a supply has two rails', async () => {
    const db = await sound(...filesOf('two-rails-per-supply'));
    assert.deepEqual(
      db.ports
        .all()
        .filter(({ special }) => special)
        .map(({ name }) => name),
      ['VDD', 'VSS'],
    );
  });
});

describe("a cell's masks", () => {
  // As KLayout calls them for a cell at the origin.
  const cases = {
    'FOREIGN inv 1 2 ; ORIGIN 0 0 ;': { cell: 'inv', orientation: 'N', x: -1000, y: -2000 },
    'FOREIGN other 1 2 W ; ORIGIN 0 0 ;': { cell: 'other', orientation: 'W', x: -1000, y: -2000 },
    'FOREIGN inv 1 2 FS ; ORIGIN 0.5 0.25 ;': { cell: 'inv', orientation: 'FS', x: -1000, y: -2000 },
    'FOREIGN inv ; ORIGIN 0.5 0.25 ;': { cell: 'inv', orientation: 'N', x: 0, y: 0 },
    'ORIGIN 0.5 0.25 ;': { cell: 'inv', orientation: 'N', x: 500, y: 250 },
  };
  for (const [statements, call] of Object.entries(cases)) {
    it(`lie where ${statements} puts them, and the LEF that we write says so`, () => {
      const def =
        'DESIGN d ; UNITS DISTANCE MICRONS 1000 ; COMPONENTS 1 ; - u inv + PLACED ( 0 0 ) N ; END COMPONENTS END DESIGN';
      const db = readBack(def, `MACRO inv ${statements} SIZE 3 BY 4 ; END inv`);
      for (const one of [db, readBack(def, lefOf(db))]) assert.deepEqual(masksOf(one).cells.at(-1).calls, [call]);
    });
  }
});

describe('a die that is no box', () => {
  it('has the area of its outline', () => {
    const db = readBack(readFileSync(join(FAULTS, 'polygon-die-area/in.def'), 'utf8'));
    assert.deepEqual(defScene(db, false).figures[0], { name: 'Area', value: 300, unit: 'µm²' });
  });
});
