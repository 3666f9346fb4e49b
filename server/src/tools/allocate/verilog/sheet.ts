import { chunks, groupBy } from '../../../base/collections';
import { gateCell } from '../../../frontend/library/built-in';
import { writeModule, ZERO } from '../../../frontend/verilog/write';

type GateKind = 'and' | 'or' | 'xor' | 'not' | 'nand' | 'nor';

/** One way into a multiplexer. Without a select, it is always on. */
export interface Term {
  select?: string;
  data: string;
}

/** A module being written. Each method makes a one-bit net of the given name, and returns what to call it by. */
export abstract class Sheet {
  /** In the order of the port list: each name, and what is declared of it, such as `input [7:0]`. */
  readonly ports = new Map<string, string>();
  protected readonly nets = new Map<string, string>();
  private readonly lines: string[] = [];

  constructor(
    readonly name: string,
    private readonly remark: string[],
  ) {}

  abstract gate(kind: GateKind, name: string, ...inputs: string[]): string;
  abstract anyOf(name: string, terms: Term[]): string;
  abstract choose(name: string, select: string, ifSet: string, ifClear: string): string;
  /** Of two bits or three. */
  abstract add(sum: string, carry: string, ...inputs: string[]): void;
  abstract flipFlop(name: string, data: string, load?: string): string;

  input(name: string, range = ''): string {
    this.ports.set(name, `input${range}`);
    return name;
  }

  /** A net may be made an output before or after it is driven. */
  output(name: string, range = ''): string {
    this.ports.set(name, `output${range}`);
    return name;
  }

  wire(name: string, range = ''): string {
    if (!name.endsWith(']') && !this.nets.has(name)) this.nets.set(name, `wire${range}`);
    return name;
  }

  assign(name: string, expression: string): string {
    this.line(`assign ${this.wire(name)} = ${expression};`);
    return name;
  }

  line(text: string): void {
    this.lines.push(text);
  }

  heading(text: string): void {
    this.lines.push('', `// ${text}`);
  }

  instance(type: string, name: string, pins: [string, string][]): void {
    this.line(
      wrapped(
        `${type} ${name} (`,
        pins.map(([pin, net]) => `.${pin}(${net})`),
        ');',
      ),
    );
  }

  text(): string {
    const ports = [...this.ports].map(
      ([name, kind]) => `${kind}${this.nets.get(name) === 'reg' ? ' reg' : ''} ${name}`,
    );
    const inner = [...this.nets.keys()].filter((name) => !this.ports.has(name));
    const declarations = [...groupBy(inner, (name) => this.nets.get(name))].map(([kind, names]) =>
      wrapped(`${kind} `, names, ';'),
    );
    return writeModule({ comments: this.remark, name: this.name, ports, body: [...declarations, ...this.lines] });
  }
}

const COLUMNS = 110;

function wrapped(opening: string, items: string[], closing: string): string {
  const lines = [opening];
  items.forEach((item, k) => {
    if (k > 0 && lines[lines.length - 1].length + item.length > COLUMNS) lines.push('    ');
    lines[lines.length - 1] += k < items.length - 1 ? `${item}, ` : item;
  });
  return lines.map((line) => line.trimEnd()).join('\n') + closing;
}

/** Writes logic as expressions. */
export class ExpressionSheet extends Sheet {
  gate(kind: GateKind, name: string, ...inputs: string[]): string {
    if (kind === 'not') return this.assign(name, `~${inputs[0]}`);
    const joined = inputs.join(kind === 'xor' ? ' ^ ' : kind.endsWith('and') ? ' & ' : ' | ');
    return this.assign(name, kind.startsWith('n') ? `~(${joined})` : joined);
  }

  anyOf(name: string, terms: Term[]): string {
    return this.assign(
      name,
      terms.map(({ select, data }) => (select ? `${select} & ${data}` : data)).join('\n    | ') || ZERO,
    );
  }

  choose(name: string, select: string, ifSet: string, ifClear: string): string {
    return this.assign(name, `${select} ? ${ifSet} : ${ifClear}`);
  }

  add(sum: string, carry: string, ...inputs: string[]): void {
    this.line(`assign {${this.wire(carry)}, ${this.wire(sum)}} = ${inputs.join(' + ')};`);
  }

  flipFlop(name: string, data: string, load?: string): string {
    this.nets.set(name, 'reg');
    this.line(`always @(posedge ${this.input('clk')}) ${load ? `if (${load}) ` : ''}${name} <= ${data};`);
    return name;
  }
}

const WIDEST_GATE = 4;

/** Writes logic as instances of the built-in cells. */
export class CellSheet extends Sheet {
  gate(kind: GateKind, name: string, ...inputs: string[]): string {
    if (inputs.length > WIDEST_GATE) {
      const inner = kind === 'nand' ? 'and' : kind === 'nor' ? 'or' : kind;
      const groups = chunks(inputs, WIDEST_GATE).map((group, k) =>
        group.length > 1 ? this.gate(inner, `${plain(name)}_${inputs.length}_${k}`, ...group) : group[0],
      );
      return this.gate(kind, name, ...groups);
    }
    return this.cell(gateCell(kind, inputs.length).name, { Y: name }, 'ABCD', inputs);
  }

  anyOf(name: string, terms: Term[]): string {
    if (terms.length === 0) return this.assign(name, ZERO);
    const [{ select, data }] = terms;
    if (terms.length === 1) return select ? this.gate('and', name, select, data) : this.assign(name, data);
    const inverted = chunks(
      terms.toSorted((a, b) => Number(!a.select) - Number(!b.select)),
      2,
    ).map((pair, k) => {
      const inputs = pair.flatMap((term) => (term.select ? [term.select, term.data] : term.data));
      const net = `${plain(name)}_n${k}`;
      if (inputs.length > 2) return this.cell(inputs.length > 3 ? 'sw_aoi22' : 'sw_aoi21', { Y: net }, 'ABCD', inputs);
      return this.gate(pair.length > 1 ? 'nor' : 'nand', net, ...inputs);
    });
    return this.gate('nand', name, ...inverted);
  }

  choose(name: string, select: string, ifSet: string, ifClear: string): string {
    return this.cell('sw_mux2', { Y: name }, 'ABS', [ifClear, ifSet, select]);
  }

  add(sum: string, carry: string, ...inputs: string[]): void {
    this.cell(inputs.length > 2 ? 'sw_fa' : 'sw_ha', { S: sum, CO: carry }, ['A', 'B', 'CI'], inputs);
  }

  flipFlop(name: string, data: string, load?: string): string {
    const taken = load ? this.choose(`${plain(name)}_d`, load, data, name) : data;
    return this.cell('sw_dff', { Q: name }, ['D', 'CLK'], [taken, this.input('clk')]);
  }

  private cell(type: string, outputs: Record<string, string>, pins: ArrayLike<string>, inputs: string[]): string {
    const driven = Object.entries(outputs).map(([pin, net]): [string, string] => [pin, this.wire(net)]);
    this.instance(type, `${plain(driven[0][1])}_cell`, [
      ...inputs.map((net, k): [string, string] => [pins[k], net]),
      ...driven,
    ]);
    return driven[0][1];
  }
}

/** A bit of a bus as a name of its own. */
function plain(net: string): string {
  return net.replace(/\[(\d+)\]$/, '_$1');
}

export function rangeOf(width: number): string {
  return ` [${width - 1}:0]`;
}
