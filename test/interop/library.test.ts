import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { noWiring } from '../../server/src/db/wiring';
import { ROOT, scratch } from '../support/host';
import { describeSignOff, installedKits, signOffFaults } from '../support/signoff';
import { report } from '../support/tools';
import { writeFiles } from '../support/toy-kit';
import { laidOutVerdict } from '../tools/library/outside';
import { abuttedFaults, hd } from '../tools/library/sky130';
import { EVERY_CELL } from '../tools/library/support';

describe('the built-in cells before Magic and netgen', () => {
  it('a layout of every one has no fault, and is the circuit of their SPICE', async () => {
    const { faults, matches, report } = await laidOutVerdict(EVERY_CELL);
    assert.deepEqual(faults, []);
    assert.ok(matches, report);
  });

  it('the judges find a planted sliver and a planted open', async () => {
    const { faults, matches } = await laidOutVerdict(
      'module m(input a, b, output y); wire n; nand (n, a, b); not (y, n); endmodule',
      {},
      (db) => {
        const { id } = db.nets.all().find(({ name }) => name === 'n')!;
        db.ripUp(id);
        db.addWiring(id, { ...noWiring(), patches: [{ layer: 8, x0: 0, y0: 0, x1: 100, y1: 3000 }] });
      },
    );
    assert.deepEqual([faults.length > 0, matches], [true, false]);
  });
});

describe("a library's views before other tools", () => {
  const folder = scratch();
  before(() => report('library', join(ROOT, 'examples/library/gates.sp'), '--views', folder));
  const run = (tool: string, ...args: string[]) => spawnSync(tool, args, { cwd: folder, encoding: 'utf8', input: '' });
  const TOP =
    'module top(input clk, a, output q); wire n; NAND2 g(.A(a), .B(q), .Y(n)); DFF r(.D(n), .CLK(clk), .Q(q)); endmodule';

  it('Icarus runs the models, and OpenSTA times a path to the setup of the flip-flop', () => {
    writeFiles(folder, {
      'top.v': TOP,
      'bench.v':
        'module b; reg clk = 0, a = 0; wire q; top t(clk, a, q); initial repeat (4) begin #1 clk = 1; #1 clk = 0; a = 1; $write(q); end endmodule',
      'run.tcl':
        'read_liberty gates.lib; read_verilog top.v; link_design top; create_clock -period 1 clk; report_checks',
    });
    assert.equal(run('iverilog', '-o', 'bench', 'bench.v', 'top.v', 'gates.v').stderr, '');
    assert.equal(run('vvp', 'bench').stdout, '1010');
    const { stdout } = run('sta', '-no_splash', '-exit', 'run.tcl');
    assert.doesNotMatch(stdout, /warning|error/i);
    assert.match(stdout, /r\/Q \(DFF\)[^]*g\/Y \(NAND2\)[^]*library setup time[^]*slack \(MET\)/);
  });

  it('layout takes the folder, with its masks and their layers', () => {
    writeFileSync(join(folder, 'top.v'), TOP);
    const { diagnostics, estimate } = report(
      'layout',
      join(folder, 'top.v'),
      '--library',
      folder,
      '-o',
      join(scratch(), 'top.gds'),
    );
    assert.deepEqual([diagnostics.filter(({ severity }) => severity === 'warning'), estimate], [[], false]);
  });
});

describeSignOff('a cell for sky130', () => {
  const folder = scratch();
  const source = join(ROOT, 'examples/library/majority.sp');
  const gds = join(folder, 'majority.gds');
  let width;
  before(() => ({ width } = report('cell', source, '--rules', 'sky130', '--views', folder)));

  it('passes sign-off alone, and not against a netlist with another width', () => {
    assert.deepEqual(signOffFaults(gds, source, '--cell'), {});
    const other = join(
      writeFiles(scratch(), { 'other.sp': readFileSync(source, 'utf8').replace('w=0.64', 'w=0.7') }),
      'other.sp',
    );
    assert.ok('not the netlist' in signOffFaults(gds, other, '--cell'));
  });

  it("passes abutted to taps and the foundry's cells, and not with a gap between them", () => {
    assert.deepEqual(abuttedFaults([{ subckt: 'majority', width, gds }], source), {});
    assert.ok('npc.2' in abuttedFaults([{ subckt: 'majority', width, gds }], source, 0.1));
  });

  it("is placed and wired among the foundry's cells", () => {
    const top = writeFiles(scratch(), {
      'vote.v': `module vote(input clk, input [3:0] a, b, output [3:0] q); wire [3:0] m;
        majority g [3:0] (.A(a), .B(b), .C(q), .X(m)); ${hd('dfxtp_1')} r [3:0] (.CLK(clk), .D(m), .Q(q)); endmodule`,
    });
    report(
      'layout',
      join(top, 'vote.v'),
      '--pdk',
      join(installedKits(), 'sky130A'),
      '--library',
      folder,
      '--period',
      '5',
      '--views',
      top,
    );
    assert.deepEqual(signOffFaults(join(top, 'vote.gds'), join(top, 'vote.pnl.v'), source), {});
  });
});
