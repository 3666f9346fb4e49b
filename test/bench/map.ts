import { operatorCount } from '../../server/src/frontend/dataflow/dataflow';
import { areaOf } from '../../server/src/tools/fpga/figures';
import { writeIce40 } from '../../server/src/tools/fpga/write/ice40';
import { report } from '../support/tools';
import { peer, route } from '../tools/fpga/nextpnr';
import { longModule } from '../tools/fpga/random-verilog';
import { graphOf, KERNELS, mapped } from '../tools/fpga/support';
import { geometricMean, quantile, table } from './measure';

const change = (value, base) => `${value >= base ? '+' : ''}${Math.round(100 * (value / base - 1))}%`;
const nanoseconds = ({ delay }) => (delay / 1000).toFixed(1);

function milliseconds(graph, runs, options = {}) {
  const times = Array.from({ length: runs }, () => {
    const start = performance.now();
    mapped(graph, options);
    return performance.now() - start;
  });
  return quantile(times, 0.5);
}

/** Each goal beside synth_ice40, all routed by nextpnr. */
function besidePeer(cases, goals) {
  const row = table(
    'Logic cells / MHz',
    'synth_ice40',
    ...goals.map((goal) => `\`--goal ${goal}\``),
    'Our estimate, MHz',
  );
  const results = cases.map(({ name, text, W, graph }) => {
    const mappings = goals.map((goal) => mapped(graph, { goal }));
    const all = [peer(text, name, W), ...mappings.map((mapping) => route(writeIce40(mapping)))];
    const figures = all.map(({ cells, megahertz }) => `${cells} / ${Math.round(megahertz)}`);
    row(`${name}, ${W} bits`, ...figures, Math.round(1e6 / mappings[0].delay));
    return all;
  });
  const ratio = (column, figure) =>
    geometricMean(results.map((all) => all[column][figure] / all[0][figure])).toFixed(2);
  row(
    'Geometric mean',
    ...results[0].map((_, column) => `${ratio(column, 'cells')} / ${ratio(column, 'megahertz')}`),
    '',
  );
}

export async function mapping() {
  const cases = [];
  for (const kernel of KERNELS)
    for (const W of [8, 32]) cases.push({ ...kernel, W, graph: await graphOf(kernel.text, { W }) });
  const main = cases.slice(0, 6);
  besidePeer(main, ['delay', 'area']);
  besidePeer(cases.slice(6), ['delay']);

  for (const target of ['xc4000', 'ice40', 'garp']) {
    const unit = `${mapped(main[0].graph, { target }).target.unit.name}s`;
    const row = table(
      target,
      `Compound, ${unit}`,
      'One an operator',
      'Change',
      'Compound, ns',
      'One an operator',
      'Change',
    );
    for (const { name, W, graph } of main) {
      const [ours, single] = [true, false].map((compound) => mapped(graph, { target, compound }));
      row(
        `${name}, ${W} bits`,
        areaOf(ours),
        areaOf(single),
        change(areaOf(single), areaOf(ours)),
        nanoseconds(ours),
        nanoseconds(single),
        change(single.delay, ours.delay),
      );
    }
  }

  let row = table('Rearrangement, all kernels', 'Change in delay');
  for (const target of ['xc4000', 'ice40', 'garp']) {
    const ratios = cases.map(
      ({ graph }) => mapped(graph, { target }).delay / mapped(graph, { target, rearrange: false }).delay,
    );
    row(target, change(geometricMean(ratios), 1));
  }

  row = table('Mapping, ms', 'In a running process', 'First in a new process');
  for (const { name, path, W, graph } of main)
    row(
      `${name}, ${W} bits`,
      milliseconds(graph, 9),
      Math.round(1000 * report('map', path, '--set', `W=${W}`).seconds.map),
    );

  row = table('Operators', 'Cells', 'ice40, ms', 'µs an operator', 'xc4000, ms', 'µs an operator');
  for (const size of [100, 1000, 3000, 10_000]) {
    const graph = await graphOf(longModule(size));
    const times = ['ice40', 'xc4000'].map((target) => milliseconds(graph, size < 3000 ? 3 : 1, { target }));
    row(
      operatorCount(graph),
      mapped(graph).cells.length,
      ...times.flatMap((time) => [time, Math.round((1000 * time) / size)]),
    );
  }
}
