import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratch } from '../../support/host';
import { ICE40_CELLS } from './icarus';

const CLOCK = /^(i_)?clk$/;
const RESET = /^(i_)?(rst|reset)_?(n?)$/;

/**
 * The sources as one file, with every register and array starting at 0, as on the chip. A simulator takes `if (x)` for
 * false, so a design that reads what it never wrote would otherwise seem defined where it is not.
 */
export function startingAtZero(sources: string[], top: string): string[] {
  const path = join(scratch(), 'zeroed.v');
  const script = `read_verilog -sv ${sources.join(' ')}; hierarchy -top ${top}; proc; flatten; memory_collect; memory_map; opt_clean; zinit -all; write_verilog -noattr ${path}`;
  assert.equal(spawnSync('yosys', ['-q', '-p', script]).status, 0);
  return [path];
}

/**
 * Runs a design's source beside what `map` wrote for it, on Yosys's models of the iCE40's cells, and counts the output
 * bits that the source defines and those of them that differ. Inputs are random. `driver` is Verilog that may then
 * change them, after each falling edge; it sees the source's outputs under their own names, and `cycle`.
 */
export function lockstep(
  sources: string[],
  top: string,
  mapped: string,
  cycles: number,
  { driver = '', declarations = '' } = {},
) {
  const ports = [...mapped.matchAll(/^\s*(input|output) wire(?: signed)?(?: \[(\d+):(\d+)\])? (\w+)/gm)].map(
    ([, direction, left = '0', right = '0', name]) => ({ direction, name, width: Math.abs(left - right) + 1 }),
  );
  const [inputs, outputs] = ['input', 'output'].map((wanted) => ports.filter(({ direction }) => direction === wanted));
  const clock = inputs.find(({ name }) => CLOCK.test(name)).name;
  const draw = ({ name, width }) => {
    const reset = RESET.exec(name);
    return reset ? `${reset[3] ? '!' : ''}(cycle % 1000 < 8)` : `{${Array(Math.ceil(width / 32)).fill('$random')}}`;
  };
  const all = (prefix) => `{${outputs.map(({ name }) => prefix + name)}}`;
  const width = outputs.reduce((total, port) => total + port.width, 0);
  const bench = `module bench;
    ${inputs.map(({ name, width }) => `reg [${width - 1}:0] ${name};`).join('\n')}
    ${outputs.map(({ name, width }) => `wire [${width - 1}:0] ${name}, mapped_${name};`).join('\n')}
    ${top} source(${ports.map(({ name }) => `.${name}(${name})`)});
    mapped mapped(${ports.map(({ name, direction }) => `.${name}(${direction === 'input' ? '' : 'mapped_'}${name})`)});
    wire [${width - 1}:0] expected = ${all('')}, actual = ${all('mapped_')};
    reg [${width - 1}:0] earlier;
    integer cycle, at, known = 0, wrong = 0, changes = 0;
    ${declarations}
    initial begin
      for (cycle = 0; cycle < ${cycles}; cycle = cycle + 1) begin
        ${inputs.map((port) => (port.name === clock ? '' : `${port.name} = ${draw(port)};`)).join('\n')}
        ${driver}
        #5 if (cycle >= 8) for (at = 0; at < ${width}; at = at + 1) if (^expected[at] !== 1'bx) begin
          known = known + 1;
          wrong = wrong + (expected[at] !== actual[at]);
        end
        changes = changes + (expected !== earlier);
        earlier = expected;
        ${clock} = 1; #5 ${clock} = 0; #5;
      end
      $display("counts %0d %0d %0d", known, wrong, changes);
      $finish;
    end
    endmodule`;
  const cwd = scratch();
  writeFileSync(join(cwd, 'bench.v'), bench);
  writeFileSync(join(cwd, 'mapped.v'), mapped.replace(`module ${top}`, 'module mapped'));
  const run = (command, args) => {
    const { status, stdout, stderr } = spawnSync(command, args, { cwd, encoding: 'utf8', maxBuffer: 1 << 28 });
    assert.equal(status, 0, stderr);
    return stdout;
  };
  const folders = [...new Set(sources.map((source) => `-I${dirname(source)}`))];
  run('iverilog', ['-g2012', '-s', 'bench', ...ICE40_CELLS, ...folders, 'bench.v', 'mapped.v', ...sources]);
  const [known, wrong, changes] = /^counts (.*)/m
    .exec(run('vvp', ['-n', 'a.out']))[1]
    .split(' ')
    .map(Number);
  return { wrong, changes, knownShare: known / (width * (cycles - 8)) };
}
