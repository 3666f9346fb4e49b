import { sum } from '../../../model/collections';
import type { Span } from '../../../model/source';
import { Fault } from '../elaborate/environment';
import type { Expression, Item, Statement } from '../syntax';
import { caseArms } from './cases';
import { declare, declareParameter } from './declarations';
import { type Callable, type Draft, type Part, Scope, type Signal, unsupported } from './draft';
import { assigned, type Operand, readExpression, settled, type Surroundings, truthOf } from './expressions';
import { type Place, placeOf } from './places';
import { Writes } from './writes';

/** Calls and branches within one another. */
const DEEPEST = 300;

/** One way through an `if` or a `case`. Its condition is made only if the arms before it can fail. */
export interface Arm {
  condition(): number;
  body: Statement;
  span: Span;
}

/** Runs procedural code on nodes instead of values: loops unroll, functions are inlined, and branches join in multiplexers. */
export class Procedure implements Surroundings {
  /** The blocking assignments, which later statements see, and then the others. */
  writes: Writes[];
  private depth = 0;

  constructor(
    readonly draft: Draft,
    public scope: Scope,
    private readonly block: Span,
  ) {
    this.writes = [new Writes(draft), new Writes(draft)];
  }

  read(signal: Signal, part: Part, span: Span): number {
    return this.writes[0].read(signal, part, (rest) => this.draft.refer({ signal, ...rest, span }));
  }

  /** Stands for the value that these bits had before the block ran. */
  readonly kept = (signal: Signal, part: Part): number =>
    this.draft.refer({ signal, ...part, span: this.block, kept: true });

  call({ definition, scope }: Callable, operands: Operand[], span: Span): Operand {
    const { result, declarations, statements } = definition;
    const ports = declarations.flatMap((item) => (item.kind === 'declaration' && item.direction ? [item] : []));
    if (ports.some(({ direction }) => direction !== 'input')) throw unsupported(span, 'A function with an output');
    if (ports.length !== operands.length)
      throw new Fault(
        'netlist/port-count',
        span,
        `${result.name} takes ${ports.length} arguments, not ${operands.length}.`,
      );
    return this.within(scope, [result, ...declarations], span, () => {
      const local = (name: string): Signal => this.scope.names.get(name) as Signal;
      ports.forEach(({ name }, i) => {
        const { width } = local(name);
        this.writes[0].write(local(name), { low: 0, width, node: assigned(this.draft, operands[i], width) });
      });
      for (const statement of statements) this.run(statement);
      const { width, signed } = local(result.name);
      const value = this.read(local(result.name), { low: 0, width }, span);
      for (const signal of this.scope.names.values()) this.writes[0].own.delete(signal as Signal);
      return settled(this.draft, value, signed);
    });
  }

  run(statement: Statement): void {
    const { draft } = this;
    draft.spend(statement);
    switch (statement.kind) {
      case 'assign':
        return this.assign(statement.target, statement.value, statement.blocking);
      case 'sequence':
        return this.within(this.scope, statement.declarations, statement, () =>
          statement.statements.forEach((inner) => this.run(inner)),
        );
      case 'if': {
        const arms = statement.branches.map(({ condition, body }, i) => ({
          condition: () => truthOf(condition, this),
          body,
          span: { start: i === 0 ? statement.start : condition.start, end: statement.end },
        }));
        return this.choose(arms, statement.otherwise);
      }
      case 'case':
        return this.choose(caseArms(statement, this), statement.otherwise);
      case 'for':
        for (this.run(statement.first); ; this.run(statement.step)) {
          const goesOn = draft.valueOf(truthOf(statement.condition, this));
          if (goesOn === undefined) throw unsupported(statement.condition, 'A loop without a constant bound');
          if (!goesOn) return;
          this.run(statement.body);
        }
      default:
        throw unsupported(statement, statement.kind === 'wait' ? 'A wait within a block' : 'This statement');
    }
  }

  assign(target: Expression, value: Expression, blocking: boolean): void {
    const targets = (whole: Expression): Expression[] =>
      whole.kind === 'concatenation' && !whole.times ? whole.parts.flatMap(targets) : [whole];
    const places = targets(target).map((one) => placeOf(one, this));
    let top = sum(places, ({ width }) => width);
    const node = assigned(this.draft, readExpression(value, this), top);
    for (const place of places)
      this.store(
        place,
        this.draft.slice(node, (top -= place.width), place.width),
        target,
        this.writes[blocking ? 0 : 1],
      );
  }

  private store({ words, index, low, width, shift }: Place, value: number, span: Span, writes: Writes): void {
    const { draft } = this;
    const source = draft.range(span);
    words.forEach((signal, i) => {
      if (signal.fixed !== undefined || (signal.declaration.direction === 'input' && signal.drivers.length > 0))
        throw new Fault(
          'netlist/multiple-drivers',
          span,
          `${signal.name} cannot be assigned: its value comes from outside.`,
        );
      const part = shift === undefined ? { low, width } : { low: 0, width: signal.width };
      const old = (): number => writes.read(signal, part, (rest) => this.kept(signal, rest));
      let node = value;
      if (shift !== undefined) {
        const moved = (bits: number): number =>
          draft.slice(
            draft.apply('shiftLeft', [draft.resize(bits, part.width - low), shift], source),
            -low,
            part.width,
          );
        const others = draft.apply('not', [moved(draft.constant(-1n, width, source))], source);
        node = draft.apply('or', [draft.apply('and', [old(), others], source), moved(value)], source);
      }
      if (index) {
        const number = draft.constant(BigInt(index.first + i), draft.widthOf(index.node), source);
        node = draft.apply('mux', [draft.apply('equal', [index.node, number], source), node, old()], source);
      }
      writes.write(signal, { ...part, node });
    });
  }

  /** The first arm whose condition holds. A long chain is walked without recursion. */
  private choose(arms: Arm[], otherwise?: Statement): void {
    const before = this.writes;
    const branch = (body?: Statement): Writes[] => {
      const writes = (this.writes = before.map((below) => below.branch()));
      if (body) this.within(this.scope, [], body, () => this.run(body));
      this.writes = before;
      return writes;
    };
    const taken: { condition: number; writes: Writes[]; span: Span }[] = [];
    let last = otherwise;
    for (const { body, span, ...arm } of arms) {
      const condition = arm.condition();
      const known = this.draft.valueOf(condition);
      if (known === undefined) taken.push({ condition, writes: branch(body), span });
      else if (known) {
        last = body;
        break;
      }
    }
    let rest = branch(last);
    for (const { condition, writes, span } of taken.reverse()) {
      rest = rest.map((other, kind) => {
        const joined = before[kind].branch();
        joined.join(condition, [writes[kind], other], span, this.kept);
        return joined;
      });
    }
    rest.forEach(({ own }, kind) => own.forEach((pieces, signal) => before[kind].own.set(signal, pieces)));
  }

  private within<T>(parent: Scope, declarations: Item[], span: Span, step: () => T): T {
    if (++this.depth > DEEPEST) throw unsupported(span, `Code that nests more than ${DEEPEST} deep`);
    const outer = this.scope;
    if (declarations.length > 0) this.scope = new Scope(parent.prefix, parent);
    for (const item of declarations) {
      if (item.kind === 'declaration') declare(item, this);
      else if (item.kind === 'parameter') declareParameter(item, this);
      else throw unsupported(item as Span, 'A local variable with an initial value');
    }
    const result = step();
    this.scope = outer;
    this.depth--;
    return result;
  }
}
