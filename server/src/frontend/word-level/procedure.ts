import { getOrMake, sum } from '../../base/collections';
import { LIMITS } from '../../base/limits';
import type { Span } from '../../base/source';
import { plural } from '../../base/wording';
import { Fault } from '../elaborate/environment';
import type { Expression, Item, Statement } from '../verilog/syntax';
import { caseConditions } from './cases';
import { declare, declareParameter } from './declarations';
import {
  type Callable,
  checkWidth,
  type Draft,
  HEAVY_LEVEL,
  type Part,
  SignalScope,
  type Signal,
  unsupported,
} from './draft';
import { assigned, constantOf, type Operand, readExpression, settled, type Surroundings, truthOf } from './expressions';
import { type Arm, Flow } from './flow';
import { type Place, placeOf } from './places';
import type { Writes } from './writes';

/** Runs procedural code on nodes instead of values: loops unroll, and functions are inlined. */
export class Procedure implements Surroundings {
  readonly flow: Flow;
  /** Of the function that is running. */
  private result?: Signal;

  constructor(
    readonly draft: Draft,
    public scope: SignalScope,
    private readonly block: Span,
  ) {
    this.flow = new Flow(draft, (signal, part) => this.kept(signal, part));
  }

  read(signal: Signal, part: Part, span: Span): number {
    return this.flow.state[0].read(signal, part, (rest) => this.draft.refer({ signal, ...rest, span }));
  }

  call({ definition, scope }: Callable, operands: Operand[], span: Span): Operand {
    const { draft, flow, result: outer } = this;
    const { declarations, statements } = definition;
    const { name } = definition.result;
    const ports = declarations.flatMap((item) => (item.kind === 'declaration' && item.direction ? [item] : []));
    if (ports.some(({ direction }) => direction !== 'input')) throw unsupported(span, 'A function with an output');
    if (ports.length !== operands.length)
      throw new Fault(
        'netlist/port-count',
        span,
        `${name} takes ${plural(ports.length, 'argument')}, not ${operands.length}.`,
      );

    const locals = this.declared(new SignalScope(scope.prefix, scope, true), [definition.result, ...declarations]);
    const result = locals.names.get(name) as Signal;
    const { width, signed } = result;
    if (draft.isIdle) return settled(draft, draft.constant(0n, width, draft.range(span)), signed);
    const values = ports.map((port, i) => {
      const signal = locals.names.get(port.name) as Signal;
      return { signal, node: assigned(draft, operands[i], signal.width) };
    });
    this.result = result;
    const [writes] = flow.aside(() => {
      for (const { signal, node } of values) flow.state[0].write(signal, { low: 0, width: signal.width, node });
      flow.leavable('return', () => this.runAll(statements, locals));
    });
    this.result = outer;
    const unassigned = (part: Part): number => draft.refer({ signal: result, ...part, span, kept: true });
    return settled(draft, writes.read(result, { low: 0, width }, unassigned), signed);
  }

  run(statement: Statement): void {
    this.draft.enter(statement, HEAVY_LEVEL);
    this.step(statement);
    this.draft.depth -= HEAVY_LEVEL;
  }

  private step(statement: Statement): void {
    const { scope } = this;
    switch (statement.kind) {
      case 'assign':
        return this.assign(statement.target, statement.value, statement.blocking);
      case 'sequence': {
        const { declarations, statements } = statement;
        const own = (): SignalScope => this.declared(new SignalScope(scope.prefix, scope), declarations);
        return this.runAll(statements, declarations.length > 0 ? getOrMake(scope.blocks, statement, own) : scope);
      }
      case 'if':
      case 'case':
        return this.choose(statement);
      case 'for':
        this.run(statement.first);
        return this.loop(() => this.holds(statement.condition), statement.body, statement.step);
      case 'while':
        return this.loop(() => this.holds(statement.condition), statement.body);
      case 'repeat': {
        let left = constantOf(statement.count, this);
        return this.loop(() => left-- > 0n, statement.body);
      }
      case 'return':
      case 'break':
      case 'continue':
        return this.jump(statement);
      case 'wait':
        throw unsupported(statement, 'A wait within a block');
      case 'other':
        throw unsupported(
          statement,
          statement.isTooDeep ? `Code that nests more than ${LIMITS.nesting} deep` : 'This statement',
        );
    }
  }

  private runAll(statements: Statement[], scope: SignalScope): void {
    const outer = this.scope;
    this.scope = scope;
    for (const statement of statements) if (!this.flow.hasLeft) this.run(statement);
    this.scope = outer;
  }

  private declared(scope: SignalScope, declarations: Item[]): SignalScope {
    const outer = this.scope;
    this.scope = scope;
    for (const item of declarations) {
      this.draft.spend(item as Span);
      if (item.kind === 'declaration') declare(item, this);
      else if (item.kind === 'parameter') declareParameter(item, this);
      else
        throw unsupported(item as Span, 'A default for an argument, or an initial value for a static local variable,');
    }
    this.scope = outer;
    return scope;
  }

  private choose(statement: Statement & { kind: 'if' | 'case' }): void {
    const { branches, otherwise, start, end } = statement;
    const matched = statement.kind === 'case' ? caseConditions(statement, this) : undefined;
    const arms = branches.map((branch, i): Arm => {
      const head = 'labels' in branch ? branch.labels[0] : branch.condition;
      return {
        condition: () => matched?.conditions[i] ?? truthOf(head, this),
        run: () => this.run(branch.body),
        span: { start: i === 0 ? start : head.start, end },
      };
    });
    this.flow.choose(arms, () => otherwise && this.run(otherwise), matched?.areExclusive);
  }

  private holds(condition: Expression): boolean {
    const value = this.draft.valueOf(truthOf(condition, this));
    if (value === undefined) throw unsupported(condition, 'A loop without a constant bound');
    return value !== 0n;
  }

  private loop(goesOn: () => boolean, body: Statement, step?: Statement): void {
    const { flow } = this;
    flow.leavable('break', () => {
      while (!flow.hasLeft && goesOn()) {
        flow.leavable('continue', () => this.run(body));
        if (step && !flow.hasLeft) this.run(step);
      }
    });
  }

  private jump(statement: Statement & { kind: 'return' | 'break' | 'continue' }): void {
    const { flow, result } = this;
    const { kind, value } = statement;
    if (value && result) {
      const node = assigned(this.draft, readExpression(value, this), result.width);
      flow.state[0].write(result, { low: 0, width: result.width, node });
    }
    if (!flow.leave(kind, statement))
      throw new Fault('verilog/syntax', statement, `This ${kind} is in no ${kind === 'return' ? 'function' : 'loop'}.`);
  }

  private kept(signal: Signal, part: Part): number {
    const span = signal.isInFunction ? signal.declaration : this.block;
    return this.draft.refer({ signal, ...part, span, kept: true });
  }

  assign(target: Expression, value: Expression, blocking: boolean): void {
    const targets = (whole: Expression): Expression[] =>
      whole.kind === 'concatenation' && !whole.times ? whole.parts.flatMap(targets) : [whole];
    const places = targets(target).map((one) => placeOf(one, this));
    const foreign = this.result && places.find(({ words }) => !blocking || !words[0].isInFunction);
    if (foreign)
      throw unsupported(
        target,
        `A function that ${blocking ? `assigns ${foreign.words[0].name}, outside itself,` : 'uses <='}`,
      );
    let top = checkWidth(
      sum(places, ({ width }) => width),
      target,
    );
    const node = assigned(this.draft, readExpression(value, this), top);
    for (const place of places)
      this.store(
        place,
        this.draft.slice(node, (top -= place.width), place.width),
        target,
        this.flow.state[blocking ? 0 : 1],
      );
  }

  private store({ words, index, low, width, shift }: Place, value: number, span: Span, writes: Writes): void {
    const { draft } = this;
    const source = draft.range(span);
    draft.spend(span, words.length - 1);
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
}
