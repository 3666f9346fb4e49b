import { getOrMake } from '../../base/collections';
import type { Direction } from '../../db/technology';
import { readNumber } from './number';
import { PlainReader } from './plain-run';
import { Mistake, Scanner } from './scanner';
import { readExpression, readName, readRange } from './stream-expression';
import {
  type Connection,
  type Declaration,
  GATES,
  type Instance,
  type Item,
  type Name,
  NET_TYPES,
  type Parameter,
  type PlainRun,
  type PortSlot,
  type Range,
  SWITCHES,
} from './syntax';

const DIRECTIONS = new Set(['input', 'output', 'inout']);
const STRENGTH = /^((supply|strong|pull|weak|highz)[01]|small|medium|large)$/;
const WITHOUT_EFFECT = new Set(['specparam', 'timeunit', 'timeprecision']);

/** Reads the statements that netlists are made of: ports, nets, parameters, assigns and instances. Throws a `Mistake` at any other. */
export class ItemReader {
  readonly items: Item[] = [];
  /** Set by whoever reads a statement in this reader's place, so that no run of instances reaches across it. */
  interrupted = false;
  /** One string for each cell and pin name, however often it is written. */
  private readonly interned = new Map<string, string>();
  private plain?: PlainReader;
  private emptyRun?: PlainRun;

  constructor(private readonly scanner: Scanner) {}

  /** Reads a module's `#(...)`, if it has one. */
  parameterList(): void {
    const { scanner } = this;
    if (!scanner.take('#')) return;
    scanner.expect('(');
    this.parameters();
    scanner.expect(')');
  }

  /** Reads a module's list of ports, if it has one, and the semicolon after it. */
  portList(ports: PortSlot[]): void {
    const { scanner } = this;
    if (scanner.take('(') && !scanner.take(')')) {
      let kind: Partial<Declaration> | undefined;
      do {
        const { start, end } = scanner;
        if (this.atDirection() || (kind && (this.atNetType() || scanner.is('[') || scanner.is('signed'))))
          kind = this.declarationKind(kind?.direction);
        if (scanner.is(',') || scanner.is(')')) ports.push({ name: '', start, end });
        else if (kind) ports.push(this.declare(kind));
        else if (scanner.is('.')) {
          const { port = '', value } = this.connection();
          ports.push({ name: port, value, start, end: scanner.previousEnd });
        } else {
          const value = readExpression(scanner);
          const name = value.kind === 'name' ? value.name : '';
          ports.push(name ? { name, start, end } : { name, value, start, end: value.end });
        }
      } while (scanner.take(','));
      scanner.expect(')');
    }
    scanner.expect(';');
  }

  item(): void {
    const { scanner } = this;
    if (scanner.is('specify')) return this.skipPast('endspecify');
    if (scanner.token === 'word' && WITHOUT_EFFECT.has(scanner.value)) return this.skipPast(';');
    if (this.atDirection() || this.atNetType()) {
      const kind = this.declarationKind();
      do this.declare(kind);
      while (scanner.take(','));
    } else if (scanner.take('assign')) this.assignments('assign');
    else if (this.atParameter()) this.parameters();
    else if (scanner.take('defparam')) this.assignments('defparam');
    else if (this.takePlainInstance()) return;
    else if (!scanner.is(';')) this.instances();
    scanner.expect(';');
  }

  private skipPast(word: string): void {
    const { scanner } = this;
    while (!scanner.atEnd() && !scanner.is('endmodule') && !scanner.is(word)) scanner.advance();
    scanner.expect(word);
  }

  private atDirection(): boolean {
    return this.scanner.token === 'word' && DIRECTIONS.has(this.scanner.value);
  }

  private atNetType(): boolean {
    const { scanner } = this;
    return (
      scanner.token === 'word' &&
      (NET_TYPES.has(scanner.value) || scanner.value === 'reg' || this.atNewKeyword('logic'))
    );
  }

  /** Before SystemVerilog these words were free as names, and old netlists use them. */
  private atNewKeyword(word: 'logic' | 'var'): boolean {
    const { scanner } = this;
    if (!scanner.is(word)) return false;
    const next = new Scanner(scanner.text, scanner.base, scanner.end);
    return next.atName() || next.is('[');
  }

  private declarationKind(inherited?: Direction): Partial<Declaration> {
    const { scanner } = this;
    const direction = this.atDirection() ? (this.takeWord() as Direction) : inherited;
    const isVariable = this.atNewKeyword('var') && scanner.take('var');
    const netType = this.atNetType() ? this.takeWord() : isVariable ? 'logic' : undefined;
    if (netType === 'wire' && this.atNewKeyword('logic')) scanner.advance();
    this.skipStrength();
    while (scanner.take('scalared') || scanner.take('vectored'));
    const signed = scanner.take('signed') || (scanner.take('unsigned') ? false : undefined);
    const range = readRange(scanner);
    const innerRanges = this.ranges(false);
    this.skipDelay();
    return { direction, netType, signed, range, innerRanges };
  }

  private ranges(mayBeSizes: boolean): Range[] | undefined {
    let ranges: Range[] | undefined;
    while (this.scanner.is('[')) (ranges ??= []).push(readRange(this.scanner, mayBeSizes)!);
    return ranges;
  }

  private takeWord(): string {
    const { value } = this.scanner;
    this.scanner.advance();
    return this.intern(value);
  }

  private declare({ direction, netType, signed, range, innerRanges }: Partial<Declaration>): Name {
    const { scanner, items } = this;
    const declared = readName(scanner, "a net's name");
    const { name, start, end } = declared;
    // The rarer fields are added only where they are used, since a netlist has as many of these as it has cells.
    const declaration: Declaration = { kind: 'declaration', name, start, end, direction, netType, range };
    if (signed !== undefined) declaration.signed = signed;
    if (innerRanges) Object.assign(declaration, { dataType: 'packed array', innerRanges });
    if (scanner.is('[')) declaration.dimensions = this.ranges(true);
    items.push(declaration);
    if (scanner.take('=')) {
      const value = readExpression(scanner);
      items.push({ kind: 'assign', target: { kind: 'name', ...declared }, value, start, end: scanner.previousEnd });
    }
    return declared;
  }

  atParameter(): boolean {
    return this.scanner.is('parameter') || this.scanner.is('localparam');
  }

  /** Those with no type. */
  private parameters(): void {
    const { scanner } = this;
    let kind: Pick<Parameter, 'local' | 'signed' | 'range'> = { local: false };
    do {
      if (this.atParameter())
        kind = {
          local: this.takeWord() === 'localparam',
          signed: scanner.take('signed') || undefined,
          range: readRange(scanner),
        };
      const name = readName(scanner, "a parameter's name");
      scanner.expect('=');
      this.items.push({ kind: 'parameter', ...name, ...kind, value: readExpression(scanner) });
    } while (scanner.take(','));
  }

  private assignments(kind: 'assign' | 'defparam'): void {
    const { scanner } = this;
    this.skipStrength();
    this.skipDelay();
    do {
      const target = readExpression(scanner);
      scanner.expect('=');
      const value = readExpression(scanner);
      this.items.push({ kind, target, value, start: target.start, end: scanner.previousEnd });
    } while (scanner.take(','));
  }

  private skipStrength(): void {
    const { scanner } = this;
    if (!scanner.is('(')) return;
    const next = new Scanner(scanner.text, scanner.base, scanner.end);
    // A charge's size stands alone, and so is no first terminal of a gate.
    const isSize = !/\d$/.test(next.value);
    if (next.token !== 'word' || !STRENGTH.test(next.value)) return;
    next.advance();
    if (!isSize || next.is(')')) this.skipBrackets();
  }

  private skipDelay(): void {
    const { scanner } = this;
    if (!scanner.take('#')) return;
    if (scanner.is('(')) this.skipBrackets();
    else if (scanner.token === 'number') scanner.advance();
    else readName(scanner, 'a delay');
  }

  private skipBrackets(): void {
    const { scanner } = this;
    let depth = 0;
    do {
      if (scanner.atEnd() || scanner.is(';')) throw scanner.expected("')'");
      depth += Number(scanner.is('(')) - Number(scanner.is(')'));
      scanner.advance();
    } while (depth > 0);
  }

  private takePlainInstance(): boolean {
    const { scanner, items } = this;
    if (!scanner.atName() || GATES.has(scanner.value) || SWITCHES.has(scanner.value)) return false;
    this.plain ??= new PlainReader(scanner.text, scanner.base, (start) => {
      const reader = new ItemReader(new Scanner(scanner.text, scanner.base, start));
      reader.instances();
      return reader.items[0] as Instance;
    });
    const last = items.at(-1);
    const run = last?.kind === 'plain' && !this.interrupted ? last : (this.emptyRun ??= this.plain.newRun());
    const end = this.plain.read(scanner.start, run);
    if (end < 0) return false;
    if (run !== last) {
      run.start = scanner.start;
      items.push(run);
      this.emptyRun = undefined;
    }
    this.interrupted = false;
    scanner.seek(end);
    return true;
  }

  private instances(): void {
    const { scanner } = this;
    const primitive = scanner.token === 'word' && (GATES.has(scanner.value) || SWITCHES.has(scanner.value));
    if (!scanner.atName())
      throw new Mistake(scanner.expected('a declaration or an instance').message, scanner.start, scanner.end);
    const type = readName(scanner, 'a cell');
    type.name = this.intern(type.name);
    let parameters: Connection[] | undefined;
    if (primitive) this.skipStrength();
    if (primitive) this.skipDelay();
    else if (scanner.take('#')) parameters = scanner.is('(') ? this.connections() : [this.loneValue()];
    let { start } = type;
    for (;;) {
      // Only elaboration can tell a user-defined primitive, which needs no name, from a module.
      const name = scanner.is('(') ? '' : readName(scanner, "the instance's name").name;
      const array = readRange(scanner, true);
      const connections = this.connections();
      const end = scanner.previousEnd;
      this.items.push({ kind: 'instance', type, name, primitive, array, parameters, connections, start, end });
      if (!scanner.take(',')) return;
      start = scanner.start;
    }
  }

  /** That of `adder #8 u (...)`, as old netlists have it. */
  private loneValue(): Connection {
    const { token, value: text, start, end } = this.scanner;
    if (token !== 'number') return { value: { kind: 'name', ...readName(this.scanner, "'(' or a value") }, start, end };
    this.scanner.advance();
    return { value: readNumber(text, start, end), start, end };
  }

  private connections(): Connection[] {
    const { scanner } = this;
    scanner.expect('(');
    if (scanner.take(')')) return [];
    const connections: Connection[] = [];
    do connections.push(this.connection());
    while (scanner.take(','));
    if (!scanner.take(')')) throw scanner.expected("',' or ')'");
    // A copy has no spare capacity, which halves the memory of a large netlist.
    return connections.slice();
  }

  private connection(): Connection {
    const { scanner } = this;
    const start = scanner.is(')') ? scanner.previousEnd : scanner.start;
    if (!scanner.take('.')) {
      const value = scanner.is(',') || scanner.is(')') ? undefined : readExpression(scanner);
      return { port: undefined, value, start, end: value ? scanner.previousEnd : start };
    }
    if (scanner.take('*')) return { port: '*', value: undefined, start, end: scanner.previousEnd };
    const name = readName(scanner, "a pin's name");
    const port = this.intern(name.name);
    if (!scanner.take('(')) return { port, value: { kind: 'name', ...name }, start, end: name.end };
    const value = scanner.is(')') ? undefined : readExpression(scanner);
    scanner.expect(')');
    return { port, value, start, end: scanner.previousEnd };
  }

  private intern(name: string): string {
    return getOrMake(this.interned, name, () => name);
  }
}
