import assert from 'node:assert/strict';
import { resolve } from 'node:path';
import { loadDataflow } from '../../server/src/jobs/dataflow';
import { Simulation } from '../../server/src/model/dataflow-evaluate';
import { Random } from '../../server/src/model/random';
import { hostWith, NOWHERE } from '../support/host';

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
