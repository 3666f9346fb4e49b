import assert from 'node:assert/strict';
import { serverOn, stopServers } from '../support/client';
import { example, slicewright } from '../support/host';

const DESIGN = { 'registers.v': example('registers.v') };
const CLOCK = 'create_clock -name main -period 10 [get_ports clk]\n';

/** Opens constraints with a ¦ where the cursor is. */
async function at(marked: string, files: object = DESIGN, name = 'registers.sdc') {
  const text = marked.replace('¦', '');
  const server = await serverOn({ ...files, [name]: text });
  const document = await server.open(server.uriOf(name), text, 'sdc');
  const { diagnostics } = await server.next(({ uri, diagnostics }) => diagnostics && uri === document.uri);
  const positionOf = (one) => {
    const lines = one.slice(0, one.indexOf('¦')).split('\n');
    return { line: lines.length - 1, character: lines.at(-1).length };
  };
  const ask = async (method, one) => {
    await document.type(one.replace('¦', ''));
    return document.ask(`textDocument/${method}`, { position: positionOf(one) });
  };
  return {
    folder: server.folder,
    told: diagnostics.map(({ range, code }) => `${range.start.line + 1} ${code}`),
    lenses: async () => (await document.ask('textDocument/codeLens')).map(({ command }) => command),
    hover: async (one) => (await ask('hover', one))?.contents.value.replaceAll('\\', ''),
    offers: async (one) => (await ask('completion', one)).items.map(({ textEdit }) => textEdit.newText),
  };
}

describe('SDC files in the editor', () => {
  afterEach(stopServers);
  const FAULTY = `${CLOCK}set_load 0.1 [get_ports nothing*]\nset_input_delay 1 -clok main d\nset_lode 1\n`;

  it('are run against the Verilog of the same name, as `check` runs them', async () => {
    const { told, folder, lenses } = await at(FAULTY);
    assert.deepEqual(told, ['2 sdc/no-match', '3 sdc/invalid', '4 sdc/invalid']);
    assert.match(slicewright(['check', 'registers.sdc'], folder).stdout, /2 errors, 1 warning/);
    const [
      ,
      {
        arguments: [uri, target],
      },
    ] = await lenses();
    assert.match(`${uri} ${target.overrides.timing.sdc}`, /registers\.v .*registers\.sdc$/);
  });

  it('are run against the project that lists them, after the files before them', async () => {
    const settings = JSON.stringify({ sources: ['registers.v'], timing: { sdc: ['a/clock.sdc', 'a/io.sdc'] } });
    const files = {
      ...DESIGN,
      'slicewright.json': settings,
      'a/clock.sdc': CLOCK,
      'a/io.v': 'module other; endmodule',
    };
    assert.deepEqual((await at('set_input_delay 1 -clock main d\n', files, 'a/io.sdc')).told, []);
  });

  it('keep the names of RTL while they are half typed', async () => {
    const files = {
      'count.v':
        'module count (input clk, output reg [3:0] total); always @(posedge clk) total <= total + 1; endmodule',
      'slicewright.json': JSON.stringify({ sources: ['count.v'], timing: { sdc: ['registers.sdc'] } }),
    };
    const { told, offers, hover } = await at(`${CLOCK}set_load 1 [get_ports tot\n`, files);
    assert.deepEqual(told, ['2 sdc/invalid']);
    assert.equal((await offers(`${CLOCK}set_load 1 [get_ports tota¦`))[0], 'total');
    assert.match(await hover(`${CLOCK}set_false_path -to [get_cells tot¦al_reg*]`), /matches 4 cells/);
  });

  it('have their Tcl and options checked where there is no design', async () => {
    const { told, lenses } = await at(`set p [expr {$::env(PERIOD) / 2}]\n${FAULTY}`, {});
    assert.deepEqual(told, ['4 sdc/invalid', '5 sdc/invalid']);
    assert.match((await lenses())[0].title, /^Names are not checked/);
  });

  it('show on hover what a pattern or a query matches', async () => {
    const { hover } = await at(CLOCK);
    assert.match(
      await hover(`${CLOCK}set_load 1 [get_ports {cout re¦ad_a*}]`),
      /read_a\* matches 4 ports[^]*read_a\[0\]/,
    );
    assert.match(await hover(`${CLOCK}set_load 1 [get_ports cou¦t]`), /cout matches 1 port/);
    assert.match(await hover(`${CLOCK}set_load 1 [get_p¦orts {cout read_a*}]`), /This gives 5 ports/);
    assert.match(await hover(`${CLOCK}set_input_delay 1 -clock ma¦in [all_inputs -no_clocks]`), /main matches 1 clock/);
    assert.match(await hover(`${CLOCK}set_false_path -to [get_pins ¦none/*]`), /matches nothing/);
    assert.match(await hover(`foreach p {cin load} { set_load 1 [get_¦ports $p] }`), /2 ports[^]*cin and load/);
    assert.equal(await hover(`${CLOCK}set_lo¦ad 1 cout`), undefined);
  });

  it('complete commands, options, ports and clocks in half-typed text', async () => {
    const { offers } = await at(CLOCK);
    assert.deepEqual(await offers(`${CLOCK}set_inp_d¦`), ['set_input_delay']);
    assert.deepEqual(await offers(`${CLOCK}set_input_delay 1 -clock_f¦`), ['-clock_fall']);
    assert.deepEqual(await offers(`${CLOCK}set_input_delay 1 \\\n -clock ¦`), ['main']);
    assert.deepEqual(await offers(`${CLOCK}set_input_delay 1 -clock [get_clocks ¦`), ['main']);
    assert.deepEqual(await offers(`${CLOCK}set_input_delay 1 -clock [get_clocks main] [get_ports {cin cou¦}]`), [
      'cout',
    ]);
    assert.deepEqual(await offers(`${CLOCK}set_input_delay 1 -clock {main} cou¦`), ['cout']);
    assert.deepEqual(await offers(`${CLOCK}set_load 1 [get_ports write[2¦`), ['{write[2]}']);
    assert.deepEqual(await offers(`${CLOCK}# set_load 1 cou¦`), []);
  });
});
