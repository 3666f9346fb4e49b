// The Liberty model of a generated layout, from the delays that its design declares.
import { Refusal } from '../../../base/diagnostics/diagnostic';
import { area } from '../../../base/geometry';
import { measuresOf, regionOf } from '../../../base/region';
import type { SourceRange } from '../../../base/source';
import { didYouMean } from '../../../base/wording';
import { type BlockModel, writeBlockModel } from '../../../formats/liberty/write-model';
import { areasOn } from './abstract';
import { busesOf, type Circuit, netOf } from './circuit';

/** The most that a path may take, in picoseconds: with no load, and for each picofarad more. */
export interface Delay {
  from: string;
  to: string;
  delay: number;
  slew: number;
  perPicofarad: number;
  source: SourceRange;
}

/** The points of the tables, in nanoseconds and picofarads. */
const SLEWS = [0.01, 1.5];
const LOADS = [0.001, 0.1];
/** In picofarads, and on the high side: for a square micron of gate, and a micron of a wire's edge. */
const GATE_CAPACITANCE = 0.012;
const EDGE_CAPACITANCE = 0.00005;
/** How much of a slow input's slew is added to the delay, and how many times slower than its delay a load makes an edge. */
const SLEW_SHARE = 0.5;
const SLEW_PER_DELAY = 1.6;

export function timingModelOf(circuit: Circuit, delays: Delay[]): string {
  const { name, ports, box, unitsPerMicron, extraction } = circuit;
  const model: BlockModel = { slews: SLEWS, loads: LOADS, ports: new Map(), arcs: new Map() };
  ports.forEach((port, id) => {
    if (port.supply || port.direction === 'output') return;
    const edge =
      measuresOf(regionOf(extraction.pieces.filter(({ net }) => net === netOf(port)))).perimeter / unitsPerMicron;
    const capacitance = GATE_CAPACITANCE * areasOn(circuit, netOf(port)).gate + EDGE_CAPACITANCE * edge;
    model.ports.set(id, { capacitance, maxSlew: SLEWS[1], isClock: false });
  });
  const buses = busesOf(ports);
  for (const { from, to, delay, slew, perPicofarad, source } of delays) {
    const bitsOf = (wanted: string): number[] => {
      const bits = buses.find((bus) => bus.name === wanted)?.bits ?? ports.filter((port) => port.name === wanted);
      const hint = didYouMean(
        wanted,
        buses.map((bus) => bus.name),
      );
      if (bits.length === 0) throw new Refusal('rsg/wrong-value', `${name} has no port ${wanted}.${hint}`, source);
      return bits.map((bit) => ports.indexOf(bit));
    };
    const table = (value: (input: number, load: number) => number): number[] =>
      SLEWS.flatMap((input) => LOADS.map((load) => value(input, load)));
    const tables = (times: number[], slews: number[]): Map<string, number[]> =>
      new Map([
        ['cell_rise', times],
        ['cell_fall', times],
        ['rise_transition', slews],
        ['fall_transition', slews],
      ]);
    const latest = tables(
      table((input, load) => SLEW_SHARE * input + (delay + perPicofarad * load) / 1000),
      table((_, load) => (slew + SLEW_PER_DELAY * perPicofarad * load) / 1000),
    );
    // An output may start to change at once, and a timer takes the least of all arcs for hold.
    const earliest = tables(
      table(() => 0),
      table(() => SLEWS[0]),
    );
    for (const start of bitsOf(from))
      for (const end of bitsOf(to))
        for (const type of ['non_unate', 'positive_unate', 'negative_unate'])
          model.arcs.set(`${start} ${end} ${type}`, {
            from: start,
            to: end,
            type,
            tables: type === 'non_unate' ? latest : earliest,
          });
  }
  const declarations = buses.map((bus) => ({
    ...bus,
    bits: bus.bits.map((bit) => ({ ...bit, id: ports.indexOf(bit) })),
  }));
  return writeBlockModel({ name, area: area(box) / unitsPerMicron ** 2, declarations }, model);
}
