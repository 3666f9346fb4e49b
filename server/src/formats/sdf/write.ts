import type { Database } from '../../db/database';
import type { Edge } from '../liberty/timing';
import type { NetlistNames } from '../netlist-names';
import { idOf, isPort, type Terminal } from '../sdc/constraints';
import { escapedName } from '../spef/write';

/** The least and the greatest of a figure, in ns. Nothing, where there is no such edge. */
export type Spread = [number, number] | undefined;

export interface CellDelays {
  instance: number;
  /** By the edge at the output. */
  paths: { from: string; fromEdge?: Edge; to: string; delays: Spread[] }[];
  checks: { kind: string; pin: string; edge: Edge; clockPin: string; clockEdge: Edge; value: Spread }[];
}

export interface DesignDelays {
  wires: { from: Terminal; to: Terminal; delays: Spread[] }[];
  cells: CellDelays[];
}

/** SDF 3.0, for simulating the netlist as built. */
export function writeSdf(db: Database, names: NetlistNames, { wires, cells }: DesignDelays): string {
  const pin = (name: string, edge?: Edge): string =>
    edge === undefined ? escapedName(name, true) : `(${edge ? 'negedge' : 'posedge'} ${escapedName(name, true)})`;
  const terminal = (at: Terminal): string => {
    if (isPort(at)) return escapedName(names.port(idOf(at)).text, names.port(idOf(at)).isBit);
    const { instance, name } = db.pins.get(idOf(at));
    return `${escapedName(names.instance(instance))}/${pin(name)}`;
  };
  // Simulators take the middle value unless told otherwise, so it is the late one.
  const values = (spreads: Spread[]): string =>
    spreads
      .map((spread) => (spread ? `(${[...spread, spread[1]].map((value) => value.toFixed(4)).join(':')})` : '()'))
      .join(' ');
  const block = (keyword: string, lines: string[], closing = ')'): string[] =>
    lines.length > 0 ? [`  (${keyword}`, ...lines.map((line) => `   ${line}`), `  ${closing}`] : [];
  const cell = (type: string, instance: string, delays: string[], checks: string[] = []): string[] =>
    delays.length + checks.length === 0
      ? []
      : [
          ` (CELL (CELLTYPE "${type}") (INSTANCE ${instance})`,
          ...block('DELAY (ABSOLUTE', delays, '))'),
          ...block('TIMINGCHECK', checks),
          ' )',
        ];
  const design = db.name.replace(/["\\]/g, '_');
  return [
    '(DELAYFILE',
    ` (SDFVERSION "3.0")\n (DESIGN "${design}")\n (PROGRAM "slicewright")\n (DIVIDER /)\n (TIMESCALE 1ns)`,
    ...cell(
      design,
      '',
      wires.map(({ from, to, delays }) => `(INTERCONNECT ${terminal(from)} ${terminal(to)} ${values(delays)})`),
    ),
    ...cells.flatMap(({ instance, paths, checks }) =>
      cell(
        db.instances.get(instance).macro.name,
        escapedName(names.instance(instance)),
        paths.map(({ from, fromEdge, to, delays }) => `(IOPATH ${pin(from, fromEdge)} ${pin(to)} ${values(delays)})`),
        checks.map(
          (one) =>
            `(${one.kind.toUpperCase()} ${pin(one.pin, one.edge)} ${pin(one.clockPin, one.clockEdge)} ${values([one.value])})`,
        ),
      ),
    ),
    ')\n',
  ].join('\n');
}
