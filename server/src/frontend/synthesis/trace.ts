import { indices } from '../../base/collections';
import type { SourceMap, Span } from '../../base/source';
import { HIGH, LOW, type Netlist } from '../netlist';
import { bitName, ONE, ZERO } from '../rtl/words';
import type { Assembly } from './assemble';
import type { Design } from './design';

/** A netlist that was read from synthesis's text, with each of its places moved to the RTL that it came from. */
export function tracedBack(
  netlist: Netlist,
  design: Design,
  { cells, nets }: Assembly,
  sources: SourceMap,
  top: Span,
): Netlist {
  const spans = netlist.cellNames.map((name) => cells.get(name)?.span ?? top);
  const declared = new Map(design.ports.map(({ name, span = top }) => [name, span]));
  const ports = netlist.ports.map((port) => ({ ...port, span: declared.get(port.base) ?? top }));
  const netSpans = new Map(ports.map(({ net, span }) => [net, span]));
  spans.forEach((span, cell) => {
    netlist.types[netlist.cellTypes[cell]].pins.forEach(({ direction }, k) => {
      const net = netlist.pinNets[netlist.firstPins[cell] + k];
      if (direction !== 'input' && !netSpans.has(net)) netSpans.set(net, span);
    });
  });
  const byName = new Map([
    ...indices(netlist.netCount).map((net) => [netlist.netName(net), net] as const),
    ...ports.map(({ name, net }) => [name, net] as const),
  ]);
  return {
    ...netlist,
    sources,
    ports,
    scopes: [
      { ...netlist.scopes[0], span: top, ports: netlist.scopes[0].ports.map((port) => ({ ...port, span: undefined })) },
    ],
    cellSpans: Int32Array.from(spans.flatMap(({ start, end }) => [start, end, start, end])),
    pinSpans: netlist.pinSpans.map(() => -1),
    netSpan: (net) => netSpans.get(net) ?? top,
    bitsDeclaredAt: (offset) =>
      design.signals
        .filter(({ span }) => span?.start === offset)
        .flatMap((signal) =>
          signal.bits.flatMap((bit, k) => {
            const net = bit === ZERO ? LOW : bit === ONE ? HIGH : byName.get(nets.get(bit) ?? '');
            return net === undefined
              ? []
              : { name: bitName(signal, k).replace(/^.*\./, ''), direction: signal.direction, net };
          }),
        ),
  };
}
