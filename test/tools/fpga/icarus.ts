import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { identifier } from '../../../server/src/frontend/verilog/identifier';
import { scratch } from '../../support/host';

export const ICE40_CELLS = ['-DNO_ICE40_DEFAULT_ASSIGNMENTS', '-l', '/usr/share/yosys/ice40/cells_sim.v'];

/** Runs a module with the graph's ports in Icarus Verilog, and gives its outputs as `simulate` does. Each vector is held for `latency` cycles. */
export function icarus(text: string, graph, vectors, { parameters = {}, flags = [], latency = 1 } = {}) {
  const folder = scratch();
  const ports = graph.ports.map((port, i) => ({
    ...port,
    net: port.name === 'clk' ? 'clk' : `p${i}`,
    width: graph.nodes[port.node].width,
  }));
  const data = ports.filter(({ net }) => net !== 'clk');
  const [inputs, outputs] = ['input', 'output'].map((wanted) => data.filter(({ direction }) => direction === wanted));
  const settings = Object.entries(parameters).map(([name, value]) => `.${name}(${value})`);
  const connections = [
    ...ports.map(({ name, net }) => `.${identifier(name)}(${net})`),
    ...(latency > 1 && data.length === ports.length ? ['.clk(clk)'] : []),
  ];
  const show = `$display("${outputs.map(() => '%b').join(' ')}", ${outputs.map(({ net }) => net)});`;
  const cycles = vectors.map((values) => {
    const drive = inputs.map(({ name, net, width }) => `${net} = ${width}'h${values.get(name).toString(16)};`);
    return `#1 ${drive.join(' ')} repeat (${latency - 1}) begin #1 clk = 1; #1 clk = 0; end #1 ${show} clk = 1; #1 clk = 0;`;
  });
  const bench = `module bench; reg clk = 0;
    ${data.map(({ direction, width, net }) => `${direction === 'input' ? 'reg' : 'wire'} [${width - 1}:0] ${net};`).join('\n')}
    ${identifier(graph.name)} ${settings.length ? `#(${settings})` : ''} dut(${connections});
    initial begin ${cycles.join('\n')} end
    endmodule`;
  writeFileSync(join(folder, 'design.v'), text);
  writeFileSync(join(folder, 'bench.v'), bench);
  const run = (command, args) => {
    const { status, stdout, stderr } = spawnSync(command, args, {
      cwd: folder,
      encoding: 'utf8',
      maxBuffer: 1 << 28,
      timeout: 120_000,
    });
    assert.equal(status, 0, `${stderr}\n${text.slice(0, 4000)}`);
    return stdout;
  };
  // Without the strict rule, Icarus widens expressions with unsized numbers further than the standard does.
  run('iverilog', ['-g2012', '-gstrict-expr-width', '-s', 'bench', ...flags, 'bench.v', 'design.v']);
  return run('vvp', ['-n', 'a.out'])
    .trim()
    .split('\n')
    .map((line) => line.split(' '));
}
