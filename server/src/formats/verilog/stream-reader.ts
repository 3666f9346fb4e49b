import type { Direction } from '../../model/technology';
import { PlainReader } from './plain-run';
import { Mistake, Scanner } from './scanner';
import { readExpression, readName, readRange } from './stream-expression';
import {
  type Connection,
  type Declaration,
  GATES,
  type Instance,
  type Module,
  type Name,
  NET_TYPES,
  type PlainRun,
  SWITCHES,
} from './syntax';

const DIRECTIONS = new Set(['input', 'output', 'inout']);
const BEYOND_STRUCTURE = new Set(
  `parameter localparam defparam generate genvar for if case begin function task initial always always_comb always_ff
   always_latch integer real time event typedef enum struct int import`.split(/\s+/),
);
const STRENGTH = /^(supply|strong|pull|weak|highz)[01]$/;

/**
 * Reads a purely structural module in one pass, with the scanner on its `module` keyword; a million cells are too
 * many for a syntax tree. Returns nothing if the module turns out to need the full grammar.
 */
export function streamModule(scanner: Scanner, mistakes: Mistake[]): Module | undefined {
  return new StreamReader(scanner, mistakes).read();
}

class StreamReader {
  private readonly module: Module = {
    name: '',
    start: 0,
    end: 0,
    ports: [],
    items: [],
    damaged: false,
    implicitNets: true,
  };
  /** One string for each cell and pin name, however often it is written. */
  private readonly interned = new Map<string, string>();
  private plain?: PlainReader;
  private emptyRun?: PlainRun;

  constructor(
    private readonly scanner: Scanner,
    private readonly mistakes: Mistake[],
  ) {}

  /** Reads one instance again, in full. */
  private static instanceAt({ text, base }: Scanner, start: number): Instance {
    const reader = new StreamReader(new Scanner(text, base, start), []);
    reader.instances();
    return reader.module.items[0] as Instance;
  }

  private takePlainInstance(): boolean {
    const { scanner, module } = this;
    if (!scanner.atName() || GATES.has(scanner.value) || SWITCHES.has(scanner.value)) return false;
    this.plain ??= new PlainReader(scanner.text, scanner.base, (start) => StreamReader.instanceAt(scanner, start));
    const last = module.items.at(-1);
    const run = last?.kind === 'plain' ? last : (this.emptyRun ??= this.plain.newRun());
    const end = this.plain.read(scanner.start, run);
    if (end < 0) return false;
    if (run !== last) {
      module.items.push(run);
      this.emptyRun = undefined;
    }
    scanner.seek(end);
    return true;
  }

  read(): Module | undefined {
    const { scanner, module } = this;
    scanner.advance();
    this.statement(() => Object.assign(module, readName(scanner, "the module's name")));
    if (scanner.is('#') || scanner.is('import')) return undefined;
    if (!module.damaged) this.statement(this.header);
    while (!scanner.take('endmodule')) {
      if (scanner.atEnd() || scanner.is('module')) {
        this.mistakes.push(new Mistake(`Module ${module.name} has no endmodule.`, module.start, module.end));
        module.damaged = true;
        break;
      }
      if (scanner.token === 'word' && BEYOND_STRUCTURE.has(scanner.value)) return undefined;
      this.statement(this.item);
    }
    return module;
  }

  private statement(read: () => void): void {
    const { scanner } = this;
    try {
      read();
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      this.mistakes.push(error);
      this.module.damaged = true;
      while (!scanner.atEnd() && !scanner.is('endmodule') && !scanner.is('module') && !scanner.take(';'))
        scanner.advance();
    }
  }

  private readonly header = (): void => {
    const { scanner, module } = this;
    if (scanner.take('(') && !scanner.take(')')) {
      let kind: Partial<Declaration> | undefined;
      do {
        const { start, end } = scanner;
        if (this.atDirection()) kind = this.declarationKind();
        if (scanner.is(',') || scanner.is(')')) module.ports.push({ name: '', start, end });
        else if (kind) module.ports.push(this.declare(kind));
        else if (scanner.is('.')) {
          const { port = '', value } = this.connection();
          module.ports.push({ name: port, value, start, end: scanner.previousEnd });
        } else {
          const value = readExpression(scanner);
          const name = value.kind === 'name' ? value.name : '';
          module.ports.push(name ? { name, start, end } : { name, value, start, end: value.end });
        }
      } while (scanner.take(','));
      scanner.expect(')');
    }
    scanner.expect(';');
  };

  private readonly item = (): void => {
    const { scanner, module } = this;
    if (scanner.take(';')) return;
    if (scanner.take('specify')) {
      while (!scanner.atEnd() && !scanner.is('endmodule') && !scanner.take('endspecify')) scanner.advance();
      return;
    }
    if (this.atDirection() || this.atNetType()) {
      const kind = this.declarationKind();
      do this.declare(kind);
      while (scanner.take(','));
    } else if (scanner.take('assign')) {
      this.skipStrengthAndDelay();
      do {
        const target = readExpression(scanner);
        scanner.expect('=');
        const value = readExpression(scanner);
        module.items.push({ kind: 'assign', target, value, start: target.start, end: scanner.previousEnd });
      } while (scanner.take(','));
    } else if (this.takePlainInstance()) return;
    else this.instances();
    scanner.expect(';');
  };

  private atDirection(): boolean {
    return this.scanner.token === 'word' && DIRECTIONS.has(this.scanner.value);
  }

  private atNetType(): boolean {
    const { scanner } = this;
    if (scanner.token !== 'word') return false;
    if (scanner.value !== 'logic') return NET_TYPES.has(scanner.value) || scanner.value === 'reg';
    // Before SystemVerilog `logic` was free as a name, and old netlists use it.
    const { start } = scanner;
    scanner.advance();
    const isType = scanner.atName() || scanner.is('[');
    scanner.seek(start);
    return isType;
  }

  private declarationKind(): Partial<Declaration> {
    const { scanner } = this;

    const direction = this.atDirection() ? (this.takeWord() as Direction) : undefined;
    const netType = this.atNetType() ? this.takeWord() : undefined;
    if (netType === 'wire' && scanner.is('logic') && this.atNetType()) scanner.advance();
    while (scanner.take('scalared') || scanner.take('vectored'));
    const signed = scanner.take('signed') || undefined;
    const range = readRange(scanner);
    this.skipStrengthAndDelay();
    return { direction, netType, signed, range };
  }

  private takeWord(): string {
    const { value } = this.scanner;
    this.scanner.advance();
    return this.intern(value);
  }

  private declare({ direction, netType, signed, range }: Partial<Declaration>): Name {
    const { scanner, module } = this;
    const { name, start, end } = readName(scanner, "a net's name");
    const declaration: Declaration = { kind: 'declaration', name, start, end, direction, netType, range };
    if (signed) declaration.signed = true;
    for (let dimension = readRange(scanner); dimension; dimension = readRange(scanner)) {
      (declaration.dimensions ??= []).push(dimension);
    }
    module.items.push(declaration);
    if (scanner.take('=')) {
      const value = readExpression(scanner);
      module.items.push({
        kind: 'assign',
        target: { kind: 'name', name, start, end },
        value,
        start,
        end: scanner.previousEnd,
      });
    }
    return { name, start, end };
  }

  private skipStrengthAndDelay(): void {
    const { scanner } = this;
    const skipBrackets = (): void => {
      while (!scanner.atEnd() && !scanner.is(';') && !scanner.is(')')) scanner.advance();
      scanner.expect(')');
    };
    if (scanner.is('(')) {
      const { start } = scanner;
      scanner.advance();
      if (STRENGTH.test(scanner.value)) skipBrackets();
      else scanner.seek(start);
    }
    if (!scanner.take('#')) return;
    if (scanner.is('(')) skipBrackets();
    else scanner.advance();
  }

  private instances(): void {
    const { scanner } = this;
    const primitive = scanner.token === 'word' && (GATES.has(scanner.value) || SWITCHES.has(scanner.value));
    if (!scanner.atName())
      throw new Mistake(scanner.expected('a declaration or an instance').message, scanner.start, scanner.end);
    const type = readName(scanner, 'a cell');
    type.name = this.intern(type.name);
    let parameters: Connection[] | undefined;
    if (primitive) this.skipStrengthAndDelay();
    else if (scanner.take('#')) {
      if (scanner.is('(')) parameters = this.connections();
      else scanner.advance();
    }
    let start = type.start;
    do {
      if (start < 0) start = scanner.start;
      const name = primitive && scanner.is('(') ? '' : readName(scanner, "the instance's name").name;
      const array = readRange(scanner);
      const connections = this.connections();
      const end = scanner.previousEnd;
      this.module.items.push({ kind: 'instance', type, name, primitive, array, parameters, connections, start, end });
      start = -1;
    } while (scanner.take(','));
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
    const { start } = scanner;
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
    const known = this.interned.get(name);
    if (known === undefined) this.interned.set(name, name);
    return known ?? name;
  }
}
