/** Names for the cells and nets of a synthesised design, from the signals of its source. */
import { append, minBy } from '../../base/collections';
import type { Span } from '../../base/source';
import { type Bit, bitName, isNet, type Signal } from '../rtl/words';
import { type Design, driversOf, operandsOf } from './design';

export interface NamedBit {
  signal: Signal;
  k: number;
}

export class Names {
  private readonly taken = new Set<string>();
  private readonly counts = new Map<string, number>();
  private readonly aliases = new Map<Bit, NamedBit[]>();
  /** By origin: the nearest signal that it drives, directly or through other operators. */
  private readonly served = new Map<number, Signal>();

  constructor(
    private readonly design: Design,
    private readonly text: string,
  ) {
    for (const port of design.ports)
      for (const name of [port.name, ...port.bits.map((_, k) => bitName(port, k))]) this.taken.add(name);
    for (const signal of design.signals)
      signal.bits.forEach((bit, k) => isNet(bit) && append(this.aliases, bit, { signal, k }));
    const drivers = driversOf(design);
    const reached = new Map([...this.aliases.keys()].map((bit) => [bit, this.ofBit(bit)!.signal]));
    design.registers.forEach(({ data, origin }, register) => {
      const signal = this.ofRegister(register)?.signal;
      if (signal && !reached.has(data)) reached.set(data, signal);
      if (signal) this.served.set(origin, signal);
    });
    for (const [bit, signal] of reached) {
      const { operator, k = 0 } = drivers.get(bit) ?? {};
      if (!operator) continue;
      if (!this.served.has(operator.origin)) this.served.set(operator.origin, signal);
      for (const operand of operandsOf(operator, k)) if (!reached.has(operand)) reached.set(operand, signal);
    }
  }

  /** The name that is highest in the hierarchy. */
  ofBit(bit: Bit): NamedBit | undefined {
    return minBy(this.aliases.get(bit) ?? [], ({ signal: { name, direction } }) =>
      direction ? 0 : name.split('.').length * 1000 + name.length,
    );
  }

  /** The variable that its process assigns, rather than a wire that carries it. */
  ofRegister(register: number): NamedBit | undefined {
    const { output, origin } = this.design.registers[register];
    const { span } = this.design.origins[origin];
    const aliases = this.aliases.get(output) ?? [];
    if (aliases.length < 2 || !span) return minBy(aliases, ({ signal }) => Number(signal.span !== undefined));
    const process = this.text.slice(span.start, span.end);
    return minBy(aliases, ({ signal }) => {
      const word = /([\w$]*)(\[\d+\])*$/.exec(signal.name)![1].replaceAll('$', '\\$');
      const isAssigned = new RegExp(`(?<![\\w$])${word}\\s*(\\[[^;]*\\])?\\s*<?=`).test(process);
      const distance = span.start - (signal.span?.start ?? span.start);
      return (isAssigned ? 0 : 1e12) + (distance < 0 ? 1e10 : distance);
    });
  }

  signalOf(origin: number): Signal | undefined {
    return this.served.get(origin);
  }

  /** The operator's own place, or else that of the signal which it serves. */
  spanOf(origin: number): Span | undefined {
    return this.design.origins.at(origin < 0 ? Infinity : origin)?.span ?? this.served.get(origin)?.span;
  }

  /** The gates of one signal are counted apart from all others, so an edit elsewhere leaves their names alone. */
  forGate(origin: number): string {
    const stem = withoutBrackets(this.served.get(origin)?.name ?? 'logic');
    const count = this.counts.get(stem) ?? 0;
    this.counts.set(stem, count + 1);
    return this.claim(`${stem}_g${count}`);
  }

  /** Cells and nets share one set of names. */
  claim(wanted: string): string {
    let name = wanted;
    for (let k = 1; this.taken.has(name); k++) name = `${wanted}_v${k}`;
    this.taken.add(name);
    return name;
  }
}

/** An index in the middle of a name would read as a bit of a bus. */
export function withoutBrackets(name: string): string {
  return name.replace(/\[(\d+)\]/g, '_$1');
}
