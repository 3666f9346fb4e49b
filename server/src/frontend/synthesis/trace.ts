import { indices } from '../../base/collections';
import type { SourceMap, Span } from '../../base/source';
import { HIGH, LOW, type Netlist } from '../netlist';
import { bitName, type ModuleUse, ONE, ZERO } from '../rtl/words';
import type { Assembly } from './assemble';
import type { Design } from './design';
import { withoutBrackets } from './names';

/** A netlist that was read from synthesis's text, with each of its places moved to the RTL that it came from. */
export function tracedBack(
  netlist: Netlist,
  design: Design,
  { cells, nets }: Assembly,
  sources: SourceMap,
  top: Span,
  instances: ModuleUse[],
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
  const inner = instances.toSorted((a, b) => a.path.length - b.path.length);
  const byPath = new Map(inner.map(({ path }, k) => [path, k + 1]));
  // A gate's name has no brackets, so it may spell its path either way.
  for (const [path, scope] of [...byPath]) byPath.set(withoutBrackets(path), scope);
  const scopeOf = (name: string): number => {
    for (let dot = name.lastIndexOf('.'); dot > 0; dot = name.lastIndexOf('.', dot - 1))
      if (byPath.has(name.slice(0, dot))) return byPath.get(name.slice(0, dot))!;
    return 0;
  };
  const [outer] = netlist.scopes;
  const scopes = [
    { ...outer, span: top, ports: outer.ports.map((port) => ({ ...port, span: undefined })) },
    ...inner.map(({ path, module, span = top }) => ({ path, module, span, parent: scopeOf(path), ports: [] })),
  ];
  return {
    ...netlist,
    sources,
    ports,
    scopes,
    cellScopes: Int32Array.from(netlist.cellNames, scopeOf),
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
