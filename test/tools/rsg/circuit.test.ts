import assert from 'node:assert/strict';
import { Diagnostics, Refusal } from '../../../server/src/base/diagnostics/diagnostic';
import { SourceFile } from '../../../server/src/base/source';
import { readGds } from '../../../server/src/formats/gds/read';
import { wordsInBytes, wordsInText } from '../../../server/src/tools/rsg/syntax/contents';
import { example, layOutText, problems } from '../../support/host';
import { check, printed, run } from './support';

/**
 * An inverter, 4 by 8 µm, with ground along its foot, power along its top and a line `pass` across it. Interface 1 abuts
 * two, 3 puts one upright on the other's power rail, and 4 abuts `odd`, whose line lies higher.
 */
const INVERTER = `L CWN; B 400 400 200 600;
L CAA; B 200 60 200 200; B 200 100 200 600; B 40 40 200 40; B 40 40 200 760;
L CSP; B 80 80 200 40; B 240 140 200 600; L CSN; B 80 80 200 760; B 240 100 200 200;
L CPG; B 20 560 200 400; B 60 60 200 400;
L CCA; B 20 20 130 200; B 20 20 270 200; B 20 20 130 600; B 20 20 270 600; B 20 20 200 40; B 20 20 200 760; L CCP; B 20 20 200 400;
L CM1; B 400 80 200 40; B 400 80 200 760; B 40 200 130 120; B 40 200 130 680; B 40 440 270 400; B 130 40 335 400; B 220 40 110 400;
94 gnd 20 40; 94 vdd 20 760; 94 in 20 400; 94 out 380 400;`;
const sample = (first = INVERTER) => ({
  'sample.cif': `DS 1; 9 inv; ${first} L CM2; B 400 40 200 300; 94 pass 200 300; DF;
DS 2; 9 odd; ${INVERTER} L CM2; B 400 40 200 500; 94 pass 200 500; DF;
DS 3; 9 sample; L CM1;
C 1; C 1 T 400 0; 94 1 400 100; 94 ref 100 100;
C 1 T 0 2000; C 1 T 0 2800; 94 3 100 2800; 94 ref 100 2100;
C 1 T 0 5000; C 2 T 400 5000; 94 4 400 5100;
DF; C 3; E`,
});
const CHAIN = '(setq row (array inv 3 1))\n(mk_cell "chain" (subcell row c.1))';

describe("a generated layout's circuit", () => {
  it('takes the labels that come to its edge for ports, and has each transistor with its size', async () => {
    const { report, product } = await run(CHAIN, sample());
    assert.deepEqual([report.ports, report.transistors], [['in', 'out', 'pass', 'vdd', 'gnd'], 6]);
    const lines = product.writers['.spice']().split('\n');
    assert.deepEqual(lines.slice(1, 4), [
      '.subckt chain in out pass vdd gnd',
      'M0 gnd in n5 gnd nfet w=0.6u l=0.2u',
      'M1 vdd in n5 vdd pfet w=1u l=0.2u',
    ]);
    const lef = product.writers['.lef']();
    assert.match(
      lef,
      /SIZE 12.000 BY 8.000[^]*PIN in\s+DIRECTION INPUT[^]*ANTENNAGATEAREA 0.320000[^]*PIN out\s+DIRECTION OUTPUT/,
    );
  });

  it('reports a short on the line that placed the cell, and then writes no netlist', async () => {
    const design = '(mk_instance a inv)\n(connect a (mk_instance b inv) 3)\n(mk_cell "two" a)';
    const { diagnostics, product } = await run(design, sample());
    const short = diagnostics.all.find(({ code }) => code === 'rsg/short');
    assert.equal(short.line, 2);
    assert.match(short.message, /vdd of inv at \(0.2, 7.6\) µm and gnd of inv at \(0.2, 8.4\) µm are one net/);
    for (const write of [product.writers['.spice'], product.writers['.lef'], () => product.views('x')])
      assert.throws(write, Refusal);
    assert.ok(product.writers['.cif']().length > 0);
  });

  it('reports a wire that misses its namesake in the next cell', async () => {
    const design = '(mk_instance a inv)\n(connect a (mk_instance b odd) 4) ;! rsg/open\n(mk_cell "two" a)';
    assert.match(
      await check(design, sample()),
      /pass of odd at \(6, 5\) µm comes to the edge that it shares with inv, but misses/,
    );
  });

  for (const [what, from, to, message] of [
    [
      'a rail that stops short',
      'B 400 80 200 40',
      'B 380 80 190 40',
      /gnd of inv at \(4.2, 0.4\) µm is not joined to gnd of inv/,
    ],
    [
      'a gate that nothing drives',
      'B 130 40 335 400',
      'B 100 40 320 400',
      /Nothing drives the gate of the transistor of inv at \(6, 2\)/,
    ],
    ['a well without a tap', 'B 40 40 200 760;', '', /The well under the transistor of inv .* has no tap/],
    ['a tap that is not wired', 'B 20 20 200 40;', '', /The substrate's tap in inv .* is not wired to ground/],
  ])
    it(`reports ${what}`, async () =>
      assert.match(await check(CHAIN.replace('\n', ' ;! rsg/open\n'), sample(INVERTER.replace(from, to))), message));

  it('writes no netlist where a layer is not of the process', async () => {
    const strange = sample(`${INVERTER} L XHV; B 10 10 0 0;`);
    for (const [settings, reason] of [
      [{}, /no built-in process/],
      [{ rules: 'scmos' }, /scmos does not tell what XHV/],
    ])
      assert.throws((await run(CHAIN, strange, settings)).product.writers['.spice'], reason);
  });

  it("writes a kit's masks flat only where the rules are named, and tells of unknown rules on their line", async () => {
    const onSky130 = { 'sample.cif': sample()['sample.cif'].replace(/L C(WN|AA|SP|SN|PG|CA|CP|M1|M2)/g, 'L L68D20') };
    const cellsIn = async (others) =>
      readGds('x.gds', (await run(CHAIN, others)).product.writers['.gds'](), new Diagnostics()).cells.length;
    assert.deepEqual([await cellsIn(onSky130), await cellsIn({ ...onSky130, 'design.par': '.rules:sky130' })], [2, 1]);
    await check(CHAIN, { ...sample(), 'design.par': '\n.rules:sky131 ;! rules/unknown' });
  });

  it('gives declared delays to the timing model, and refuses one to no port', async () => {
    const { product } = await run(`${CHAIN} (declare_delay "in" "out" 300 100 2000)`, sample());
    assert.match(product.views('x')['chain.lib'], /non_unate;\s+cell_rise \(delay\) \{ values \("0.30700, 0.50500"/);
    assert.match(
      await check(`${CHAIN}\n(declare_delay "in" "outt" 1 1 1) ;! rsg/wrong-value`, sample()),
      /Did you mean out/,
    );
  });

  it('is a macro that layout places and wires on the built-in library', async () => {
    const files = Object.fromEntries(
      ['par', 'cif'].map((ending) => [ending === 'par' ? 'design.par' : 'sample.cif', example(`rsg/pla.${ending}`)]),
    );
    const { product, report } = await run(example('rsg/pla.rsg'), {
      ...files,
      'segments.pla': example('rsg/segments.pla'),
    });
    const signals = report.ports.filter((name) => !/vdd|gnd/.test(name));
    const inputs = signals.filter((name) => /^d\d/.test(name));
    const design = `module top(input ${inputs.map((name) => `x${name}`)}, output ${signals.filter((name) => !inputs.includes(name))});
      ${inputs.map((name) => `wire ${name}; not (${name}, x${name});`).join(' ')}
      pla decoder(${signals.map((name) => `.${name}(${name})`)});\nendmodule`;
    const { analysis, result } = await layOutText(
      design,
      {},
      { 'slicewright.json': '{ "macros": ["pla.lef"] }', 'pla.lef': product.writers['.lef']() },
    );
    assert.deepEqual([problems(analysis), result.faults, result.routed], [[], [], true]);
  });
});

describe("a memory's contents", () => {
  const values = ({ terms }) => terms.map(({ outputs }) => parseInt([...outputs].reverse().join(''), 2));
  const read = (text, width = 8) => values(wordsInText(new SourceFile('x.hex', text), width));

  it('are read as $readmemh takes them, from Intel HEX and from bytes', () => {
    assert.deepEqual(read('// a\r\nA5 0_1/* b\n */ @4 ff\n@1 2'), [0xa5, 2, 0, 0, 0xff]);
    assert.deepEqual(read(':0400020034127856E6\r\n:00000001FF\r\n', 16), [0, 0x1234, 0x5678]);
    assert.deepEqual(values(wordsInBytes('x.bin', Uint8Array.of(1, 2, 3), 12)), [0x201, 3]);
  });

  it('are refused on the line of a fault', () => {
    for (const [text, line, message] of [
      ['00\n1ff', 2, /more than 8 bits/],
      ['00\n\n0x12', 3, /0x12 is neither/],
      ['1x', 1, /1x is neither/],
      ['@fffffffffffffffffff 1', 1, /over 1,048,576 bits/],
      ['// nothing', 1, /no word/],
      [':0100000001FE\n:0100010001FE', 2, /checksum/],
      [':0100000001FE\n:0100000001FE', 2, /given twice/],
      [':0100000001FE\n:01000100', 2, /not as long/],
      [':0100000001FE\n', 1, /cut off/],
    ])
      assert.throws(
        () => read(text),
        (error) => message.test(error.message) && error.range.line === line,
        text,
      );
  });

  it('come to a design as a table, which it may refuse with an error of its own', async () => {
    const words = '(setq t (read_words "w.hex" 4))';
    assert.deepEqual(
      await printed(`${words} (print (table_inputs t) (table_terms t) (table_output t 3 4))`, { 'w.hex': '1 2 8' }),
      ['2 3 1'],
    );
    assert.match(
      await check(`${words}\n(error "Only" (table_terms t) "words.") ;! rsg/wrong-value`, { 'w.hex': '1 2 8' }),
      /^Only 3 words\./,
    );
  });
});
