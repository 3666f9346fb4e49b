import assert from 'node:assert/strict';
import fc from 'fast-check';
import { repeat } from '../../support/generate';
import { example, problems } from '../../support/host';
import { mutated, trials } from '../../support/properties';
import { randomCell } from './random-cell';
import { specFor, inspectCells, NAND, runCell } from './support';

async function transistorsOf(text, others = {}) {
  const { nets, transistors } = (await specFor(text, {}, others)).circuit;
  return transistors.map(({ name, polarity, drain, gate, source, width, length, copies }) =>
    [name, polarity, nets[drain], nets[gate], nets[source], width, length, copies].join(' '),
  );
}

/** Each line that should get an error or a warning ends in `;! code`. */
async function checkMarked(text: string) {
  const marked = text.split('\n').flatMap(
    (line, k) =>
      /;! (.*)/
        .exec(line)?.[1]
        .split(' ')
        .map((code) => `${k + 1} ${code}`) ?? [],
  );
  assert.deepEqual(problems(await inspectCells(text)).sort(), marked.sort());
}

describe('reading SPICE', () => {
  it('takes continuation lines, comments, suffixes and any letter case', async () => {
    const text = `A title\r\n.SUBCKT Inv A Y\r\n+ VDD Gnd\r\nmp y a vdd VDD PMOS W = 2.4U $ wide\r\n* between\r\n+ L=200n m=2\r\nMN Y A GND gnd nch_lvt (w=1.2e-6, \\\r\n l=0.2um) ; narrow\r\n.ENDS`;
    assert.deepEqual(await transistorsOf(text), ['mp p Y A VDD 2.4 0.2 2', 'MN n Y A Gnd 1.2 0.2 1']);
  });

  it('takes CDL, with sizes in microns, its own bulk ports and the directions of its pins', async () => {
    const text = `.SUBCKT inv A VGND VNB VPB VPWR Y\n*.PININFO A:I Y:B\nMMN Y A VGND VNB nfet_01v8 m=1 w=0.6 l=0.2 mult=1 topography=normal\nXP Y A VPWR VPB / lib__pfet_01v8_hvt w=1e+06u l=200000u mult=3\n.ENDS inv`;
    assert.deepEqual(await transistorsOf(text), ['MMN n Y A VGND 0.6 0.2 1', 'XP p Y A VPWR 1 0.2 3']);
    const { circuit, supplies, pins } = await specFor(text);
    assert.deepEqual(
      [supplies.power, supplies.ground, ...pins].map((net) => circuit.nets[net]),
      ['VPWR', 'VGND', 'A', 'Y'],
    );
    assert.equal(circuit.ports[5].direction, 'inout');
  });

  it('flattens calls, with parameters, multipliers, models, a scale and included files', async () => {
    const library = `.option scale=0.1u\n.model slow.1 pmos level=49\n.global vdd\n.param unit=4\n.subckt half a y params: k=1\nM1 y a __proto__ vdd slow w='k * unit' l=2\nM2 __proto__ a vdd vdd slow w={(k+1)*unit/2} l=2\n.ends`;
    const text = `.include "lib.sp"\n.include cells.sp\n.subckt top a y\n.param k=3\nX1 a y half k={k+2} m=2\n.ends`;
    assert.deepEqual(await transistorsOf(text, { 'lib.sp': library }), [
      'X1/M1 p y a X1/__proto__ 2 0.2 2',
      'X1/M2 p X1/__proto__ a vdd 1.2 0.2 2',
    ]);
  });

  it('takes a schematic as xschem writes it, and leaves its test bench alone', async () => {
    const cell = `** sch_path: /home/me/inv.sch
**.subckt inv a y
*.ipin a
*.iopin y
XM1 y a GND GND sky130_fd_pr__nfet_01v8 L=0.2 W=1 nf=1 ad='int((nf+1)/2) * W/nf * 0.29'
+ nrd='0.29 / W' sa=0 mult=1 m=1
.control
save all
meas tran t1 when v(y)=0.9
.endc
**.ends
.GLOBAL GND
.end`;
    assert.deepEqual(await transistorsOf(cell), ['XM1 n y a GND 1 0.2 1']);
    assert.equal((await specFor(cell)).circuit.ports[1].direction, 'inout');
    const bench = `**.subckt bench y\nx1 a y vdd gnd cell\nV1 a 0 1.8\n**.ends\n**.subckt old a\n${NAND}`;
    const { diagnostics, annotations } = await inspectCells(bench);
    assert.deepEqual([diagnostics.all, annotations!.lenses!.length], [[], 1]);
  });

  it('takes what Magic extracts', async () => {
    const text = `* SPICE3 file created from inv.ext\n\n.option scale=0.1u\n\n.subckt inv A Y vdd gnd\nM1000 Y A a_9_6# w_n4_18# pfet w=20 l=2\n+  ad=100 pd=50 as=100 ps=50\nC0 A 0 2.1fF **FLOATING\n.ends`;
    assert.deepEqual(await transistorsOf(text), ['M1000 p Y A a_9_6# 2 0.2 1']);
  });

  it('takes the hidden statements of CDL, calls by port name, and bits in any brackets', async () => {
    const text = `*.SCALE METER\n.PARAM\n*.GLOBAL hi\n*+ lo\n*.PIN hi\n*+ z
.SUBCKT inv a y\nMM0 y a z lo N_18 W=500.0n L=200.00n $[NM]\n.ENDS
.SUBCKT top d(0) d<1> q[0]\n*.PININFO d(0):I\n*+ d<1>:B\nXI0 / inv $PINS Y=d<1> A=d(0)\nXI1 d<1> q[0] /inv\n.ENDS`;
    assert.deepEqual(await transistorsOf(text), [
      'XI0/MM0 n d<1> d(0) XI0/z 0.5 0.2 1',
      'XI1/MM0 n q[0] d<1> XI1/z 0.5 0.2 1',
    ]);
    const { nets, ports } = (await specFor(text)).circuit;
    assert.deepEqual(
      ports.map(({ net, direction }) => `${nets[net]} ${direction}`),
      ['d(0) input', 'd<1> inout', 'q[0] undefined', 'lo undefined'],
    );
  });

  it('works out expressions, however they are quoted', async () => {
    const widths = {
      '(k+1)*0.5': 2,
      'k * 2': 6,
      '{k}*2': 6,
      "'k +\n* why\n+ 1'": 4,
      'max(k, 4),': 4,
      '{k > 2 && !0 ? -2**2+größe : 9}': 1,
      '"int(k/2) - -1"': 2,
    };
    for (const [written, width] of Object.entries(widths)) {
      const text = `.param k = 1 + 2, größe=5\n.macro c a y\nM1 y a 0 0 nmos w=${written} l=0.2 off ic=1,2,3\n.eom\n.alter\n.param k=9\n.end`;
      assert.deepEqual(await transistorsOf(text), [`M1 n y a 0 ${width} 0.2 1`], written);
    }
  });

  it('takes only the branch of an .if that holds', async () => {
    const card = (name) => `${name} y a 0 0 nmos w={w} l=0.2`;
    const text = `.param fast=0\n.if (fast)\n.param w=9\n.else\n.param w=1\n.endif
.subckt leg a y n=0\n.if(n == 1)\n${card('M1')}\n.elseif (n>=1)\n.if(0)\n${card('M0')}\n.endif\n${card('M2')}\n.else\n${card('M3')}\n.endif\n.ends
.subckt top a y\nXa a y leg n=1\nXb a y leg n=2\nXc a y leg\n.ends`;
    assert.deepEqual(
      await transistorsOf(text),
      ['Xa/M1', 'Xb/M2', 'Xc/M3'].map((name) => `${name} n y a 0 1 0.2 1`),
    );
  });

  it('reads the section of a library that is called, and a file wherever it is included', async () => {
    const kit = `.lib tt\n.param w=1\n.lib 'kit.lib' common\n.endl\n.lib ff\n.param w=2\n.endl ff\n.LIB common\n.model fet pmos\n.ENDL`;
    const files = { 'kit.lib': kit, 'body.sp': 'M1 y a vdd vdd fet w=w l=0.2\n.include body.sp' };
    const cells = `.subckt one a y\n.inc body.sp\n.ends\n.subckt two a y\n.inc body.sp\n.ends`;
    assert.deepEqual(await transistorsOf(`.lib "kit.lib" TT\n${cells}`, files), ['M1 p y a vdd 1 0.2 1']);
    const { diagnostics } = await inspectCells('.lib kit.lib ss\n.include $KIT/models.sp', files);
    assert.match(diagnostics.all[0].message, /no section ss; it has tt, ff and common/);
    assert.match(diagnostics.all[1].message, /environment/);
    assert.deepEqual(problems(await inspectCells(kit.replace(/.*kit.lib.*\n/, ''))), [
      '5 spice/ignored',
      '8 spice/ignored',
    ]);
  });

  it("tells a kit's transistor from a subcircuit that is only named like one", async () => {
    const text = `.subckt kit_nfet d g s b w=1 l=1\nmain d g s b nfet w={w} l={l}\n.ends
.subckt nmos_pair d g s b w=1 l=1\nM1 d g m b nfet w={w} l={l}\nM2 m g s b nfet w={w} l={l}\n.ends
.subckt pass_n g d s b w=1 l=1\nM1 d g s b nfet w={w} l={l}\n.ends
.subckt top a y\nX1 y a 0 0 kit_nfet w=2 l=0.2\nX2 y a 0 0 nmos_pair w=2 l=0.2\nX3 a y 0 0 pass_n w=2 l=0.2\n.ends`;
    assert.deepEqual(
      await transistorsOf(text),
      ['X1 n y a 0', 'X2/M1 n y a X2/m', 'X2/M2 n X2/m a 0', 'X3/M1 n y a 0'].map((start) => `${start} 2 0.2 1`),
    );
  });

  it('gives a pin to a global net that is no supply', async () => {
    const { circuit, pins } = await specFor('.subckt c y\nM1 y clk! gnd! gnd! nfet w=1u l=0.2u\n.ends');
    assert.deepEqual(
      pins.map((net) => circuit.nets[net]),
      ['y', 'clk!'],
    );
  });

  it('reports each fault on its line', () =>
    checkMarked(`.include models.sp ;! spice/ignored
.param loop={loop}
.subckt broken a y vdd gnd
M1 y a gnd nfet ;! spice/syntax
M2 y a gnd gnd nfet w=1u ;! spice/value
M3 y a gnd gnd nfet w=wide l=0.2u ;! spice/value
M4 y a gnd gnd nfet w=-1u l=0.2u ;! spice/value
M5 y a gnd gnd nfet w=1u l={loop} ;! spice/value
M6 y a gnd gnd nfet w=1u l=0.2u m=1.5 ;! spice/value
M7 y a gnd gnd fet w=1u l=0.2u ;! spice/unknown
X1 a y vdd gnd brokn ;! spice/unknown
X2 a y vdd gnd broken ;! spice/syntax
X3 a odd ;! spice/syntax
R1 a y 1k ;! spice/unsupported
M8 y a gnd gnd psub nfet w=1u l=0.2u ;! spice/syntax
M9 y a gnd gnd nfet w={gauss(1,2)} l={1/0} ;! spice/value spice/value
X4 / odd $PINS a=a z=y ;! spice/syntax
.connect a y ;! spice/unsupported
.else ;! spice/syntax
.if (nothing) ;! spice/value spice/syntax
.ends
.subckt odd a y vdd gnd ;! cell/size
M1 y typo gnd gnd nfet w=1u l=0.15u ;! cell/floating
M1 y a vdd y pfet w=1u l=0.2u ;! spice/duplicate cell/bulk
C1 y gnd 1f ;! spice/ignored
.ends
.ends ;! spice/syntax
.subckt ODD a ;! spice/duplicate spice/syntax`));

  it('stops calls that multiply without end', async () => {
    const levels = Array.from({ length: 25 }, (_, k) => `.subckt s${k} a\nX1 a s${k + 1}\nX2 a s${k + 1}\n.ends`);
    const { diagnostics } = await runCell(`${levels.join('\n')}\n.subckt s25 a\n.ends`);
    assert.deepEqual(problems({ diagnostics }), ['1 file/limit']);
  });

  it('refuses deep nesting, long chains and too many ports', async () => {
    const sized = (width) => `.subckt c a\nM1 a a 0 0 nfet l=1 w=${width}\n.ends`;
    const texts = [
      sized(`{${'('.repeat(50_000)}}`),
      sized(`{${'-'.repeat(50_000)}1}`),
      `${repeat(5000, (k) => `.param p${k}={p${k + 1}}`)}\n${sized('p0')}`,
      repeat(1000, (k) => `.subckt s${k} a\n${k < 999 ? `X1 a s${k + 1}` : ''}\n.ends`),
      `.subckt c\n${repeat(20_000, (k) => `+ p${k}`)}\n.ends`,
    ];
    for (const text of texts)
      assert.match((await runCell(text)).diagnostics.all[0].message, /more than 200 deep|may have 300/);
  });

  it('gives an error for a file of comments, and for one that is cut off anywhere', async () => {
    const whole = `* a gate\n${NAND}`.trimEnd();
    for (let end = 0; end < whole.length; end++)
      assert.ok((await inspectCells(whole.slice(0, end))).diagnostics.hasErrors, whole.slice(0, end));
  });

  it('property: a circuit reads the same however its text is spaced, broken and commented', async () => {
    const gaps = [' ', '\t', '  ', '\n+', '\r+ ', ' ; x\r\n  + ', ' $ M9\n* a b\n\n+', ' \\\n ', ' // .ends\n+'];
    const written = fc.tuple(fc.nat(), fc.infiniteStream(fc.constantFrom(...gaps)), fc.constantFrom('=', ' = ', '= '));
    await fc.assert(
      fc.asyncProperty(written, async ([seed, gap, equals]) => {
        const { text } = randomCell(seed);
        const loose = text
          .slice(text.indexOf('.subckt'), -1)
          .replaceAll('=', equals)
          .replace(/ /g, () => gap.next().value);
        assert.deepEqual(await transistorsOf(loose), await transistorsOf(text));
      }),
      trials(40),
    );
  });

  it('property: mutated text gives diagnostics, and never a failure', async () => {
    const text = `.lib kit.lib tt\n.option scale=1u\n.global vdd\n.param wn=1 wp={max(2*wn, 1)}\n.model slow pmos
.subckt inv a y params: k=1\n*.pininfo a:I y:O\n.if (k > 0)\nM1 y a vdd vdd slow w='k * wp' l=0.2 nf=2\n.endif\nXM2 y a 0 0 nfet w=wn\n+ l=0.2 m=2\n.ends
.subckt top a y\nX1 a b inv k=2\nX2 / inv $PINS a=b y=y\n.ends\n.control\nrun\n.endc`;
    await fc.assert(
      fc.asyncProperty(mutated(text), async (slipped) => {
        const { diagnostics } = await inspectCells(slipped, { 'kit.lib': '.lib tt\n.param x=1\n.endl' });
        for (const { message, line } of diagnostics.all)
          assert.ok(line >= 1 && !/\bundefined\b|Infinity/.test(message), message);
      }),
      trials(300),
    );
  });

  it('says so of a file with no subcircuit, and asks which of several subcircuits is meant', async () => {
    const messageOf = async (text, cell = {}) => (await runCell(text, cell)).diagnostics.all[0].message;
    assert.match(await messageOf('* nothing'), /no \.subckt/);
    assert.match(await messageOf(example('cell/datapath.sp')), /Choose among nand2, mux2, carry and accumulator/);
    assert.match(await messageOf(NAND, { subckt: 'cel' }), /Did you mean cell/);
  });

  it('gives each subcircuit a lens, and each transistor a hover', async () => {
    const { diagnostics, annotations } = await inspectCells(example('cell/datapath.sp'));
    assert.deepEqual(diagnostics.all, []);
    const lens = annotations!.lenses!.at(-1)!;
    assert.deepEqual(
      [lens.title, lens.target!.overrides],
      ['Lay out cell (45 transistors)', { cell: { subckt: 'accumulator' } }],
    );
    assert.equal(annotations!.hovers!.length, example('cell/datapath.sp').match(/^M/gm)!.length);
    assert.ok(annotations!.hovers!.find(({ title }) => title === 'Mna')!.lines.includes('W/L: 2.4 / 0.2 µm'));
  });

  it('checks a library that holds diodes and resistors, and refuses only to lay those cells out', async () => {
    const text = `${NAND}\n.subckt odd a y\nD1 a y dn\nR1 a y short\nX1 a y kit__res_generic_po w=1 l=1\n.ends\n`;
    const severities = ({ diagnostics }) =>
      diagnostics.all.filter(({ code }) => code.startsWith('spice/')).map(({ severity }) => severity);
    assert.deepEqual(severities(await inspectCells(text)), ['warning', 'warning', 'warning']);
    assert.deepEqual(severities(await runCell(text, { subckt: 'odd' })), ['error', 'error', 'error']);
  });
});
