import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { identifier } from '../../../server/src/frontend/verilog/identifier';
import { scratch } from '../../support/host';

/** Compiles a bench and a design, and returns the lines that it prints. */
export function runBench(bench: string, design: string) {
  const cwd = scratch();
  writeFileSync(join(cwd, 'bench.v'), bench);
  writeFileSync(join(cwd, 'design.v'), `\`default_nettype none\n${design}`);
  const outputs = [
    ['iverilog', '-g2001', '-Wportbind', '-Wselect-range', '-DSW_CELL_MODELS', '-s', 'bench', 'bench.v', 'design.v'],
    ['vvp', '-n', 'a.out'],
  ].map(([command, ...args]) => {
    const { status, stdout, stderr } = spawnSync(command, args, { cwd, encoding: 'utf8', timeout: 120_000 });
    assert.deepEqual([status, stderr], [0, '']);
    return stdout;
  });
  return outputs[1].trim().split('\n');
}

/**
 * Runs a datapath through the documented handshake, one iteration a vector, and gives its outputs in binary. It is first
 * reset in the middle of an iteration; later it is left to wait with unknown inputs, and told to start while it is busy.
 */
export function runDatapath(text: string, { module, handshake, steps }, graph, vectors) {
  const ports = graph.ports
    .filter(({ name }) => name !== handshake.clock)
    .map((port, k) => ({ ...port, net: `p${k}`, width: graph.nodes[port.node].width }));
  const [inputs, outputs] = ['input', 'output'].map((wanted) => ports.filter(({ direction }) => direction === wanted));
  const drive = (values) =>
    inputs.map(({ name, net, width }) => `${net} = ${width}'h${values?.get(name)?.toString(16) ?? 'x'};`).join(' ');
  const connections = [...Object.entries(handshake), ...ports.map(({ name, net }) => [net, name])].map(
    ([net, name]) => `.${identifier(name)}(${net})`,
  );
  const iterations = vectors.map(
    (values, k) => `${drive(values)} iterate(${k % 2}); ${drive(undefined)} #1 repeat (${k % 3}) tick; expect(1, 1);
      $display("${outputs.map(() => '%b').join(' ')}", ${outputs.map(({ net }) => net)});`,
  );
  const bench = `module bench;
    reg clock = 0, reset = 1, start = 0; wire ready, done;
    ${ports.map(({ direction, width, net }) => `${direction === 'input' ? 'reg' : 'wire'} [${width - 1}:0] ${net};`).join('\n')}
    ${identifier(module)} dut(${connections});
    task tick; begin #1 clock = 1; #1 clock = 0; end endtask
    task expect(input isReady, isDone); if ({ready, done} !== {isReady, isDone}) $display("wrong handshake"); endtask
    task iterate(input impatient); begin start = 1; tick; start = impatient; repeat (${steps}) begin expect(0, 0); tick; end start = 0; end endtask
    initial begin
      tick; reset = 0; ${drive(vectors.at(-1))} iterate(0); start = 1; repeat (${1 + (steps >> 1)}) tick;
      reset = 1; tick; reset = 0; start = 0; tick; expect(1, 0);
      ${iterations.join('\n')}
    end
  endmodule`;
  return runBench(bench, text).map((line) => line.split(' '));
}
