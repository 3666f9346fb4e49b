import { append, minBy } from '../base/collections';
import { type Labels, sourceStage } from './labels';
import { departure, isComplete, oddCells, type Template } from './template';

/** A wrong bit of a port is the likelier slip, so of two equal explanations the one at the port wins. */
const AT_A_PORT = 0.9;
const MOST_PAIRS = 8;
const MOST_MOVES = 400;
const MOST_UPHILL = 12;

/**
 * Where two bits are swapped the wave carries the swap onward, and the slices then disagree far from the fault.
 * This exchanges two slices' labels stage by stage, as Kernighan and Lin would, and keeps what disagrees least.
 * Returns whether any label changed.
 */
export function unswap(labels: Labels, datapath: number, templates: Map<number, Template>): boolean {
  const { stages, firstSlice, sliceCount } = labels.datapaths[datapath];
  const { pinNets } = labels.graph.netlist;
  const readers = new Map<number, { stage: number; offset: number }[]>();
  const pairs = new Map<string, { slices: [number, number]; stages: Set<number> }>();
  for (const stage of stages) {
    const template = templates.get(stage)!;
    for (const { kind, source, offset } of template)
      if (kind === 'data') append(readers, sourceStage(source), { stage, offset });
    for (const [slice, cell] of oddCells(labels, stage, template)) {
      const { unmet, strayPins } = departure(labels, cell, stage, slice, template);
      for (const { kind, source, offset } of unmet) {
        const nets =
          kind === 'output'
            ? pinNets.subarray(labels.graph.netlist.firstPins[cell], labels.graph.netlist.firstPins[cell + 1])
            : strayPins.map((pin) => pinNets[pin]);
        const [sources, indexes] =
          kind === 'output' ? [labels.netSinks, labels.sinkIndexes] : [labels.netSources, labels.netIndexes];
        const net = kind === 'control' ? undefined : nets.find((one) => one >= 0 && sources[one] === source);
        if (net === undefined || indexes[net] - offset === slice) continue;
        for (const shift of new Set([0, offset])) {
          const slices = [slice + shift, indexes[net] - offset + shift].sort((a, b) => a - b) as [number, number];
          // A rotation's wrap points past the end.
          if (slices[0] < firstSlice || slices[1] >= firstSlice + sliceCount) continue;
          const pair = pairs.get(slices.join()) ?? { slices, stages: new Set() };
          pairs.set(slices.join(), pair);
          pair.stages.add(stage).add(sourceStage(source));
        }
      }
    }
  }
  const vague = stages.filter((stage) => !isComplete(labels, stage, templates.get(stage)!));
  if (pairs.size > MOST_PAIRS + sliceCount / 4 || (pairs.size > 2 && vague.length > stages.length / 4)) return false;

  const costAt = (stage: number, slice: number): number => {
    const cell = labels.stages[stage].cells.get(slice);
    if (cell === undefined) return 0;
    const { unmet } = departure(labels, cell, stage, slice, templates.get(stage)!);
    return unmet.reduce((cost, { kind, source }) => cost + (kind === 'data' && source < 0 ? AT_A_PORT : 1), 0);
  };
  let changed = false;
  for (const { slices, stages: start } of pairs.values()) {
    const exchange = (stage: number): void => {
      const cells = slices.map((slice) => labels.stages[stage].cells.get(slice));
      for (const cell of cells) if (cell !== undefined) labels.unlabel(cell);
      cells.forEach((cell, k) => cell !== undefined && labels.label(cell, stage, slices[1 - k]));
    };
    const costAround = (stage: number): number => {
      const places = new Map<string, number>();
      for (const reader of [{ stage, offset: 0 }, ...(readers.get(stage) ?? [])]) {
        for (const slice of slices)
          places.set(`${reader.stage} ${slice - reader.offset}`, costAt(reader.stage, slice - reader.offset));
      }
      return [...places.values()].reduce((a, b) => a + b);
    };
    const change = (stage: number): number => {
      const before = costAround(stage);
      exchange(stage);
      const after = costAround(stage);
      exchange(stage);
      return after - before;
    };

    // The best run of moves may start on either side of a disagreement, so each is tried.
    for (const first of [...start].filter((stage) => templates.has(stage)).slice(0, 6)) {
      const changes = new Map([[first, change(first)]]);
      const moved: number[] = [];
      let total = 0;
      let best = { total: -1e-6, moves: 0 };
      while (changes.size > 0 && moved.length < MOST_MOVES && total < best.total + MOST_UPHILL) {
        const [stage, by] = minBy(changes, ([, value]) => value)!;
        changes.delete(stage);
        exchange(stage);
        moved.push(stage);
        total += by;
        if (total < best.total) best = { total: total - 1e-6, moves: moved.length };
        const sources = templates
          .get(stage)!
          .flatMap(({ kind, source }) => (kind === 'data' ? [sourceStage(source)] : []));
        for (const next of [...sources, ...(readers.get(stage) ?? []).map((reader) => reader.stage)]) {
          if (templates.has(next) && !moved.includes(next)) changes.set(next, change(next));
        }
      }
      moved.slice(best.moves).forEach(exchange);
      changed ||= best.moves > 0;
    }
  }
  return changed;
}
