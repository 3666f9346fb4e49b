import type { Deviation } from '../model/deviation';
import type { Diagnostics } from '../model/diagnostic';
import {
  cellRange,
  isSignal,
  localName,
  type Netlist,
  netNameIn,
  NO_NET,
  pinOf,
  pinRange,
  pinsOfCell,
  pinsOnNet,
  typeOf,
} from '../model/netlist';
import { isSupplyName } from '../model/pin-names';
import type { Severity } from '../model/codes/entry';
import { isInEndSlice, type Regularity } from '../model/regularity';
import type { Span } from '../model/source';
import { listed } from '../model/wording';

const IF_INFERRED = ', if the inferred pin directions are right';

/** Reports undriven, unloaded and doubly driven nets, except those that follow from a deviation already reported. */
export function checkNetlist(
  netlist: Netlist,
  regularity: Regularity,
  deviations: Deviation[],
  diagnostics: Diagnostics,
): void {
  const { pinNets, pinCells, netCount, cellCount, sources } = netlist;
  const drivers = new Int32Array(netCount);
  const loads = new Int32Array(netCount);
  const eitherWay = new Uint8Array(netCount);
  for (let pin = 0; pin < pinNets.length; pin++) {
    if (pinNets[pin] === NO_NET) continue;
    const { direction } = pinOf(netlist, pin);
    if (direction === 'inout') eitherWay[pinNets[pin]] = 1;
    else (direction === 'output' ? drivers : loads)[pinNets[pin]]++;
  }
  const fromOutside = new Uint8Array(netCount).fill(1, 0, 2);
  for (const { net, direction } of netlist.ports) {
    if (direction === 'input') fromOutside[net] = 1;
    else if (direction === 'inout') eitherWay[net] = 1;
  }
  // An output that a module offers and its parent leaves open, as the last slice's carry, is no slip.
  const offered = new Uint8Array(netCount);
  for (const { ports } of netlist.scopes)
    for (const { nets, direction } of ports) if (direction === 'output') for (const net of nets) offered[net] = 1;
  const faults = deviations.filter(({ standing }) => standing === 'fault');
  const explained = new Set(
    faults.flatMap(({ pin, wantedNet }) => [pin === undefined ? NO_NET : pinNets[pin], wantedNet]),
  );
  const lacking = faults.some(({ kind }) => kind === 'missing-cell');

  const name = (net: number, pin: number): string => netNameIn(netlist, net, netlist.cellScopes[pinCells[pin]]);
  const doubt = (net: number): string =>
    pinsOnNet(netlist, net).some((pin) => typeOf(netlist, pinCells[pin]).inferred) ? IF_INFERRED : '';
  const subject = (pin: number): string => `${localName(netlist, pinCells[pin])}.${pinOf(netlist, pin).name}`;

  for (let net = 0; net < netCount; net++) {
    const count = drivers[net] + fromOutside[net];
    if (count > 1) {
      const outputs = [...pinsOnNet(netlist, net)].filter((pin) => pinOf(netlist, pin).direction === 'output');
      if (outputs.every((pin) => pinOf(netlist, pin).threeState)) continue;
      const names = listed([
        ...(fromOutside[net] ? [isSignal(net) ? 'an input port' : 'a constant'] : []),
        ...outputs.map(subject),
      ]);
      const guessed = outputs.some((pin) => typeOf(netlist, pinCells[pin]).inferred);
      for (const pin of outputs.slice(0, 8)) {
        const message = `${name(net, pin)} is driven by ${names}${guessed ? IF_INFERRED : ''}.`;
        diagnostics.add('netlist/multiple-drivers', pinRange(netlist, pin), message, {
          severity: guessed ? 'warning' : 'error',
        });
      }
    } else if (count === 0 && loads[net] > 0 && !eitherWay[net] && !explained.has(net)) {
      const [pin] = pinsOnNet(netlist, net);
      const entry = enteringPort(netlist, net, netlist.cellScopes[pinCells[pin]]);
      if (entry)
        diagnostics.add(
          'netlist/undriven',
          sources.range(entry.span),
          `Nothing drives input ${entry.port} of ${entry.path}${doubt(net)}.`,
        );
      else
        diagnostics.add('netlist/undriven', pinRange(netlist, pin), `Nothing drives ${name(net, pin)}${doubt(net)}.`);
    }
  }

  const idle: { cell: number; output: number; severity: Severity }[] = [];
  for (let cell = 0; cell < cellCount; cell++) {
    const { pins, inferred } = typeOf(netlist, cell);
    let output = -1;
    let used = false;
    for (let k = 0, pin = netlist.firstPins[cell]; k < pins.length; k++, pin++) {
      const net = pinNets[pin];
      if (pins[k].direction === 'input') {
        if (net === NO_NET && !inferred)
          diagnostics.add('netlist/undriven', pinRange(netlist, pin), `Input ${subject(pin)} is not connected.`);
      } else if (net !== NO_NET) {
        output = pin;
        used ||= loads[net] > 0 || offered[net] > 0 || eitherWay[net] > 0 || drivers[net] > 1 || explained.has(net);
      }
    }
    if (used || pins.every(({ direction }) => direction === 'input')) continue;
    // No new fault: a cell that lost its reader to a missing cell, the end of a chain, a spare with its outputs open.
    const severity =
      lacking || isInEndSlice(regularity, cell) || output < 0 || pinsOfCell(netlist, cell).length === 1
        ? 'information'
        : 'warning';
    idle.push({ cell, output, severity });
  }
  // A line that all slices share speaks once, and must do so as a middle slice would.
  for (const { cell, output, severity } of idle.sort(
    (a, b) => Number(b.severity === 'warning') - Number(a.severity === 'warning'),
  )) {
    if (output < 0)
      diagnostics.add(
        'netlist/unloaded',
        cellRange(netlist, cell),
        `No output of ${localName(netlist, cell)} is connected.`,
        { severity },
      );
    else
      diagnostics.add(
        'netlist/unloaded',
        pinRange(netlist, output),
        `Nothing reads ${name(pinNets[output], output)}${doubt(pinNets[output])}.`,
        { severity },
      );
  }

  for (const { name: port, net, direction, span } of netlist.ports) {
    if (isSupplyName(port) || pinsOnNet(netlist, net).length > 0 || explained.has(net)) continue;
    if (direction === 'output' && !fromOutside[net] && !eitherWay[net]) {
      diagnostics.add('netlist/undriven', sources.range(span), `Nothing drives output ${port}.`);
    } else if (direction === 'output' && isSignal(net)) {
      diagnostics.add(
        'netlist/feed-through',
        sources.range(span),
        `${port} is wired straight to ${netlist.netName(net)}.`,
      );
    } else if (direction === 'input' && !offered[net]) {
      diagnostics.add('netlist/unloaded', sources.range(span), `Nothing reads input ${port}.`, {
        severity: 'information',
      });
    }
  }
}

/** The outermost module input through which a net reaches a scope. */
function enteringPort(
  netlist: Netlist,
  net: number,
  inner: number,
): { port: string; path: string; span: Span } | undefined {
  if (inner === 0) return undefined;
  const { ports, path, parent, span } = netlist.scopes[inner];
  const port = ports.find(({ nets, direction }) => direction === 'input' && nets.includes(net));
  return port && (enteringPort(netlist, net, parent) ?? { port: port.name, path, span: port.span ?? span });
}
