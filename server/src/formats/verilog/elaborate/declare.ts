import { Refusal } from '../../../model/diagnostic';
import { LIMITS } from '../../../model/limits';
import { HIGH, LOW } from '../../../model/netlist';
import type {
  Assign,
  Block,
  Declaration,
  Instance,
  Item,
  Loop,
  Module,
  Override,
  Parameter,
  PlainRun,
} from '../syntax';
import type { NetlistBuilder } from './builder';
import { boundsOf, constant, evaluate, integer } from './constant';
import { type Bounds, type Constant, type Environment, Fault, sizeOf } from './environment';

/** Statements that wait until every net of their module is declared. */
export interface Body {
  environment: Environment;
  statements: (Instance | PlainRun | Assign | Override)[];
}

/** Runs a step, and reports its `Fault` if it has one. */
export type Attempt = (step: () => void) => void;

const SCALAR: Bounds[] = [];

/** The first pass over a module instance: parameters, nets and generate blocks. */
export class Declarer {
  private steps = 0;

  constructor(
    private readonly builder: NetlistBuilder,
    private readonly attempt: Attempt,
  ) {}

  declareModule(module: Module, environment: Environment, overrides: Map<string, Constant>): Body[] {
    const bodies: Body[] = [];
    this.declareAll(module.items, environment, bodies, overrides);
    return bodies;
  }

  private declareAll(items: Item[], environment: Environment, bodies: Body[], overrides?: Map<string, Constant>): void {
    const body: Body = { environment, statements: [] };
    bodies.push(body);
    let unnamed = 0;
    const nameOf = (block: Block): string => block.name ?? `genblk${++unnamed}`;
    for (const item of items) {
      if (item.kind === 'instance' || item.kind === 'plain' || item.kind === 'assign' || item.kind === 'defparam') {
        body.statements.push(item);
        continue;
      }
      this.attempt(() => {
        if (item.kind === 'declaration') this.declareNet(item, environment);
        else if (item.kind === 'parameter') this.declareParameter(item, environment, overrides?.get(item.name));
        else if (item.kind === 'loop') this.unroll(item, nameOf(item.body), environment, bodies);
        else if (item.kind !== 'behaviour') {
          const block =
            item.kind === 'block'
              ? item
              : item.branches.find(({ condition }) => !condition || integer(condition, environment))?.body;
          // An `else if` makes no block of its own.
          const bare = block && !block.name && block.items.length === 1 && block.items[0].kind === 'conditional';
          if (block) this.declareAll(block.items, bare ? environment : environment.block(nameOf(block)), bodies);
        }
      });
    }
  }

  private declareParameter(parameter: Parameter, environment: Environment, given: Constant | undefined): void {
    // A string or a real may never be used, so it is a fault only where it is.
    if (!given && parameter.value.kind === 'other') return;
    const value = given ?? evaluate(parameter.value, environment);
    const width = parameter.range && sizeOf(boundsOf(parameter.range, environment));
    environment.names.set(parameter.name, width ? constant(BigInt.asUintN(width, value.value), width) : value);
  }

  private declareNet(declaration: Declaration, environment: Environment): void {
    const { name, direction, netType, range } = declaration;
    const ranges =
      declaration.dimensions || range ? [...(declaration.dimensions ?? []), ...(range ? [range] : [])] : undefined;
    const dimensions = ranges?.map((one) => boundsOf(one, environment)) ?? SCALAR;
    const earlier = environment.names.get(name);
    // A port may be declared once for its direction and once for its type.
    if (earlier && (earlier.kind !== 'net' || (earlier.direction && direction) || (earlier.typed && netType))) {
      throw new Fault('netlist/duplicate', declaration, `${name} is declared more than once.`);
    }
    const agrees = earlier && (!ranges || JSON.stringify(earlier.dimensions) === JSON.stringify(dimensions));
    if (earlier && !agrees && earlier.dimensions.length > 0) {
      throw new Fault('netlist/duplicate', declaration, `${name} is declared again with another range.`);
    }
    const net = agrees ? earlier : this.builder.addNet(environment, declaration, dimensions);
    net.direction = direction ?? earlier?.direction;
    net.typed ||= netType !== undefined;
    environment.names.set(name, net);
    if (netType !== 'supply0' && netType !== 'supply1') return;
    for (let k = 0; k < net.width; k++)
      this.builder.join(net.firstBit + k, netType === 'supply0' ? LOW : HIGH, declaration);
  }

  private unroll(loop: Loop, name: string, environment: Environment, bodies: Body[]): void {
    const counter = environment.block(`${name} counter`);
    const seen = new Set<bigint>();
    for (let { value } = evaluate(loop.first, environment); ; { value } = evaluate(loop.next, counter)) {
      counter.names.set(loop.variable, constant(value));
      if (!integer(loop.condition, counter)) return;
      if (seen.has(value))
        throw new Fault('verilog/not-constant', loop, `This loop never ends: ${loop.variable} is ${value} again.`);
      if (++this.steps > LIMITS.generateSteps || BigInt.asIntN(32, value) !== value) {
        throw new Refusal(
          'file/limit',
          `Generate loops may take ${LIMITS.generateSteps} steps at most; the one over ${loop.variable} does not end.`,
        );
      }
      seen.add(value);
      const inner = environment.block(`${name}[${value}]`);
      inner.names.set(loop.variable, constant(value));
      this.declareAll(loop.body.items, inner, bodies);
    }
  }
}
