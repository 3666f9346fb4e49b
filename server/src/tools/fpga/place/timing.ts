import { type Gate, type Netlist, storedNetsOf, SUPPLY } from '../netlist';
import { launchOf, type Target } from '../targets/target';
import type { Cell, Packing } from './cells';
import { busyControls } from './controls';

/** One step of a path: from a net to a gate that reads it, or to an end. */
export interface Arc {
  from: number;
  /** A net, or `END`. */
  to: number;
  /** The delay within the cells. */
  fixed: number;
  /** The cells at its two ends, if a wire of the general routing joins them. */
  source?: Cell;
  sink?: Cell;
  toPort: boolean;
}

const END = -1;

export interface Timing {
  /** The longest path in picoseconds; 0 if there is none. */
  delay: number;
  /** By net. A net that no timed path passes has -Infinity, or Infinity, in these. */
  arrival: Float64Array;
  required: Float64Array;
  /** By arc. */
  delays: Float64Array;
}

/** The delay from an input of a gate to its output. */
export function gateDelay(gate: Gate, input: Gate, { delays, device }: Target): number {
  if (gate.kind === 'product') return device!.multipliers!.delay;
  if (input.kind === 'carry') return gate.kind === 'carry' ? delays.carry : delays.outOfCarry;
  // A helper is part of the cell that reads it, and that cell's delay is counted on the way in.
  if (input.kind === 'helper') return 0;
  return gate.kind !== 'lut' ? delays.intoCarry : gate.chained ? delays.chainLut : delays.lut;
}

/** Every arc of a packed netlist, each after those that lead to it. */
export function arcsOf(netlist: Netlist, { cellOf, hard }: Packing, target: Target): Arc[] {
  const { gates } = netlist;
  const { delays } = target;
  const arcs: Arc[] = [];
  const add = (from: number, to: number, fixed: number, sink?: Cell, toPort = false): void => {
    if (from <= SUPPLY) return;
    const source = sink && cellOf[from];
    const port = toPort || (sink && !source) ? delays.port : 0;
    arcs.push({ from, to, fixed: fixed + port, source, sink: source && sink, toPort });
  };
  gates.forEach((gate, net) => {
    const cell = cellOf[net];
    for (const input of cell ? gate.inputs : []) {
      const { kind } = gates[input];
      const between = kind === 'carry' && cell!.z === 0 ? delays.carryBetweenTiles : 0;
      add(
        input,
        net,
        gateDelay(gate, gates[input], target) + between,
        kind === 'carry' || kind === 'helper' ? undefined : cell,
      );
    }
  });
  const globals = new Set(busyControls(netlist.flops).slice(1).flat());
  const detour = target.device?.globalDelay ?? 0;
  for (const { output, data, enable, reset, asynchronous } of netlist.flops) {
    const cell = cellOf[output];
    add(data, END, delays.setup, cellOf[data] === cell ? undefined : cell);
    for (const net of asynchronous ? [enable] : [enable, reset])
      add(net, END, delays.control + (globals.has(net) ? detour : 0), cell);
  }
  for (const cell of hard) for (const net of storedNetsOf(cell.hard!)) add(net, END, target.device!.rams.setup, cell);
  for (const { direction, nets } of netlist.ports)
    if (direction === 'output') for (const net of nets) add(net, END, target.cycle ? -delays.port : 0, undefined, true);
  return arcs;
}

/** Static timing at the cells' present places. Without `timesPorts`, only paths from register to register count. */
export function analyse({ gates }: Netlist, arcs: Arc[], target: Target, timesPorts: boolean): Timing {
  const arrival = new Float64Array(gates.length).fill(-Infinity);
  const required = new Float64Array(gates.length).fill(Infinity);
  const delays = new Float64Array(arcs.length);
  for (let net = 0; net < gates.length; net++) {
    const { kind } = gates[net];
    if (kind === 'flop' || kind === 'ram') arrival[net] = launchOf(kind === 'ram', target);
    else if (kind === 'input' && timesPorts) arrival[net] = 0;
  }
  let delay = 0;
  for (let i = 0; i < arcs.length; i++) {
    const { from, to, fixed, source, sink, toPort } = arcs[i];
    const wire = source && sink ? target.wire(Math.abs(source.x - sink.x), Math.abs(source.y - sink.y)) : 0;
    delays[i] = toPort && !timesPorts ? -Infinity : fixed + wire;
    if (to === END) delay = Math.max(delay, arrival[from] + delays[i]);
    else arrival[to] = Math.max(arrival[to], arrival[from] + delays[i]);
  }
  for (let i = arcs.length - 1; i >= 0; i--) {
    const { from, to } = arcs[i];
    required[from] = Math.min(required[from], (to === END ? delay : required[to]) - delays[i]);
  }
  return { delay, arrival, required, delays };
}

export function slackOf(arcs: Arc[], i: number, { delay, arrival, required, delays }: Timing): number {
  const { from, to } = arcs[i];
  return (to === END ? delay : required[to]) - delays[i] - arrival[from];
}

/** The arcs of the longest path, in order. */
export function criticalPath(arcs: Arc[], timing: Timing): Arc[] {
  const path: Arc[] = [];
  for (let i = arcs.length - 1; i >= 0; i--)
    if (arcs[i].to === (path.at(-1)?.from ?? END) && slackOf(arcs, i, timing) < 0.5) path.push(arcs[i]);
  return path.reverse();
}
