import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { silent } from '../../../server/src/base/progress';
import { Random } from '../../../server/src/base/random';
import { startingHigh } from '../../../server/src/tools/fpga/figures';
import { mapDatapath } from '../../../server/src/tools/fpga/map';
import { DEFAULT_MAP } from '../../../server/src/tools/fpga/options';
import { loadDataflow } from '../../../server/src/tools/job/word-level';
import { hostWith, NOWHERE, ROOT } from '../../support/host';
import { Simulation } from './simulation';

export function requestFor(overrides = {}) {
  return { files: [resolve(NOWHERE, 'design.v')], overrides };
}

export async function graphOf(text: string, parameters?) {
  const { graph, diagnostics } = await loadDataflow(requestFor({ parameters }), hostWith({ 'design.v': text }));
  assert.ok(graph, `${diagnostics.all.map(({ line, message }) => `${line}: ${message}`).join('\n')}\n${text}`);
  return graph;
}

/** Values for the data inputs, one map a cycle. Extremes and small numbers are common, and resets are rare. */
export function stimulus(graph, cycles: number, seed = 1) {
  const random = new Random(seed);
  const inputs = graph.ports.filter(({ name, direction }) => direction === 'input' && name !== 'clk');
  let previous = 0n;
  const draw = (name, width, cycle) => {
    if (/^(rst|reset|clear)/.test(name)) return BigInt((cycle < 3 || random.below(12) === 0) !== name.endsWith('_n'));
    const kind = random.below(10);
    if (width > 1 && kind < 3)
      return kind === 0 ? previous : BigInt(kind === 1 ? random.below(5) - 2 : random.below(130));
    let value = 0n;
    for (let bits = 0; bits < width; bits += 16) value = (value << 16n) | BigInt(random.below(65536));
    return (previous = value);
  };
  return Array.from({ length: cycles }, (_, cycle) => {
    const values = inputs.map(({ name, node }) => {
      const { width } = graph.nodes[node];
      return [name, BigInt.asUintN(width, draw(name, width, cycle))];
    });
    return new Map<string, bigint>(values);
  });
}

/** The outputs before each clock edge, in binary: one row a cycle, and one entry a port. */
export function simulate(graph, vectors) {
  const simulation = new Simulation(graph);
  const outputs = graph.ports.filter(({ direction }) => direction === 'output');
  return vectors.map((inputs) => {
    const values = simulation.settle(inputs);
    simulation.tick();
    return outputs.map(({ name, node }) => values.get(name).toString(2).padStart(graph.nodes[node].width, '0'));
  });
}

/** Every bit that is 0 or 1 in `expected` must be that in `actual`; and most bits must be. */
export function assertSameRows(actual, expected, about: string) {
  assert.equal(actual.length, expected.length, about);
  expected.forEach((row, cycle) =>
    row.forEach((word, port) => {
      const same = [...word].every((bit, i) => bit === 'x' || bit === actual[cycle][port][i]);
      assert.ok(same, `cycle ${cycle}, output ${port}: ${actual[cycle][port]} should be ${word}\n${about}`);
    }),
  );
  const bits = expected.flat().join('');
  assert.ok(bits.replaceAll('x', '').length > bits.length / 2, `the source is mostly undefined\n${about}`);
}

export function mapped(graph, options = {}) {
  return mapDatapath(graph, { ...DEFAULT_MAP, ...options }, silent);
}

/** The three kernels of the benchmark, and then the others, each with a width parameter `W`. */
export const KERNELS = [
  ...['caps', 'hash', 'sad'].map((name) => `dataflow/${name}.v`),
  ...readdirSync(resolve(ROOT, 'test/corpus/kernels')).map((file) => `kernels/${file}`),
].map((file) => {
  const path = resolve(ROOT, 'test/corpus', file);
  return { name: basename(file, '.v'), path, text: readFileSync(path, 'utf8') };
});

/** Runs the mapped cells themselves, and gives the outputs as `simulate` does. */
export function simulateCells({ netlist: { gates, flops, ports }, graph, pipeline }, vectors) {
  const values = new Uint8Array(gates.length);
  for (const { output, initial } of flops) values[output] = initial;
  const propagate = () => {
    gates.forEach(({ kind, inputs, table }, net) => {
      if (kind !== 'input' && kind !== 'flop')
        values[net] = (table >> inputs.reduce((row, input, i) => row | (values[input] << i), 0)) & 1;
    });
    const cleared = flops.filter(
      (flop) => flop.asynchronous && values[flop.reset] && values[flop.output] !== flop.resetsTo,
    );
    for (const { output, resetsTo } of cleared) values[output] = resetsTo;
    if (cleared.length > 0) propagate();
  };
  const tick = () => {
    const next = flops.map(({ output, data, enable, reset, resetsTo }) =>
      !values[enable] ? values[output] : values[reset] ? resetsTo : values[data],
    );
    flops.forEach(({ output }, i) => (values[output] = next[i]));
    propagate();
  };
  return vectors.map((inputs) => {
    graph.ports.forEach(({ name }, port) => {
      if (inputs.has(name))
        ports[port].nets.forEach((net, bit) => (values[net] = Number((inputs.get(name) >> BigInt(bit)) & 1n)));
    });
    propagate();
    for (let cycle = 1; cycle < (pipeline?.latency ?? 1); cycle++) tick();
    const row = ports
      .filter(({ direction }) => direction === 'output')
      .map(({ nets }) =>
        nets
          .map((net) => values[net])
          .reverse()
          .join(''),
      );
    tick();
    return row;
  });
}

/** The graph with each register that was stored inverted starting as all ones, as it then does. */
export function asPoweredUp(mapping) {
  const { graph } = mapping;
  const flipped = new Set(startingHigh(mapping));
  const initial = (register) => (1n << BigInt(graph.nodes[register.node].width)) - 1n;
  return {
    ...graph,
    registers: graph.registers.map((register) =>
      flipped.has(register) ? { ...register, initial: initial(register) } : register,
    ),
  };
}
