import { getOrMake } from '../base/collections';
import type { Severity } from '../base/diagnostics/codes/entry';
import type { Diagnostics } from '../base/diagnostics/diagnostic';
import type { Span } from '../base/source';
import { listed } from '../base/wording';
import { isSupplyName } from '../db/pin-names';
import {
  cellRange,
  HIGH,
  isSignal,
  localName,
  type Netlist,
  netNameIn,
  NO_NET,
  pinOf,
  pinRange,
  pinsOnNet,
  type ScopePort,
  typeOf,
} from '../frontend/netlist';
import type { Deviation } from '../regularity/deviation';
import { isInEndSlice, type Regularity } from '../regularity/regularity';

const IF_INFERRED = ', if the inferred pin directions are right';
const MOST_DRIVERS_TOLD = 8;

/** Reports undriven, unloaded and doubly driven nets, except those that follow from a deviation already reported. */
export function checkNetlist(
  netlist: Netlist,
  regularity: Regularity,
  deviations: Deviation[],
  diagnostics: Diagnostics,
): void {
  const faults = deviations.filter(({ standing }) => standing === 'fault');
  const check = new NetlistCheck(netlist, faults, diagnostics);
  check.nets();
  // A cell that has lost its reader to a missing cell, or that ends a chain, is no fault of its own.
  const lacking = faults.some(({ kind }) => kind === 'missing-cell');
  check.cells((cell) => lacking || isInEndSlice(regularity, cell));
  check.ports();
}

class NetlistCheck {
  private readonly drivers: Int32Array;
  private readonly loads: Int32Array;
  private readonly eitherWay: Uint8Array;
  private readonly fromOutside: Uint8Array;
  /** An output that a module offers and its parent leaves open, as the last slice's carry, is no slip. */
  private readonly offered: Uint8Array;
  private readonly explained: Set<number | undefined>;
  private readonly inputsOfScope = new Map<number, Map<number, ScopePort>>();

  constructor(
    private readonly netlist: Netlist,
    faults: Deviation[],
    private readonly diagnostics: Diagnostics,
  ) {
    const { pinNets, netCount } = netlist;
    [this.drivers, this.loads] = [new Int32Array(netCount), new Int32Array(netCount)];
    [this.eitherWay, this.offered] = [new Uint8Array(netCount), new Uint8Array(netCount)];
    this.fromOutside = new Uint8Array(netCount).fill(1, 0, HIGH + 1);
    for (let pin = 0; pin < pinNets.length; pin++) {
      if (pinNets[pin] === NO_NET) continue;
      const { direction } = pinOf(netlist, pin);
      if (direction === 'inout') this.eitherWay[pinNets[pin]] = 1;
      else (direction === 'output' ? this.drivers : this.loads)[pinNets[pin]]++;
    }
    for (const { net, direction } of netlist.ports)
      if (direction !== 'output') (direction === 'input' ? this.fromOutside : this.eitherWay)[net] = 1;
    for (const { ports } of netlist.scopes)
      for (const { nets, direction } of ports)
        if (direction === 'output') for (const net of nets) this.offered[net] = 1;
    this.explained = new Set(
      faults.flatMap(({ pin, wantedNet }) => [pin === undefined ? NO_NET : pinNets[pin], wantedNet]),
    );
  }

  nets(): void {
    for (let net = 0; net < this.netlist.netCount; net++) {
      const count = this.drivers[net] + this.fromOutside[net];
      if (count > 1) this.doublyDriven(net);
      else if (count === 0 && this.loads[net] > 0 && !this.eitherWay[net] && !this.explained.has(net))
        this.undriven(net);
    }
  }

  cells(mayIdle: (cell: number) => boolean): void {
    const { netlist, diagnostics } = this;
    const idle: { cell: number; output: number; severity: Severity }[] = [];
    for (let cell = 0; cell < netlist.cellCount; cell++) {
      const { pins, inferred } = typeOf(netlist, cell);
      let output = -1;
      let used = false;
      for (let k = 0, pin = netlist.firstPins[cell]; k < pins.length; k++, pin++) {
        const net = netlist.pinNets[pin];
        if (pins[k].direction === 'input') {
          if (net === NO_NET && !inferred && !diagnostics.isFull('netlist/undriven'))
            diagnostics.add('netlist/undriven', pinRange(netlist, pin), `Input ${this.subject(pin)} is not connected.`);
        } else if (net !== NO_NET) {
          output = pin;
          used ||= this.isRead(net);
        }
      }
      if (used || pins.every(({ direction }) => direction === 'input')) continue;
      const isSpare = output < 0 || pins.length === 1;
      idle.push({ cell, output, severity: isSpare || mayIdle(cell) ? 'information' : 'warning' });
    }
    // A line that all slices share speaks once, and must do so as a middle slice would.
    idle.sort((a, b) => Number(b.severity === 'warning') - Number(a.severity === 'warning'));
    for (const { cell, output, severity } of idle) {
      const message =
        output < 0
          ? `No output of ${localName(netlist, cell)} is connected.`
          : `Nothing reads ${this.netName(output)}${this.doubt(netlist.pinNets[output])}.`;
      diagnostics.add('netlist/unloaded', output < 0 ? cellRange(netlist, cell) : pinRange(netlist, output), message, {
        severity,
      });
    }
  }

  ports(): void {
    const { netlist, diagnostics } = this;
    for (const { name, net, direction, span } of netlist.ports) {
      if (pinsOnNet(netlist, net).length > 0 || this.explained.has(net) || !isSignal(net) || isSupplyName(name))
        continue;
      const range = netlist.sources.range(span);
      if (direction === 'output' && !this.fromOutside[net] && !this.eitherWay[net])
        diagnostics.add('netlist/undriven', range, `Nothing drives output ${name}.`);
      else if (direction === 'output')
        diagnostics.add('netlist/feed-through', range, `${name} is wired straight to ${netlist.netName(net)}.`);
      else if (direction === 'input' && !this.offered[net])
        diagnostics.add('netlist/unloaded', range, `Nothing reads input ${name}.`, { severity: 'information' });
    }
  }

  private isRead(net: number): boolean {
    return (
      this.loads[net] + this.offered[net] + this.eitherWay[net] > 0 || this.drivers[net] > 1 || this.explained.has(net)
    );
  }

  private doublyDriven(net: number): void {
    const { netlist } = this;
    const outputs = [...pinsOnNet(netlist, net)].filter((pin) => pinOf(netlist, pin).direction === 'output');
    if (isSignal(net) && outputs.every((pin) => pinOf(netlist, pin).threeState)) return;
    const outside = this.fromOutside[net]
      ? [isSignal(net) ? 'an input port' : (netlist.supplyNames[net === HIGH ? 'power' : 'ground'] ?? 'a constant')]
      : [];
    const names = listed([...outside, ...outputs.map((pin) => this.subject(pin))]);
    const guessed = outputs.some((pin) => typeOf(netlist, netlist.pinCells[pin]).inferred);
    for (const pin of outputs.slice(0, MOST_DRIVERS_TOLD)) {
      const message = `${this.netName(pin)} is driven by ${names}${guessed ? IF_INFERRED : ''}.`;
      this.diagnostics.add('netlist/multiple-drivers', pinRange(netlist, pin), message, {
        severity: guessed ? 'warning' : 'error',
      });
    }
  }

  private undriven(net: number): void {
    const { netlist, diagnostics } = this;
    if (diagnostics.isFull('netlist/undriven')) return;
    const [pin] = pinsOnNet(netlist, net);
    const entry = this.enteringPort(net, netlist.cellScopes[netlist.pinCells[pin]]);
    const range = entry ? netlist.sources.range(entry.span) : pinRange(netlist, pin);
    const subject = entry ? `input ${entry.port} of ${entry.path}` : this.netName(pin);
    diagnostics.add('netlist/undriven', range, `Nothing drives ${subject}${this.doubt(net)}.`);
  }

  /** The outermost module input through which a net reaches a scope. */
  private enteringPort(net: number, scope: number): { port: string; path: string; span: Span } | undefined {
    if (scope === 0) return undefined;
    const { ports, path, parent, span } = this.netlist.scopes[scope];
    const port = getOrMake(this.inputsOfScope, scope, () => {
      const inputs = ports.filter(({ direction }) => direction === 'input').reverse();
      return new Map(inputs.flatMap((input) => Array.from(input.nets, (one) => [one, input] as const)));
    }).get(net);
    return port && (this.enteringPort(net, parent) ?? { port: port.name, path, span: port.span ?? span });
  }

  /** That of the pin's net, as the cell's own module knows it. */
  private netName(pin: number): string {
    const { netlist } = this;
    return netNameIn(netlist, netlist.pinNets[pin], netlist.cellScopes[netlist.pinCells[pin]]);
  }

  private doubt(net: number): string {
    const { netlist } = this;
    return pinsOnNet(netlist, net).some((pin) => typeOf(netlist, netlist.pinCells[pin]).inferred) ? IF_INFERRED : '';
  }

  private subject(pin: number): string {
    const { netlist } = this;
    return `${localName(netlist, netlist.pinCells[pin])}.${pinOf(netlist, pin).name}`;
  }
}
