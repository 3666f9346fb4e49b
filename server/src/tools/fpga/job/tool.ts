import { sum } from '../../../base/collections';
import { attempt, Diagnostics } from '../../../base/diagnostics/diagnostic';
import { plural } from '../../../base/wording';
import type { Dataflow } from '../../../frontend/dataflow/dataflow';
import type { Hover, Lens } from '../../job/annotations';
import type { FpgaWishes } from '../../job/elaborated-dataflow';
import type { Project } from '../../job/project';
import { Stopwatch } from '../../job/stopwatch';
import type { Tool } from '../../job/tool';
import { inspectDataflows, loadDataflow } from '../../job/word-level';
import { blockCount, pinCount, startingHigh } from '../figures';
import { mapDatapath, type Mapping, TARGETS } from '../map';
import { DEFAULT_MAP, type MapOptions } from '../options';
import { writeIce40 } from '../write/ice40';
import { writeLuts } from '../write/luts';
import { hoversOf, nanoseconds } from './describe';
import { mapReport, mapSummary } from './report';
import { mapScene } from './scene';

/** Modules of up to about this many bits of logic are mapped on every keystroke, for their hovers. */
const MOST_LIVE_BITS = 4000;

function optionsOf({ settings }: Project): MapOptions {
  return { ...DEFAULT_MAP, ...settings.map, seed: settings.seed ?? DEFAULT_MAP.seed };
}

function wishesOf(project: Project): FpgaWishes {
  return { ram: TARGETS[optionsOf(project).target].device?.rams };
}

function isSmall({ nodes }: Dataflow): boolean {
  const bits = sum(nodes, ({ operator, width }) =>
    operator === 'multiply' ? width * width : operator === 'constant' ? 0 : width,
  );
  return bits <= MOST_LIVE_BITS;
}

export const tool: Tool = {
  async inspect(request, { host, progress }) {
    const { graphs, provisional, project, diagnostics, inputs } = await inspectDataflows(request, host, progress);
    const options = optionsOf(project);
    const lenses = graphs.map(({ name, source }): Lens => ({
      range: source,
      title: 'Map to FPGA',
      target: { tool: 'map', subject: name, overrides: { top: name } },
    }));
    const hovers: Hover[] = [];
    for (const first of graphs.filter(isSmall)) {
      const own = { ...request, overrides: { ...request.overrides, top: first.name } };
      const graph = provisional.has(first) ? (await loadDataflow(own, host, progress, wishesOf)).graph : first;
      const mapping = graph && attempt(new Diagnostics(), graph.source, () => mapDatapath(graph, options, progress));
      if (mapping) hovers.push(...hoversOf(mapping));
    }
    return { diagnostics, inputs, annotations: { lenses, hovers } };
  },

  async run(request, { host, progress }) {
    const stopwatch = new Stopwatch(host);
    const { graph, project, diagnostics, inputs } = await loadDataflow(request, host, progress, wishesOf);
    stopwatch.lap('read');
    const options = optionsOf(project);
    const mapping = graph && attempt(diagnostics, graph.source, () => mapDatapath(graph, options, progress));
    stopwatch.lap('map');
    if (!mapping) return { diagnostics, inputs };
    reportCaveats(mapping, options, diagnostics);
    const report = mapReport(mapping, options, stopwatch.seconds);
    return {
      diagnostics,
      inputs,
      report,
      product: {
        summary: mapSummary(report),
        scenes: () => [mapScene(mapping, report, options)],
        writers: { '.v': () => (mapping.target.device ? writeIce40 : writeLuts)(mapping) },
        hovers: () => hoversOf(mapping),
      },
    };
  },
};

/** What the user should know of a result before using it. */
function reportCaveats(mapping: Mapping, { maxDelay }: MapOptions, diagnostics: Diagnostics): void {
  const { graph, target, floor, cells, delay } = mapping;
  const { name, source } = graph;
  const { device } = target;
  const rams = blockCount(mapping, 'ram');
  if (device && rams > device.rams.spots.length) {
    const message = `${name} needs ${rams} RAM blocks, and the ${device.name} has ${device.rams.spots.length}, so its cells are written without places.`;
    diagnostics.add('fpga/too-large', source, message);
  } else if (device && !floor.isDevice) {
    const message = `The ${plural(cells.length, 'cell')} of ${name} do not fit the ${device.name} as columns, so they are written without places.`;
    diagnostics.add('fpga/too-large', source, message);
  }
  if (device && pinCount(mapping) > device.pins) {
    const message = `${name} has ${plural(pinCount(mapping), 'port bit')}, and the ${device.name} at most ${device.pins} pins, so it can only be part of a design.`;
    diagnostics.add('fpga/too-large', source, message);
  }
  if (maxDelay !== undefined && delay > maxDelay * 1000) {
    const message = `No cover of ${name} keeps within ${maxDelay} ns; the fastest takes ${nanoseconds(delay)} ns.`;
    diagnostics.add('fpga/too-slow', source, message);
  }
  for (const register of startingHigh(mapping)) {
    const message = `${register.name} is stored inverted, and reads as all ones until its first clock edge. Give it an initial value if that matters.`;
    diagnostics.add('fpga/starts-high', graph.nodes[register.node].source, message);
  }
}
