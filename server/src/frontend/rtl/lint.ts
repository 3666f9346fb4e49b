/** The faults of RTL that Yosys would pass over, or settle in silence. */
import { append, DisjointSets, groupBy, minBy, tally } from '../../base/collections';
import type { Diagnostics } from '../../base/diagnostics/diagnostic';
import type { Span } from '../../base/source';
import { listed } from '../../base/wording';
import type { CellLibrary } from '../../db/cell-type';
import type { Elaboration } from './elaborate';
import type { RtlSource } from './source';
import {
  type Bit,
  bitName,
  FLOATING,
  inputsOf,
  isNet,
  outputsOf,
  type Signal,
  type WordCell,
  type Words,
  ZERO,
} from './words';

interface Driver {
  title: string;
  span?: Span;
  /** Three-state drivers may share a net. */
  mayShare: boolean;
  cell?: WordCell;
}

export function lintRtl(
  { written, optimised }: Elaboration,
  source: RtlSource,
  library: Pick<CellLibrary, 'find'>,
  diagnostics: Diagnostics,
): void {
  checkDrivers(written, source, library, diagnostics);
  checkStorage(optimised, source, diagnostics);
  for (const { name, direction, bits, span } of optimised.ports)
    if (direction === 'output' && span && bits.includes(FLOATING))
      diagnostics.add(
        'rtl/warning',
        source.range(span),
        `${name} is always z, and will be driven low. Make it an inout to leave it open.`,
      );
}

function checkDrivers(
  words: Words,
  source: RtlSource,
  library: Pick<CellLibrary, 'find'>,
  diagnostics: Diagnostics,
): void {
  const nets = new DisjointSets(words.bitLimit);
  const assignments = words.cells.flatMap(({ type, ports }) => (type === '$_BUF_' ? [[ports.A[0], ports.Y[0]]] : []));
  for (const [from, to] of assignments) if (isNet(from) && isNet(to)) nets.union(from, to);
  const drivers = new Map<number, Driver[]>();
  const drive = (bit: Bit, driver: Driver): unknown => isNet(bit) && append(drivers, nets.find(bit), driver);
  for (const [from, to] of assignments) if (!isNet(from)) drive(to, { title: 'a constant', mayShare: from < ZERO });
  for (const { name, bits, direction, span } of words.ports)
    for (const bit of direction === 'output' ? [] : bits)
      drive(bit, { title: `the ${direction} ${name}`, span, mayShare: direction === 'inout' });
  for (const { bits, initial } of words.signals)
    for (const bit of initial ? bits : []) drive(bit, { title: '', mayShare: true });
  for (const cell of words.cells.filter(({ type }) => type !== '$_BUF_')) {
    const { type, name, span } = cell;
    const pins = library.find(type)?.pins;
    const mayShare =
      type === '$tribuf' || (pins?.some(({ threeState, direction }) => threeState || direction === 'inout') ?? false);
    const title = pins ? name : span ? `line ${source.range(span).line}` : 'a process';
    for (const bit of outputsOf(cell)) drive(bit, { title, span, mayShare, cell });
  }

  // What reaches no port is dropped, and its faults with it, as those of a loop counter that two blocks share.
  const live = new Set<number>();
  const read = (bits: Bit[]): void => bits.forEach((bit) => isNet(bit) && live.add(nets.find(bit)));
  const seen = new Set(words.cells.filter(({ type }) => type.startsWith('$memwr')));
  for (const { bits, direction } of words.ports) if (direction !== 'input') read(bits);
  for (const cell of seen) read(inputsOf(cell));
  for (const net of live)
    for (const { cell } of drivers.get(net) ?? []) if (cell && seen.size < seen.add(cell).size) read(inputsOf(cell));

  const faulty = new Set([...live].filter((net) => (drivers.get(net)?.length ?? 0) !== 1));
  const assigned = new Set(assignments.map(([, to]) => to));
  const names = groupBy(
    words.signals.flatMap((signal) =>
      signal.bits.flatMap((bit, k) => (isNet(bit) && faulty.has(nets.find(bit)) ? { signal, k, bit } : [])),
    ),
    ({ bit }) => nets.find(bit),
  );
  const undriven = new Map<Signal, number[]>();
  const told = new Set<Signal>();
  const writes = new Map<Bit, number>();
  for (const bit of words.cells.flatMap(outputsOf)) tally(writes, bit);
  for (const [net, bits] of names) {
    const all = drivers.get(net) ?? [];
    const firm = all.filter(({ title }) => title);
    if (all.length === 0) {
      const { signal, k } = minBy(bits, ({ bit }) => Number(assigned.has(bit)))!;
      append(undriven, signal, k);
    } else if (firm.length > 1 && !firm.every(({ mayShare }) => mayShare)) {
      const { signal, k } = minBy(bits, ({ bit }) => -(writes.get(bit) ?? 0))!;
      if (!signal.span || told.size === told.add(signal).size) continue;
      const related = firm.flatMap(({ span }) => (span ? { range: source.range(span), message: 'One driver' } : []));
      const message = `${bitName(signal, k)} is driven by ${listed(firm.map(({ title }) => title))}.`;
      diagnostics.add('netlist/multiple-drivers', source.range(signal.span), message, { related });
    }
  }
  for (const [signal, bits] of undriven) {
    const subject = bits.length === signal.bits.length ? signal.name : listed(bits.map((k) => bitName(signal, k)));
    if (signal.span)
      diagnostics.add(
        'netlist/undriven',
        source.range(signal.span),
        `Nothing drives ${subject}, so it may be given any value.`,
      );
  }
}

function checkStorage({ cells, signals }: Words, source: RtlSource, diagnostics: Diagnostics): void {
  const names = new Map(signals.flatMap((signal) => signal.bits.map((bit) => [bit, signal])));
  // A multiplexer that can give a constant is taken for a reset.
  const resets = new Set(
    cells.flatMap(({ type, ports: { A, B, Y } }) =>
      type === '$mux' ? Y.filter((_, k) => !isNet(A[k]) || !isNet(B[k])) : [],
    ),
  );
  const unreset = new Set<Bit>();
  for (const { type, ports, span } of cells.filter((cell) => cell.type.startsWith('$') && cell.outputs.includes('Q'))) {
    ports.Q.forEach((bit, k) => !ports.ARST && !resets.has(ports.D?.[k]) && unreset.add(bit));
    if (!type.includes('latch') || !span || source.text.startsWith('always_latch', span.start)) continue;
    const message = `${names.get(ports.Q[0])?.name ?? 'A variable'} is not assigned on every path through this block, so it becomes a latch. Write always_latch if that is meant.`;
    diagnostics.add('rtl/latch', source.range({ start: span.start, end: span.start + 'always'.length }), message);
  }
  for (const { name, bits, initial, span } of signals) {
    if (!span || !/[01]/.test(initial ?? '') || !bits.some((bit) => unreset.has(bit))) continue;
    const message = `${name.replace(/\[\d+\]$/, '')} has an initial value, but on a chip it starts unknown. Give it a reset.`;
    diagnostics.add('rtl/initial-value', source.range(span), message);
  }
}
