import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '../../support/host';

const DEVICES = { ice40: ['--hx8k', '--package', 'ct256'], up5k: ['--up5k', '--package', 'sg48'] };

function placeAndRoute(verilog: string, script: string, seed: number, target: string) {
  const cwd = scratch();
  writeFileSync(join(cwd, 'design.v'), verilog);
  const run = (command, args) => {
    const { status, stdout, stderr } = spawnSync(command, args, {
      cwd,
      encoding: 'utf8',
      maxBuffer: 1 << 28,
      timeout: 280_000,
    });
    assert.equal(status, 0, `${command}: ${(stdout + stderr).slice(-1500)}`);
    return stderr;
  };
  run('yosys', ['-q', '-p', `${script}; write_json design.json`]);
  const device = [...DEVICES[target], '--timing-allow-fail', '--seed', String(seed)];
  const log = run('nextpnr-ice40', [...device, '--json', 'design.json', '--write', 'routed.json']);
  const [top] = Object.values(JSON.parse(readFileSync(join(cwd, 'routed.json'), 'utf8')).modules);
  const [places, rams, multipliers] = ['LC', 'RAM', 'DSP'].map((kind) =>
    Object.values(top.cells).flatMap(({ type, attributes }) =>
      type === `ICESTORM_${kind}` ? attributes.NEXTPNR_BEL : [],
    ),
  );
  const megahertz = Number([...log.matchAll(/Max frequency for clock .*: ([\d.]+) MHz/g)].at(-1)?.[1]);
  return {
    cells: places.length,
    rams: rams.length,
    multipliers: multipliers.length,
    megahertz,
    places: [...places, ...rams, ...multipliers],
    log,
  };
}

/** Routes what `map` wrote, and checks that nextpnr kept every place and added only its two constant cells. */
export function route(verilog: string, seed = 1, target = 'ice40') {
  const script = 'read_verilog -lib -nowb +/ice40/cells_sim.v; read_verilog design.v; hierarchy -auto-top';
  const result = placeAndRoute(verilog, script, seed, target);
  const wanted = new Set([...verilog.matchAll(/BEL = "(.*?)"/g)].map(([, place]) => place));
  const others = result.places.filter((place) => !wanted.has(place));
  assert.equal(result.places.length - others.length, wanted.size, 'a cell has left its place');
  assert.ok(others.length <= 2, `nextpnr added cells at ${others}`);
  return result;
}

/** The usual flow: synth_ice40, and nextpnr's own placer. */
export function peer(verilog: string, top: string, width: number, seed = 1) {
  return placeAndRoute(
    verilog,
    `read_verilog design.v; chparam -set W ${width} ${top}; synth_ice40 -top ${top}`,
    seed,
    'ice40',
  );
}

/** The same for a whole design. */
export function peerOf(sources: string[], top: string, target: string, seed = 1) {
  const script = `read_verilog -sv ${sources.join(' ')}; synth_ice40 ${target === 'up5k' ? '-dsp ' : ''}-top ${top}`;
  return placeAndRoute('', script, seed, target);
}
