import type { CellType } from '../../db/cell-type';
import { forEachPlain, HEAD, PIN } from '../verilog/plain-run';
import type { Instance, PlainRun } from '../verilog/syntax';
import type { NetlistBuilder } from './builder';
import type { Environment, Net } from './environment';

export interface PlainContext {
  builder: NetlistBuilder;
  /** The library cell of this name, unless a module has a say in it. */
  cellNamed(name: string): CellType | undefined;
  /** Whether the name is new to its module. */
  claimName(name: string): boolean;
  /** Takes an instance that needs more than a look-up, or has a fault to report. */
  otherwise(instance: Instance): void;
}

const NOT_A_PIN = -1;

/** Adds the instances of a run that connect declared bits to one-bit pins of library cells, looking each name up once. */
export function addPlainCells(run: PlainRun, environment: Environment, context: PlainContext): void {
  const { symbols } = run;
  const { data } = run.records;
  const { builder } = context;
  const cells = new Map<number, { type: CellType; pins: Map<number, number> } | undefined>();
  const nets: (Net | undefined)[] =
    run.names.length > symbols.length / 8 ? new Array<undefined>(symbols.length).fill(undefined) : [];
  const resolved: number[] = [];
  builder.expectConnections(Math.ceil(run.records.length / PIN.size));
  const span = { start: 0, end: 0 };
  const spanOf = (start: number, end: number): typeof span => {
    span.start = start;
    span.end = end;
    return span;
  };

  const bitAt = (at: number): number => {
    const symbol = data[at + PIN.net];
    if (!nets[symbol]) {
      const found = environment.find(symbols[symbol]);
      if (found?.kind !== 'net') return -1;
      nets[symbol] = found;
    }
    const { firstBit, dimensions } = nets[symbol];
    const index = data[at + PIN.index];
    if (dimensions.length !== Number(index >= 0)) return -1;
    if (index < 0) return firstBit;
    const { left, right } = dimensions[0];
    return index < Math.min(left, right) || index > Math.max(left, right) ? -1 : firstBit + Math.abs(index - right);
  };

  forEachPlain(run, (head, name) => {
    const symbol = data[head + HEAD.type];
    if (!cells.has(symbol)) {
      const type = context.cellNamed(symbols[symbol]);
      cells.set(symbol, type && { type, pins: new Map() });
    }
    const cell = cells.get(symbol);
    const count = data[head + HEAD.count];
    let sound = cell !== undefined;
    for (let k = 0, at = head + HEAD.size; cell && sound && k < count; k++, at += PIN.size) {
      let pin = cell.pins.get(data[at + PIN.port]);
      if (pin === undefined) {
        const port = cell.type.ports.find((one) => one.name === symbols[data[at + PIN.port]]);
        cell.pins.set(data[at + PIN.port], (pin = port?.pins.length === 1 ? port.pins[0] : NOT_A_PIN));
      }
      for (let earlier = 0; earlier < k; earlier++) if (resolved[2 * earlier] === pin) pin = NOT_A_PIN;
      resolved[2 * k] = pin;
      resolved[2 * k + 1] = bitAt(at);
      sound = pin !== NOT_A_PIN && resolved[2 * k + 1] >= 0;
    }
    const start = data[head + HEAD.start];
    if (!cell || !sound || !context.claimName(name)) return context.otherwise(run.instanceAt(start));
    const typeName = { start, end: data[head + HEAD.typeEnd] };
    const index = builder.addCell(
      environment.prefix + name,
      cell.type,
      environment.scope,
      typeName,
      spanOf(start, data[head + HEAD.end]),
    );
    for (let k = 0, at = head + HEAD.size; k < count; k++, at += PIN.size) {
      builder.connect(index, resolved[2 * k], resolved[2 * k + 1], spanOf(data[at + PIN.start], data[at + PIN.end]));
    }
  });
}
