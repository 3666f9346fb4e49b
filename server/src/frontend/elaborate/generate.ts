import { LIMITS } from '../../base/limits';
import { type Block, type Expression, type Item, type Loop, operandsOf, type Parameter } from '../verilog/syntax';
import { assigned, boundsOf, INTEGER, isTrue, type Term, termOf } from './constant';
import { type Attempt, type Environment, Fault, sizeOf, TooLarge } from './environment';
import type { Overrides } from './parameters';

/** What is left of a module once its parameters and generate constructs have done their work. */
export type Concrete = Item & { kind: 'declaration' | 'instance' | 'plain' | 'assign' | 'defparam' };

/** Is told of each block as it opens, the module's own first, and returns what takes that block's items. */
export type BlockVisitor = (environment: Environment) => (item: Concrete) => void;

export const INTEGER_WIDTHS = new Map(Object.entries({ byte: 8, shortint: 16, int: 32, integer: 32, longint: 64 }));

/** Works out a module's parameters, unrolls its loops and chooses among its conditional blocks. */
export class Generator {
  /** The turns of all loops so far. */
  steps = 0;

  constructor(private readonly attempt: Attempt) {}

  expand(items: Item[], environment: Environment, visitor: BlockVisitor, overrides?: Overrides): void {
    const visit = visitor(environment);
    let unnamed = 0;
    const nameOf = (block: Block): string => block.name ?? `genblk${++unnamed}`;
    for (const item of items) {
      if (item.kind === 'parameter') this.attempt(() => declareParameter(item, environment, overrides));
      else if (item.kind === 'loop') this.attempt(() => this.unroll(item, nameOf(item.body), environment, visitor));
      else if (item.kind === 'block') this.expand(item.items, environment.block(nameOf(item)), visitor);
      else if (item.kind === 'conditional') {
        this.attempt(() => {
          const block = item.branches.find(({ condition }) => !condition || isTrue(condition, environment))?.body;
          if (!block) return;
          // An `else if` makes no block of its own.
          const bare = !block.name && block.items.length === 1 && block.items[0].kind === 'conditional';
          this.expand(block.items, bare ? environment : environment.block(nameOf(block)), visitor);
        });
      } else if (item.kind !== 'behaviour') visit(item);
    }
  }

  /** The turns are counted before any is taken, so a loop that runs away is refused with nothing built. */
  private unroll(loop: Loop, name: string, environment: Environment, visitor: BlockVisitor): void {
    const { variable } = loop;
    const counter = assigned(termOf(loop.first, environment), INTEGER);
    const counting = environment.block('');
    counting.names.set(variable, counter);
    const [condition, next] = [loop.condition, loop.next].map((expression) => repeatedly(expression, counting));
    const values: bigint[] = [];
    for (; assigned(condition()).value !== 0n; counter.value = assigned(next(), INTEGER).value) {
      // A cycle comes back, sooner or later, to the value at the last power of two.
      if (counter.value === values[(1 << (31 - Math.clz32(values.length))) - 1])
        throw new Fault('verilog/not-constant', loop, `This loop never ends: ${variable} is ${counter.value} again.`);
      if (++this.steps > LIMITS.generateSteps)
        throw new TooLarge(LIMITS.generateSteps, 'turns of generate loops', loop);
      values.push(counter.value);
    }
    for (const value of values) {
      const inner = environment.block(`${name}[${value}]`);
      inner.names.set(variable, { kind: 'constant', value, width: INTEGER.width, signed: true, sized: false });
      this.expand(loop.body.items, inner, visitor);
    }
  }
}

/** A term reads its names only when it is asked for its value, so one of plain arithmetic serves every turn of a loop. */
function repeatedly(expression: Expression, environment: Environment): () => Term {
  const isPlain = (part: Expression): boolean =>
    /^(name|number|unary|binary)$/.test(part.kind) && operandsOf(part).every(isPlain);
  const term = isPlain(expression) ? termOf(expression, environment) : undefined;
  return () => term ?? termOf(expression, environment);
}

function declareParameter(parameter: Parameter, environment: Environment, overrides: Overrides | undefined): void {
  const { name, value, range, dataType = '' } = parameter;
  // A real number may never be used, so it is a fault only where it is.
  const term = overrides?.has(name)
    ? overrides.get(name)
    : value.kind === 'other'
      ? undefined
      : termOf(value, environment);
  if (!term) return;
  const bounds = range && boundsOf(range, environment);
  const integerWidth = INTEGER_WIDTHS.get(dataType);
  const constant = assigned(term, {
    width: bounds ? sizeOf(bounds) : (integerWidth ?? term.width),
    signed: parameter.signed ?? (!bounds && (integerWidth !== undefined || term.signed)),
    sized: bounds !== undefined || (term.sized && !integerWidth),
  });
  environment.names.set(name, { ...constant, bounds });
}
