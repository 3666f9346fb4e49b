import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { example, scratch } from '../support/host';
import { generateRom, randomWords, readBack, ROM_TILE } from '../support/rom';
import { describeSignOff, installedKits, signOffFaults, SKY_LIBERTY, tileTemplate } from '../support/signoff';
import { report } from '../support/tools';

function brokenImplantRules(gds: string) {
  const { stdout } = spawnSync('klayout', ['-b', '-rd', `layout=${gds}`, '-r', join(__dirname, 'sky130-implants.py')]);
  return JSON.parse(String(stdout));
}

describe("the ROM's implants before KLayout", () => {
  it('keep the rules with several banks and a longer multiplexer, and break them without the nitride cut', () => {
    assert.deepEqual(brokenImplantRules(generateRom(randomWords(2048, 1), 1).view('gds')), []);
    const [sample, gds] = ['spoilt.cif', 'rom.gds'].map((name) => join(scratch(), name));
    writeFileSync(sample, example('rsg/rom.cif').replace(/L L95D20;.*/, ''));
    report('generate', 'examples/rsg/rom.rsg', '--sample', sample, '-o', gds);
    assert.deepEqual(brokenImplantRules(gds), ['licon.15']);
  });
});

describeSignOff('the ROM on sky130', () => {
  it('passes Magic and netgen with two banks, and gives its words back from the transistors that Magic finds', () => {
    const words = randomWords(500, 1);
    const { folder, view } = generateRom(words, 1);
    assert.deepEqual(signOffFaults(view('gds'), view('spice'), '--keep', folder), {});
    assert.deepEqual(readBack(join(folder, 'extracted.spice'), 9, 1), [...words, ...new Array(12).fill(0)]);
    const other = generateRom(words.with(77, 1 - words[77]), 1);
    assert.deepEqual(Object.keys(signOffFaults(view('gds'), other.view('spice'))), ['not the netlist']);
  });

  it('is placed and wired in a tile, and OpenSTA takes its longest delay for setup and none for hold', () => {
    const { folder, view } = generateRom(randomWords(256, 8), 8);
    const at = (name) => join(folder, name);
    writeFileSync(at('tile.v'), ROM_TILE);
    const flags = ['--tile', '1x1', '--clock', 'clk', '--period', '20', '--macro', at('rom'), '--views', folder];
    const { timing } = report('layout', at('tile.v'), '--pdk', join(installedKits(), 'sky130A'), ...flags);
    assert.deepEqual(
      signOffFaults(at('tt_um_rom.gds'), at('tt_um_rom.pnl.v'), view('spice'), '--template', tileTemplate('1x1')),
      {},
    );
    const script = `read_liberty ${SKY_LIBERTY}; read_liberty ${view('lib')}; read_verilog tt_um_rom.nl.v; link_design tt_um_rom
      create_clock -period 20 clk; set_propagated_clock clk; read_spef tt_um_rom.spef
      foreach bound {max min} { report_checks -path_delay $bound -through [get_pins table0/q*] -format end -digits 3 }`;
    writeFileSync(at('sta.tcl'), script);
    const { stdout } = spawnSync('sta', ['-no_splash', '-exit', 'sta.tcl'], { cwd: folder, encoding: 'utf8' });
    const [setup, hold] = Array.from(stdout.matchAll(/(\S+) \(MET\)/g), ([, slack]) => Number(slack));
    assert.ok(setup < 10 && Math.abs(setup - timing.setupSlackNs) < 0.2 && hold < 1, stdout);
  });
});
