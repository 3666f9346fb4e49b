import { getOrMake } from '../../../base/collections';
import { identifier } from '../../../frontend/verilog/identifier';
import type { Datapath } from '../engine/datapath';
import { Controller } from './controller';
import { rangeOf, type Sheet } from './sheet';

export type SheetKind = new (name: string, remark: string[]) => Sheet;

/** The names of the ports that a datapath adds to those of its source. */
export type Handshake = Record<'clock' | 'reset' | 'start' | 'ready' | 'done', string>;

/** A name that none of the source's ports has. */
function freeName({ behaviour }: Datapath, wanted: string): string {
  const { ports, clock } = behaviour;
  let name = wanted;
  while (name === clock || ports.some((port) => port.name === name)) name += '_';
  return name;
}

export function handshakeOf(datapath: Datapath): Handshake {
  const [clock, reset, start, ready, done] = ['clk', 'reset', 'start', 'ready', 'done'].map((name) =>
    freeName(datapath, name),
  );
  return { clock: datapath.behaviour.clock ?? clock, reset, start, ready, done };
}

export function moduleName({ behaviour }: Datapath, part = 'datapath'): string {
  return `${behaviour.name}_${part}`;
}

/** The modules of a datapath while they are written, and what joins the slices to the rest. */
export class Frame {
  readonly top: Sheet;
  readonly slice: Sheet;
  readonly controller: Controller;
  /** Multipliers, shifters and comparisons' ends, by name. */
  readonly parts = new Map<string, Sheet>();
  /** What each port of the slice is connected to, by bit. */
  readonly pins = new Map<string, (bit: number) => string>();
  readonly width: number;
  readonly clock: string;

  constructor(
    readonly datapath: Datapath,
    private readonly kind: SheetKind,
    remark: string[],
  ) {
    this.width = datapath.behaviour.width;
    this.clock = identifier(handshakeOf(datapath).clock);
    this.top = this.sheet('datapath', ...remark);
    this.slice = this.sheet('slice', 'One bit of every unit and register, in the order of the floorplan.');
    this.controller = new Controller(
      this.sheet('controller', 'Counts the steps, and tells the slices what to do in each.'),
      datapath.options.steps,
    );
    this.pins.set('clk', () => this.clock);
  }

  /** A name for a net or an instance of the top module, where the source's ports have the first claim. */
  own(wanted: string): string {
    return freeName(this.datapath, wanted);
  }

  /** A control line, as the top module knows it. */
  control(steps: number[], inReset?: boolean): string {
    const line = this.controller.line(steps, inReset);
    return this.controller.sheet.ports.has(line) ? this.top.wire(this.own(line)) : line;
  }

  /** Gives the slice an input. */
  into(name: string, netOf: (bit: number) => string): string {
    this.pins.set(name, netOf);
    return this.slice.input(name);
  }

  /** An input of all slices that is high in these steps. */
  signal(name: string, steps: number[], inReset?: boolean): string {
    const net = this.control(steps, inReset);
    return this.into(name, () => net);
  }

  bus(name: string, width = this.width): string {
    return this.top.wire(this.own(name), rangeOf(width));
  }

  /** Gathers a net of all slices into a bus of the top module. */
  outOf(name: string): string {
    const bus = this.bus(this.slice.output(name));
    this.pins.set(name, (bit) => `${bus}[${bit}]`);
    return bus;
  }

  /** Passes a bit from each slice to the next. Returns the slice's two ports, and the net that leaves the last. */
  chain(name: string, first: string): { input: string; output: string; end: string } {
    const bus = this.top.wire(this.own(name), ` [${this.width}:1]`);
    this.pins.set(`${name}_out`, (bit) => `${bus}[${bit + 1}]`);
    return {
      input: this.into(`${name}_in`, (bit) => (bit > 0 ? `${bus}[${bit}]` : first)),
      output: this.slice.output(`${name}_out`),
      end: `${bus}[${this.width}]`,
    };
  }

  /** Puts an instance of a module of its own beside the slices. The module is written once. */
  beside(
    instance: string,
    part: string,
    remark: string,
    write: (sheet: Sheet) => void,
    nets: Record<string, string>,
  ): void {
    const sheet = getOrMake(this.parts, part, () => {
      const made = this.sheet(part, remark);
      write(made);
      return made;
    });
    this.top.instance(
      sheet.name,
      this.own(instance),
      [...sheet.ports.keys()].map((port) => [port, port === 'clk' ? this.clock : nets[port]]),
    );
  }

  private sheet(part: string, ...remark: string[]): Sheet {
    return new this.kind(identifier(moduleName(this.datapath, part)), remark);
  }
}
