import type { SourceRange } from '../../base/source';
import { didYouMean } from '../../base/wording';
import type { Database } from '../../db/database';
import { EARLY, EDGES, FALL, type Four, LATE, RISE, type TimingLibrary } from '../liberty/timing';
import type { Clock, Constraints } from './constraints';
import type { DesignObjects, ObjectKind, SdcObject } from './objects';
import { isNumber, numberOf, quoted, splitList, TclError } from './tcl/lists';

/** What the commands of one reading share. */
export interface Session {
  db: Database;
  library: TimingLibrary;
  constraints: Constraints;
  objects: DesignObjects;
  /** Of the script's figures, in ns, pF and kΩ. */
  units: { time: number; capacitance: number; resistance: number };
  /** Of the command that is running. */
  range(): SourceRange;
  /** Says that the command, or a part of it, has no effect. */
  ignore(message: string): void;
}

export interface SdcCommand {
  /** Options without a value, and those with one. */
  flags?: string;
  keys?: string;
  /** The least and the most other arguments. */
  count: [number, number];
  run(call: Call, session: Session): string | void;
}

/** One argument, and how it is written again once it is understood. */
export interface Argument {
  option?: string;
  text: string;
  written?: string;
}

/** The arguments of one SDC command. */
export class Call {
  readonly plain: Argument[] = [];
  readonly options: Argument[] = [];
  /** The clock that the command makes. */
  made?: Clock;
  /** One of its lists matched nothing, so the command constrains nothing. */
  isVoid = false;

  constructor(
    readonly name: string,
    words: string[],
    { flags = '', keys = '', count: [least, most] }: SdcCommand,
    private readonly session: Session,
  ) {
    const valued = keys.split(' ').map((key) => `-${key}`);
    const known = [...valued, ...flags.split(' ').map((flag) => `-${flag}`)];
    for (let at = 0; at < words.length; at++) {
      const word = words[at];
      if (/^[–—−]/.test(word)) throw new TclError(`'${word}' starts with a dash, where a hyphen is needed.`);
      if (!word.startsWith('-') || isNumber(word)) {
        this.plain.push({ text: word });
        continue;
      }
      // As in other tools, an option may be cut short.
      const fitting = known.includes(word) ? [word] : known.filter((one) => one.startsWith(word));
      if (fitting.length !== 1) throw new TclError(`${name} has no option ${word} here.${didYouMean(word, known)}`);
      const text = valued.includes(fitting[0]) ? words[++at] : '';
      if (text === undefined) throw new TclError(`${word} needs a value.`);
      this.options.push({ option: fitting[0].slice(1), text, written: valued.includes(fitting[0]) ? undefined : '' });
    }
    if (this.plain.length < least || this.plain.length > most)
      throw new TclError(`${name} has too ${this.plain.length < least ? 'few' : 'many'} arguments.`);
  }

  get(option: string): Argument | undefined {
    return this.options.findLast((one) => one.option === option);
  }

  has(option: string): boolean {
    return this.get(option) !== undefined;
  }

  needs(option: string): Argument {
    const argument = this.get(option);
    if (argument) return argument;
    throw new TclError(`${this.name} needs -${option}.`);
  }

  /** Whether one of a set of options holds: it is given, or none of them is. */
  holds(option: string, ...others: string[]): boolean {
    return this.has(option) || !others.some((other) => this.has(other));
  }

  /** In ns, pF or kΩ. They are written again in the library's units. */
  figures(argument: Argument, kind: keyof Session['units'], least = -Infinity): number[] {
    const { units, library } = this.session;
    const values = splitList(argument.text).map((word) => Number((numberOf(word) * units[kind]).toPrecision(12)));
    if (values.some((value) => value < least)) throw new TclError(`${argument.text} must not be negative.`);
    const unit = { time: library.timeUnit, capacitance: library.capacitanceUnit, resistance: 1 }[kind];
    argument.written = quoted(values.map((value) => Number((value / unit).toPrecision(12))).join(' '));
    return values;
  }

  figure(argument: Argument, kind: keyof Session['units'], least = -Infinity): number {
    numberOf(argument.text);
    return this.figures(argument, kind, least)[0];
  }

  objects(argument: Argument, ...kinds: ObjectKind[]): SdcObject[] {
    const objects = this.session.objects.resolve(argument.text, kinds);
    argument.written = this.session.objects.written(objects);
    this.isVoid ||= objects.length === 0;
    return objects;
  }

  clocks(argument: Argument): Clock[] {
    return this.objects(argument, 'clock').map(({ id }) => this.session.constraints.clocks[id]);
  }

  /** The places of a `Four` that -rise, -fall, -min, -max, -early and -late pick. */
  places(): number[] {
    const isLate = this.holds('max', 'min') && this.holds('late', 'early');
    const isEarly = this.holds('min', 'max') && this.holds('early', 'late');
    const edges = EDGES.filter((edge) =>
      edge === RISE ? this.holds('rise', 'fall') : edge === FALL && this.holds('fall', 'rise'),
    );
    return [...(isLate ? [LATE] : []), ...(isEarly ? [EARLY] : [])].flatMap((bound) =>
      edges.map((edge) => bound + edge),
    );
  }

  fill(figures: Four, value: number): void {
    for (const place of this.places()) figures[place] = value;
  }

  words(): string[] {
    const text = ({ text: own, written }: Argument): string => written ?? quoted(own);
    const options = this.options.flatMap((one) => [`-${one.option}`, text(one)]);
    return [this.name, ...options, ...this.plain.map(text)].filter(Boolean);
  }
}
