import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { grown, overlap } from '../../server/src/base/geometry';
import { silent } from '../../server/src/base/progress';
import { logicCells } from '../../server/src/db/queries';
import { cellBox, portBox, rowBox } from '../../server/src/db/shapes';
import { layOut } from '../../server/src/flow/layout';
import { writeDef } from '../../server/src/formats/def/write';
import { writeGds } from '../../server/src/formats/gds/write';
import { emptyCell } from '../../server/src/formats/masks/masks';
import { irDropOf } from '../../server/src/physical/power/ir-drop';
import { faultsIn, named, readBack, sideOfPort } from '../support/database';
import { repeat } from '../support/generate';
import { analyseText, NOWHERE, problems, scratch, slicewright } from '../support/host';
import { accumulator, toyKit, writeFiles } from '../support/toy-kit';

const pdk = toyKit();
const ACCUMULATOR = accumulator('acc', 8);

async function attempt(text: string, layout = {}, others = {}, settings = {}) {
  const analysis = await analyseText(text, { pdk, layout, ...settings }, others);
  return { analysis, result: layOut(analysis, silent) };
}

async function block(...given: Parameters<typeof attempt>) {
  const { analysis, result } = await attempt(...given);
  assert.deepEqual([problems(analysis), result?.faults], [[], []]);
  return result!.db;
}

const floorplan = (pins: string[], more = '') => `VERSION 5.8 ; DESIGN t ; UNITS DISTANCE MICRONS 1000 ;
DIEAREA ( 0 0 ) ( 120000 100000 ) ;
PINS ${pins.length} ;
${pins.map((name, k) => `- ${name} + NET ${name} + LAYER metal4 ( -150 -500 ) ( 150 500 ) + PLACED ( ${10_150 + 4850 * k} 99500 ) N ;`).join('\n')}
END PINS
${more}
END DESIGN`;
const PINS = ['clk', ...['a', 'q'].flatMap((bus) => Array.from({ length: 8 }, (_, k) => `${bus}[${k}]`))];

describe('a block for a process kit', () => {
  it('has ties, taps, decaps and straps, fills every site, and leaves the top metal free', async () => {
    const db = await block(ACCUMULATOR);
    const cells = db.instances.all();
    const carry = db.pinsOf(named(cells, 'add0').id).find(({ name }) => name === 'CI')!;
    assert.deepEqual(
      db
        .pinsOn(carry.net)
        .map(({ name }) => name)
        .sort(),
      ['CI', 'LO'],
    );
    for (const name of ['toy_tap', 'toy_decap'])
      assert.ok(
        (await block(ACCUMULATOR, { utilisation: 0.5 })).instances.all().some(({ macro }) => macro.name === name),
      );
    const { core } = db.floorplan;
    assert.equal(
      cells.reduce((width, { macro }) => width + macro.width, 0),
      db.rows.size * (core.x1 - core.x0),
    );
    const top = db.technology.layers.findIndex(({ name }) => name === 'metal4');
    assert.ok(db.wires.all().every(({ layer }) => layer <= top));
    for (const supply of ['vdd', 'gnd']) {
      const box = portBox(named(db.ports, supply))!;
      assert.ok(box.x0 > core.x0 && box.x1 < core.x1 && box.y0 <= core.y0 && box.y1 >= core.y1);
    }
  });

  it('gives every output a net and a driver of its own', async () => {
    const db = await block(
      "module t(input a, output [4:0] y); sw_inv g(.A(a), .Y(y[0])); assign y[4:1] = {y[0], a, 2'b01}; endmodule",
    );
    const drivers = [0, 1, 2, 3, 4].map((bit) =>
      db
        .pinsOn(named(db.ports, `y[${bit}]`).net)
        .filter(({ direction }) => direction === 'output')
        .map(({ name }) => name),
    );
    assert.deepEqual(drivers, [['Y'], ['HI'], ['LO'], ['Y'], ['Y']]);
    assert.equal(new Set(db.ports.all().map(({ net }) => net)).size, db.ports.size);
  });

  it('is refused while a gate floats', async () => {
    const { analysis, result } = await attempt(
      'module t(input a, output y);\nsw_nand2 g(.A(a), .B(), .Y(y));\nendmodule',
    );
    assert.ok(!result && problems(analysis).includes('2 layout/floating'));
  });

  it('takes a cell that its LEF calls a block for the cell that it is', async () => {
    const lef = /MACRO sw_inv\n[^]*?END sw_inv\n/.exec(readFileSync(join(pdk, 'toy.lef'), 'utf8'))![0];
    const db = await block(
      'module t(input a, output y); own g(.A(a), .Y(y)); endmodule',
      {},
      { 'own.lef': lef.replaceAll('sw_inv', 'own').replace('CLASS CORE', 'CLASS BLOCK') },
    );
    assert.ok(db.rows.all().some(({ y }) => y === named(db.instances, 'g').y));
  });

  it('places cells two rows high among the others', async () => {
    const chain = repeat(12, (k) => `${k % 4 ? 'sw_inv' : 'toy_tall'} g${k}(.A(n[${k}]), .Y(n[${k + 1}]));`);
    const db = await block(
      `module t(input a, output y); wire [12:0] n; assign n[0] = a, y = n[12];\n${chain}\nendmodule`,
    );
    assert.equal(logicCells(db).filter(({ macro }) => macro.height === 2 * db.process.site.height).length, 3);
  });

  it("loses what Ohm's law says in its grid", async () => {
    const db = await block(ACCUMULATOR);
    const cells = logicCells(db).sort((a, b) => a.y - b.y);
    const drop = (...draws) => irDropOf(db, new Map(draws.map(([{ id }, current]) => [id, current])));
    const [far, near] = [cells[0], cells.at(-1)];
    assert.ok(Math.abs(drop([far, 3]) / drop([far, 1]) - 3) < 1e-4);
    assert.ok(
      drop([far, 1], [near, 1]) > drop([far, 1]) && drop([far, 1], [near, 1]) < drop([far, 1]) + drop([near, 1]),
    );
    // A milliamp through each strap's whole length, of some 0.1 Ω a square, is a few millivolts.
    assert.ok(drop([far, 1]) > 0.002 && drop([far, 1]) < 0.1, String(drop([far, 1])));
  });
});

describe('several power supplies', () => {
  const supplies = (k) => ['va', 'vb', 'va', 'vc', 'va'][k % 5];
  const text = `module t(inout va, vb, vc, ground, input a, output y); wire [40:0] n; assign n[0] = a, y = n[40];
    // slicewright: allow irregular
    ${repeat(40, (k) => `sw_nand2 g${k}(.A(n[${k}]), .B(${k === 1 ? "1'b1" : 'a'}), .Y(n[${k + 1}]), .vdd(${supplies(k)}), .gnd(ground));`)}
    endmodule`;

  for (const [where, layout] of Object.entries({ 'a free die': {}, 'a given die': { die: [70, 100] } }))
    it(`each feed their own cells, and their ties, in ${where}`, async () => {
      const db = await block(text, layout);
      const railUnder = (cell) =>
        db.wires
          .all()
          .find(
            (wire) =>
              wire.special &&
              wire.layer === 0 &&
              db.nets.get(wire.net).supply === 'power' &&
              [cell.y, cell.y + cell.macro.height].includes(wire.y0),
          )!;
      const cells = [...Array.from({ length: 40 }, (_, k) => `g${k}`), 'tie_1'].map((name) =>
        named(db.instances, name),
      );
      assert.deepEqual(
        cells.map((cell) => db.nets.get(railUnder(cell).net).name),
        [...Array.from({ length: 40 }, (_, k) => supplies(k)), 'vb'],
      );
      assert.deepEqual(faultsIn(readBack(writeDef(db), readFileSync(join(pdk, 'toy.lef'), 'utf8'))), []);
    });

  it('are refused where timing would move logic between them', async () => {
    assert.deepEqual(problems((await attempt(text, {}, {}, { timing: { period: 50 } })).analysis), [
      '1 timing/unsupported',
    ]);
  });
});

describe('a given floorplan', () => {
  it('keeps its size, and has each bus in bit order on its side', async () => {
    const db = await block(ACCUMULATOR, { die: [110, 90], ports: { a: 'left', q: 'top' } });
    assert.deepEqual(db.floorplan.die, { x0: 0, y0: 0, x1: 110_000, y1: 90_000 });
    for (const [bus, side, axis] of [
      ['a', 'left', 'y0'],
      ['q', 'top', 'x0'],
    ]) {
      const names = PINS.filter((name) => name.startsWith(`${bus}[`));
      const places = names.map((name) => portBox(named(db.ports, name))![axis]);
      assert.ok(names.every((name, k) => sideOfPort(db, name) === side && (k === 0 || places[k] > places[k - 1])));
    }
  });

  it('that is free grows until a side holds the buses that are put on it', async () => {
    const db = await block(ACCUMULATOR, { aspect: 30, ports: { a: 'left', q: 'left' } });
    const places = PINS.slice(1).map((name) => portBox(named(db.ports, name))!.y0);
    assert.ok(places.every((y, k) => k === 0 || y > places[k - 1]));
  });

  it('keeps its pins where they are, off the tracks too, and its blockages clear', async () => {
    const blockage = 'BLOCKAGES 1 ; - PLACEMENT RECT ( 0 0 ) ( 50000 45000 ) ; END BLOCKAGES';
    const db = await block(
      ACCUMULATOR,
      { floorplan: join(NOWHERE, 'plan.def') },
      { 'plan.def': floorplan(PINS, blockage) },
    );
    PINS.forEach((name, k) =>
      assert.deepEqual(
        [portBox(named(db.ports, name))!.x0, portBox(named(db.ports, name))!.y1],
        [10_000 + 4850 * k, 100_000],
      ),
    );
    assert.ok(db.instances.all().every((cell) => !overlap(cellBox(cell), { x0: 0, y0: 0, x1: 50_000, y1: 45_000 })));
  });

  it("as a tile names the supplies, and takes no port but the template's", async () => {
    const tile = { tile: '1x1', tileTemplates: NOWHERE };
    const db = await block(ACCUMULATOR, tile, { 'tile_1x1.def': floorplan(PINS) });
    assert.deepEqual(
      db.ports
        .all()
        .filter(({ special }) => special)
        .map(({ name }) => name),
      ['VPWR', 'VGND'],
    );
    assert.deepEqual(
      problems((await attempt(ACCUMULATOR, tile, { 'tile_1x1.def': floorplan(PINS.slice(1)) })).analysis),
      ['1 layout/floorplan'],
    );
    assert.deepEqual(
      problems((await attempt(ACCUMULATOR, tile, { 'tile_1x1.def': floorplan(['ena', ...PINS]) })).analysis),
      ['4 layout/floorplan'],
    );
    assert.deepEqual(problems((await attempt(ACCUMULATOR, tile)).analysis), ['1 kit/missing']);
  });

  it('that is too small says by how much, and what takes the area', async () => {
    const { analysis, result } = await attempt(ACCUMULATOR, { die: [40, 30] });
    assert.deepEqual([result, problems(analysis)], [undefined, ['1 layout/fit']]);
    assert.match(analysis.diagnostics.all.at(-1)!.message, /so [\d,]+ µm² must go.* 8 sw_fa \(\d+%\)/);
  });

  it('is given in one way only', async () => {
    assert.deepEqual(problems((await attempt(ACCUMULATOR, { die: 'min', tile: '1x1' })).analysis), [
      '1 settings/invalid',
    ]);
  });
});

describe('views and macros', () => {
  const TWO = `module two(input clk, input [7:0] a, output [7:0] y); wire [7:0] p, x;
    acc u0(.clk(clk), .a(a), .q(p)); acc u1(.clk(clk), .a(x), .q(y));
    ${repeat(8, (k) => `sw_xor2 g${k}(.A(p[${k}]), .B(a[${k}]), .Y(x[${k}]));`)}\nendmodule`;
  const folder = writeFiles(scratch(), {
    'acc.v': ACCUMULATOR,
    'two.v': TWO,
    'odd.v': 'module odd(input a, output y); other g(.A(a), .Y(y)); endmodule',
  });
  const run = (...args: string[]) => slicewright(['layout', '--pdk', pdk, ...args], folder);
  const view = (name: string) => readFileSync(join(folder, name), 'utf8');
  const macros = [join(folder, 'acc')];
  before(() => assert.equal(run('acc.v', '--period', '20', '--views', 'acc').status, 0));

  it('writes every view that its entry for LibreLane names', () => {
    const { instances, ...views } = JSON.parse(view('acc/acc.macros.json')).MACROS.acc;
    const paths = Object.values(views).flatMap((one) => (Array.isArray(one) ? one : Object.values(one).flat()));
    assert.deepEqual(
      [instances, [...paths, 'dir::acc/acc.def', 'dir::acc/acc.macros.json', 'dir::acc/acc.checks.md'].sort()],
      [{}, readdirSync(macros[0]).map((name) => `dir::acc/${name}`)],
    );
    assert.match(view('acc/acc.vh'), /`ifdef USE_POWER_PINS\s+vdd,\s+gnd,\s+`endif/);
    assert.match(view('acc/acc.lef'), /SIZE \d+\.\d{3} BY \d+\.\d{3} ;[^]*USE POWER ;[^]*OBS/);
    assert.match(view('acc/acc.spice'), /^Xr0 \S+ s\[0\] \S+ gnd vdd sw_dff$/m);
  });

  it('writes them without constraints too, though the clock is gated, and warns that timing is not closed', () => {
    writeFiles(folder, {
      'gated.v':
        'module gated(input clk, en, d, output q); wire g; and (g, clk, en); sw_dff f(.CLK(g), .D(d), .Q(q)); endmodule',
    });
    const { status, stderr } = run('gated.v', '--views', 'gated');
    assert.ok(status === 0 && /warning.*\[timing\/unconstrained\]/.test(stderr), stderr);
    assert.match(view('gated/gated.lib'), /setup_rising/);
  });

  it('writes none for an estimate, or for a block that is not routed', () => {
    for (const args of [['odd.v'], ['acc.v', '--no-route']]) {
      const { status, stderr } = run(...args, '--views', 'none');
      assert.ok(status === 1 && stderr.includes('[file/unwritable]') && !existsSync(join(folder, 'none')));
    }
  });

  it('lays out around macros from their views alone, and keeps the rows away', async () => {
    const db = await block(TWO, {}, {}, { macros });
    const [u0, u1] = ['u0', 'u1'].map((name) => cellBox(named(db.instances, name)));
    assert.ok(
      !overlap(u0, u1) &&
        db.rows.all().every((row) => [u0, u1].every((box) => !overlap(grown(box, 1000), rowBox(row)))),
    );
  });

  it('keeps a macro where the user puts it, and refuses two that overlap', async () => {
    const db = await block(
      TWO,
      { die: [260, 200], macroPlaces: { u1: { x: 150.3, y: 90, orientation: 'FS' } } },
      {},
      { macros },
    );
    const { x, y, orientation } = named(db.instances, 'u1');
    assert.deepEqual([x, y, orientation], [150_300, 90_000, 'FS']);
    const { analysis } = await attempt(
      TWO,
      { macroPlaces: { u0: { x: 20, y: 20 }, u1: { x: 30, y: 30 } } },
      {},
      { macros },
    );
    assert.deepEqual(problems(analysis), ['1 layout/floorplan']);
  });

  it("reaches a macro's pins that lie close together and off the tracks", async () => {
    const pin = (name, way, shape) => `PIN ${name} DIRECTION ${way} ; PORT ${shape} END END ${name}`;
    const xs = [10.1, 10.8, 20.45, 21.1];
    const lef = `MACRO close CLASS BLOCK ; SIZE 40 BY 20 ;
      ${xs.map((x, k) => pin(`p${k}`, 'INPUT', `LAYER metal2 ; RECT ${x} 19 ${(x + 0.3).toFixed(2)} 20 ;`)).join('\n')}
      ${pin('vdd', 'INOUT ; USE POWER', 'LAYER metal3 ; RECT 1 4 39 6 ;')} ${pin('gnd', 'INOUT ; USE GROUND', 'LAYER metal3 ; RECT 1 10 39 12 ;')}
      OBS LAYER metal1 ; RECT 0 0 40 20 ; LAYER metal2 ; RECT 0 0 40 18.5 ; WALL END END close`;
    const text = `module t(input [3:0] a); wire [3:0] n; close m(${xs.map((_, k) => `.p${k}(n[${k}])`)}); not g[3:0](n, a); endmodule`;
    await block(text, {}, { 'close.lef': lef.replace('WALL', '') });
    const { analysis } = await attempt(
      text,
      {},
      { 'close.lef': lef.replace('WALL', 'LAYER metal4 ; RECT 0 0 40 20 ;') },
    );
    assert.deepEqual(problems(analysis), ['1 layout/floorplan']);
  });

  it('feeds each macro from its own supply, with timing closed', async () => {
    const powered = TWO.replace('(input clk', '(inout va, vb, input clk')
      .replace('u0(', 'u0(.vdd(va), ')
      .replace('u1(', 'u1(.vdd(vb), ');
    const db = await block(powered, {}, {}, { macros, timing: { period: 30 } });
    for (const [macro, supply] of [
      ['u0', 'va'],
      ['u1', 'vb'],
    ])
      assert.ok(
        db
          .wiringOf(named(db.nets, supply).id, true)
          .wires.some((wire) => overlap(grown(wire, 1), cellBox(named(db.instances, macro)))),
      );
  });

  it('writes no masks while those of a macro are missing', () => {
    writeFiles(folder, { 'bare/acc.lef': view('acc/acc.lef') });
    assert.equal(run('two.v', '--macro', 'bare', '-o', 'two.gds').status, 1);
    assert.ok(!existsSync(join(folder, 'two.gds')));
    const hollow = { ...emptyCell('acc'), calls: [{ cell: 'absent', x: 0, y: 0, orientation: 'N' as const }] };
    writeFiles(folder, { 'bare/acc.gds': writeGds({ unitsPerMicron: 1000, layers: [], cells: [hollow] }) });
    assert.match(run('two.v', '--macro', 'bare', '-o', 'two.gds').stderr, /absent.*\[file\/unwritable\]/);
    assert.ok(!existsSync(join(folder, 'two.gds')));
    assert.equal(run('two.v', '--macro', 'acc', '-o', 'two.gds').status, 0);
  });
});
