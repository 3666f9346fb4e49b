/** Reads a netlist's cells into the graph of its RTL, and lists the signals that must be equal for the two to be. */
import { getOrMake } from '../../base/collections';
import type { Span } from '../../base/source';
import { HIGH, LOW, type Netlist, NO_NET, pinOf, pinsOnNet, typeOf } from '../netlist';
import { type Bit, bitName, FLOATING } from '../rtl/words';
import { type Aig, FALSE, inputLiteral, type Literal, type Logic, not, TRUE } from './aig';
import type { CellRecord } from './assemble';
import type { Cells, Pin, StorageCell } from './cells';
import { type Design, REGISTER_SLOTS, slotOf } from './design';

export interface Obligation {
  name: string;
  span?: Span;
  built: Literal;
  wanted: Literal;
}

/** What a storage cell does, by its pins. */
type Behaviour = Record<(typeof REGISTER_SLOTS)[number], Literal> & { isLatch: boolean };

export function obligationsOf(
  design: Design,
  reference: Logic,
  netlist: Netlist,
  records: Map<string, CellRecord>,
  cells: Cells,
): Obligation[] {
  const { aig, outputs } = reference;
  const reader = new NetlistReader(netlist, aig, cells);
  const sources = new Map(design.sources.map((bit, index) => [bit, inputLiteral(index)]));
  const portNets = new Map(netlist.ports.map(({ name, net }) => [name, net]));
  const portNet = (port: Design['ports'][number], k: number): number =>
    portNets.get(port.bits.length > 1 ? bitName(port, k) : port.name) ?? NO_NET;
  const bound = netlist.cellNames.flatMap((name, cell) => {
    const record = records.get(name);
    return record?.bound ? [{ name, cell, span: record.span, ...record.bound }] : [];
  });
  const obligations: Obligation[] = [];
  const know = (name: string, net: number, bit: Bit, isInverted = false): void => {
    if (!sources.has(bit)) return;
    const wanted = sources.get(bit)! ^ Number(isInverted);
    // Two sources on one net would be a short.
    obligations.push({ name, built: getOrMake(reader.values, net, () => wanted), wanted });
  };
  for (const port of design.ports)
    if (port.direction !== 'output') port.bits.forEach((bit, k) => know(port.name, portNet(port, k), bit));
  for (const { name, cell, role, index, isInverted } of bound) {
    reader.opaque.add(cell);
    const output = reader.storageOf(cell)?.output;
    if (role === 'register' && output)
      know(name, reader.netAt(cell, output.name), design.registers[index].output, isInverted !== output.isInverted);
    for (const [port, bits] of role === 'kept' ? design.kept[index].outputs : [])
      bits.forEach((bit, k) => know(name, reader.netAt(cell, port, k), bit));
  }

  let slot = 0;
  for (const port of design.ports.filter(({ direction }) => direction !== 'input'))
    port.bits.forEach((bit, k) => {
      const wanted = outputs[slot++];
      if (bit !== FLOATING || port.direction !== 'inout')
        obligations.push({
          name: bitName(port, k),
          span: port.span,
          built: reader.literalOf(portNet(port, k)),
          wanted,
        });
    });
  const keptCells = new Map(bound.flatMap((one) => (one.role === 'kept' ? [[one.index, one] as const] : [])));
  design.kept.forEach(({ type, inputs }, index) => {
    const { name = type, cell, span } = keptCells.get(index) ?? {};
    obligations.push({ name, built: Number(cell !== undefined && typeOf(netlist, cell).name === type), wanted: TRUE });
    for (const [port, bits] of inputs)
      for (const k of bits.keys())
        obligations.push({
          name,
          span,
          built: cell === undefined ? FALSE : reader.literalOf(reader.netAt(cell, port, k)),
          wanted: outputs[slot++],
        });
  });
  for (const { name, cell, span, index, isInverted } of bound.filter(({ role }) => role === 'register')) {
    const { isLatch, output } = design.registers[index];
    const built = reader.behaviourOf(cell, isLatch);
    obligations.push({ name, built: Number(built?.isLatch === isLatch), wanted: TRUE });
    if (!built) continue;
    const [clear, preset] = isInverted ? [built.preset, built.clear] : [built.clear, built.preset];
    const data = aig.mux(built.enable, built.data ^ Number(isInverted), sources.get(output)!);
    for (const [key, literal] of [
      ['data', data],
      ['clock', built.clock],
      ['clear', clear],
      ['preset', preset],
    ] as const)
      obligations.push({ name, span, built: literal, wanted: outputs[slotOf(design, index, key)] });
  }
  for (const net of reader.unknown)
    obligations.push({ name: net === NO_NET ? 'an open pin' : netlist.netName(net), built: FALSE, wanted: TRUE });
  return obligations;
}

class NetlistReader {
  readonly values = new Map<number, Literal>([
    [LOW, FALSE],
    [HIGH, TRUE],
  ]);
  /** The cells whose outputs are not worked out from their inputs. */
  readonly opaque = new Set<number>();
  /** Nets that are read, and that neither a source nor one plain gate drives. */
  readonly unknown = new Set<number>();

  constructor(
    private readonly netlist: Netlist,
    private readonly aig: Aig,
    private readonly cells: Cells,
  ) {}

  netAt(cell: number, port: string, k = 0): number {
    const { netlist } = this;
    const pin = typeOf(netlist, cell).ports.find(({ name }) => name === port)?.pins[k];
    return pin === undefined ? NO_NET : netlist.pinNets[netlist.firstPins[cell] + pin];
  }

  storageOf(cell: number): StorageCell | undefined {
    return this.cells.storage.find(({ name }) => name === typeOf(this.netlist, cell).name);
  }

  literalOf(root: number): Literal {
    const { netlist, values } = this;
    const entered = new Set<number>();
    for (const path = [root]; path.length > 0;) {
      const net = path.at(-1)!;
      const pin = values.has(net) ? undefined : this.driverOf(net);
      const cell = netlist.pinCells[pin ?? -1];
      const logic = pin === undefined || this.opaque.has(cell) ? undefined : typeOf(netlist, cell).logic;
      const inputs = logic?.inputs.map((port) => this.netAt(cell, port)) ?? [];
      const missing = inputs.filter((input) => !values.has(input));
      if (missing.length > 0 && entered.size < entered.add(net).size) {
        path.push(...missing);
        continue;
      }
      path.pop();
      if (values.has(net)) continue;
      if (logic && missing.length === 0)
        values.set(
          net,
          this.gate(
            logic.tables.get(pinOf(netlist, pin!).name)!,
            inputs.map((input) => values.get(input)!),
          ),
        );
      else {
        this.unknown.add(net);
        values.set(net, FALSE);
      }
    }
    return values.get(root)!;
  }

  /** Looks through a clock gate. A latch behind a master on the other phase of its clock is a flip-flop. */
  behaviourOf(cell: number, isMeantAsLatch: boolean): Behaviour | undefined {
    const storage = this.storageOf(cell);
    if (!storage) return undefined;
    const at = (pin: Pin | undefined): Literal =>
      pin ? this.literalOf(this.netAt(cell, pin.name)) ^ Number(pin.isInverted) : FALSE;
    const behind = ({ name }: Pin): number => this.netlist.pinCells[this.driverOf(this.netAt(cell, name)) ?? -1] ?? -1;
    const [gate, { clockGate }] = [behind(storage.clock), this.cells];
    const isGated =
      gate >= 0 &&
      typeOf(this.netlist, gate).name === clockGate?.name &&
      !storage.clock.isInverted &&
      !this.values.has(this.netAt(cell, storage.clock.name));
    const [clock, enable] = isGated
      ? [clockGate.clock, clockGate.enable].map((port) => this.literalOf(this.netAt(gate, port)))
      : [at(storage.clock), TRUE];
    const own = { isLatch: storage.isLatch, clock, enable, clear: at(storage.clear), preset: at(storage.preset) };
    if (!storage.isLatch || isMeantAsLatch)
      return isGated && isMeantAsLatch ? undefined : { ...own, data: at(storage.data) };
    const first = behind(storage.data);
    const master =
      first >= 0 && !storage.data.isInverted && this.storageOf(first)?.output.isInverted === false
        ? this.behaviourOf(first, true)
        : undefined;
    const isPair =
      master?.isLatch && master.clock === not(clock) && master.clear + master.preset + own.clear + own.preset === FALSE;
    return isPair ? { ...own, isLatch: false, data: master.data } : undefined;
  }

  private driverOf(net: number): number | undefined {
    const { netlist } = this;
    const drivers =
      net === NO_NET ? [] : pinsOnNet(netlist, net).filter((pin) => pinOf(netlist, pin).direction !== 'input');
    return drivers.length === 1 ? drivers[0] : undefined;
  }

  private gate(table: bigint, inputs: Literal[]): Literal {
    if (inputs.length === 0) return Number(table & 1n);
    const half = 1n << BigInt(inputs.length - 1);
    const [high, low] = [table >> half, table & ((1n << half) - 1n)].map((part) =>
      this.gate(part, inputs.slice(0, -1)),
    );
    return this.aig.mux(inputs.at(-1)!, high, low);
  }
}
