import type { CellLibrary } from '../../../model/cell-type';
import { getOrMake } from '../../../model/collections';
import { LIMITS } from '../../../model/limits';
import { HIGH, LOW, NO_NET } from '../../../model/netlist';
import type { Span } from '../../../model/source';
import { didYouMean } from '../../../model/wording';
import type { Expression } from '../syntax';
import type { NetlistBuilder } from './builder';
import { evaluate, integer, selected } from './constant';
import { type Bounds, type Environment, Fault, type Net, sizeOf } from './environment';

/** The operators that are plain gates. Any other, applied to nets, makes a module behavioural. */
export const GATE_OF: Record<string, string | undefined> = {
  '&': 'and',
  '|': 'or',
  '^': 'xor',
  '~&': 'nand',
  '~|': 'nor',
  '~^': 'xnor',
  '^~': 'xnor',
  '&&': 'and',
  '||': 'or',
  '!': 'nor',
  '~': 'not',
};
const WIDEST_GATE = 4;

type Selection = Pick<Net, 'name' | 'firstBit' | 'width' | 'dimensions'>;

/** Turns expressions into bits, the rightmost first, adding generic gates for bitwise operators. */
export class Signals {
  /** One inverter serves every `~a` of a module instance. */
  private readonly inverted = new Map<string, number>();
  private gates = 0;

  constructor(
    private readonly builder: NetlistBuilder,
    private readonly library: CellLibrary,
  ) {}

  /** `width` is that of the context, which decides how wide operators and unsized numbers are. */
  bits(expression: Expression, environment: Environment, width = 0): number[] {
    const selection = this.select(expression, environment, true);
    if (selection) {
      if (selection.width === 1) return [selection.firstBit];
      return Array.from({ length: selection.width }, (_, k) => selection.firstBit + k);
    }
    if (expression.kind === 'concatenation') return this.concatenation(expression, environment);
    const isGate = expression.kind === 'choice' || ('operator' in expression && GATE_OF[expression.operator]);
    if (isGate && readsNets(expression, environment)) return this.logic(expression, environment, width);
    if (expression.kind === 'other')
      throw new Fault('verilog/unsupported', expression, 'This is neither a net nor an integer.');
    const { value, width: own = width || 32 } = evaluate(expression, environment);
    const floating = expression.kind === 'number' ? expression.floating : 0n;
    const digits = (bits: bigint): string => BigInt.asUintN(own, bits).toString(2).padStart(own, '0');
    const [levels, open] = [digits(value), digits(floating)];
    return Array.from(levels, (level, k) => (open[k] === '1' ? NO_NET : level === '1' ? HIGH : LOW)).reverse();
  }

  nameFor(kind: string): string {
    return `${kind}$${++this.gates}`;
  }

  private concatenation(expression: Expression & { kind: 'concatenation' }, environment: Environment): number[] {
    const once = expression.parts.toReversed().flatMap((part) => this.bits(part, environment));
    const times = expression.times ? integer(expression.times, environment) : 1;
    if (!(times >= 0 && once.length * times <= LIMITS.busWidth)) {
      throw new Fault('file/limit', expression, `A concatenation may hold ${LIMITS.busWidth} bits at most.`);
    }
    return times === 1 ? once : Array.from({ length: once.length * times }, (_, k) => once[k % once.length]);
  }

  private logic(expression: Expression, environment: Environment, width: number): number[] {
    const bits = (inner: Expression, context = width): number[] => this.bits(inner, environment, context);
    const gate = (kind: string, inputs: number[]): number => this.gate(kind, inputs, environment, expression);
    const truth = (inner: Expression): number => gate('or', bits(inner, 0));
    const across = (operands: number[][], make: (column: number[]) => number): number[] =>
      Array.from({ length: Math.max(width, ...operands.map(({ length }) => length)) }, (_, k) =>
        make(operands.map((operand) => operand.at(k) ?? LOW)),
      );
    if (expression.kind === 'choice') {
      if (!readsNets(expression.condition, environment)) {
        return bits(integer(expression.condition, environment) ? expression.then : expression.otherwise);
      }
      const select = truth(expression.condition);
      return across([bits(expression.otherwise), bits(expression.then)], ([low, high]) => {
        if (low === NO_NET) return gate('bufif1', [high, select]);
        return high === NO_NET ? gate('bufif0', [low, select]) : gate('mux', [low, high, select]);
      });
    }
    if (expression.kind !== 'unary' && expression.kind !== 'binary') return [];
    const kind = GATE_OF[expression.operator] ?? '';
    if (expression.kind === 'unary') {
      return kind === 'not'
        ? across([bits(expression.operand)], (bit) => gate(kind, bit))
        : [gate(kind, bits(expression.operand, 0))];
    }
    if (expression.operator === '&&' || expression.operator === '||')
      return [gate(kind, [truth(expression.left), truth(expression.right)])];
    return across([bits(expression.left), bits(expression.right)], (pair) => gate(kind, pair));
  }

  private gate(kind: string, inputs: number[], environment: Environment, span: Span): number {
    const inverts = /^(nand|nor|xnor|not)$/.test(kind);
    if (inputs.length > WIDEST_GATE) {
      const plain = kind === 'xnor' ? 'xor' : inverts ? kind.slice(1) : kind;
      const groups = Array.from({ length: Math.ceil(inputs.length / WIDEST_GATE) }, (_, k) =>
        this.gate(plain, inputs.slice(k * WIDEST_GATE, (k + 1) * WIDEST_GATE), environment, span),
      );
      return this.gate(kind, groups, environment, span);
    }
    if (inputs.length > 1) return this.addGate(kind, inputs, environment, span);
    const [input = LOW] = inputs;
    if (!inverts || input === NO_NET) return input;
    if (input <= HIGH) return input === LOW ? HIGH : LOW;
    return getOrMake(this.inverted, `${environment.scope} ${input}`, () =>
      this.addGate('not', inputs, environment, span),
    );
  }

  private addGate(kind: string, inputs: number[], environment: Environment, span: Span): number {
    const name = this.nameFor(kind);
    const type = this.library.gate(kind, inputs.length);
    const output = this.builder.addNet(
      environment,
      { name: `${name}$y`, start: span.start, end: span.end },
      [],
    ).firstBit;
    const cell = this.builder.addCell(environment.prefix + name, type, environment.scope, span, span);
    [output, ...inputs].forEach((bit, port) => this.builder.connect(cell, type.ports[port].pins[0], bit, span));
    return output;
  }

  /** The part of a declared net that a reference names. A whole name that is new declares an implicit net. */
  private select(expression: Expression, environment: Environment, whole: boolean): Selection | undefined {
    if (expression.kind === 'name') {
      const found = environment.find(expression.name);
      if (found) return found.kind === 'net' ? found : undefined;
      if (!whole || !environment.implicitNets) {
        const hint = environment.names.size < 5000 ? didYouMean(expression.name, environment.names.keys()) : '';
        throw new Fault('netlist/undeclared', expression, `${expression.name} is not declared.${hint}`);
      }
      const net = this.builder.addNet(environment, expression, []);
      environment.names.set(net.name, net);
      return net;
    }
    if (expression.kind === 'member') {
      const found = blockOf(expression.target, environment)?.names.get(expression.name);
      if (found?.kind === 'net') return found;
      throw new Fault('netlist/undeclared', expression, `No generate block of this name declares ${expression.name}.`);
    }
    if (expression.kind !== 'index' && expression.kind !== 'slice') return undefined;
    const target = this.select(expression.target, environment, false);
    if (!target) return undefined;
    const { name, firstBit, dimensions } = target;
    const declared = dimensions.at(0);
    if (!declared) throw new Fault('netlist/index', expression, `${name} is a single bit here, and has no index.`);
    const descending = declared.left >= declared.right;
    let part: Bounds;
    if (expression.kind === 'slice') part = selected(expression, environment, descending);
    else {
      const index = integer(expression.index, environment);
      part = { left: index, right: index };
    }
    const low = descending ? part.right - declared.right : declared.right - part.right;
    const high = descending ? part.left - declared.right : declared.right - part.left;
    if (!(low >= 0 && high < sizeOf(declared) && low <= high)) {
      const written = part.left === part.right ? part.left : `${part.left}:${part.right}`;
      const how = low > high ? 'runs against' : 'lies outside';
      throw new Fault(
        'netlist/index',
        expression,
        `${name}[${written}] ${how} its declaration [${declared.left}:${declared.right}].`,
      );
    }
    const step = target.width / sizeOf(declared);
    return { name, firstBit: firstBit + low * step, width: (high - low + 1) * step, dimensions: dimensions.slice(1) };
  }
}

function blockOf(path: Expression, environment: Environment): Environment | undefined {
  const suffix = path.kind === 'index' ? `[${integer(path.index, environment)}]` : '';
  const named = path.kind === 'index' ? path.target : path;
  let found;
  if (named.kind === 'name') found = environment.find(named.name + suffix);
  else if (named.kind === 'member') found = blockOf(named.target, environment)?.names.get(named.name + suffix);
  return found?.kind === 'block' ? found : undefined;
}

function readsNets(expression: Expression, environment: Environment): boolean {
  if (expression.kind === 'name') return environment.find(expression.name)?.kind !== 'constant';
  return operandsOf(expression).some((operand) => readsNets(operand, environment));
}

export function operandsOf(expression: Expression): Expression[] {
  switch (expression.kind) {
    case 'index':
      return [expression.target, expression.index];
    case 'slice':
      return [expression.target, expression.left, expression.right];
    case 'member':
      return [expression.target];
    case 'concatenation':
      return expression.parts;
    case 'unary':
      return [expression.operand];
    case 'binary':
      return [expression.right, expression.left];
    case 'choice':
      return [expression.condition, expression.then, expression.otherwise];
    case 'call':
      return expression.operands;
    default:
      return [];
  }
}
