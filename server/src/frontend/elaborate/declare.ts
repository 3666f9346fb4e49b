import { append } from '../../base/collections';
import { HIGH, LOW } from '../netlist';
import type { Declaration, Item } from '../verilog/syntax';
import type { NetlistBuilder } from './builder';
import { boundsOf } from './constant';
import { type Attempt, blockKey, type Bounds, type Environment, Fault } from './environment';
import { type Concrete, Generator, INTEGER_WIDTHS } from './generate';
import { isPlainMetal } from './net-types';
import type { Overrides } from './parameters';

/** Statements that wait until every net of their module is declared. */
export interface Body {
  environment: Environment;
  statements: Exclude<Concrete, Declaration>[];
}

const SCALAR: Bounds[] = [];

export function dimensionsOf(
  { dimensions, range, innerRanges, dataType }: Declaration,
  environment: Environment,
): Bounds[] {
  const integerWidth = dataType && INTEGER_WIDTHS.get(dataType);
  if (!dimensions && !range && !integerWidth) return SCALAR;
  const all = [dimensions ?? [], range ?? [], innerRanges ?? []].flat().map((one) => boundsOf(one, environment));
  return integerWidth ? [...all, { left: integerWidth - 1, right: 0 }] : all;
}

/** The first pass over a module instance: its parameters, generate blocks and nets. */
export class Declarer {
  private readonly generator: Generator;

  constructor(
    private readonly builder: NetlistBuilder,
    private readonly attempt: Attempt,
  ) {
    this.generator = new Generator(attempt);
  }

  declareModule(items: Item[], outermost: Environment, overrides: Overrides): Body[] {
    const bodies: Body[] = [];
    const open = (environment: Environment): ((item: Concrete) => void) => {
      const statements: Body['statements'] = [];
      bodies.push({ environment, statements });
      environment.parent?.names.set(blockKey(environment.name), environment);
      return (item) =>
        item.kind === 'declaration' ? this.attempt(() => this.declareNet(item, environment)) : statements.push(item);
    };
    this.generator.expand(items, outermost, open, overrides);
    return bodies;
  }

  private declareNet(declaration: Declaration, environment: Environment): void {
    const { name, direction, netType } = declaration;
    const dimensions = dimensionsOf(declaration, environment);
    const earlier = environment.names.get(name);
    // A port may be declared once for its direction and once for its type.
    if (earlier && (earlier.kind !== 'net' || (earlier.direction && direction) || (earlier.typed && netType))) {
      throw new Fault('netlist/duplicate', declaration, `${name} is declared more than once.`);
    }
    const agrees =
      earlier && (dimensions === SCALAR || JSON.stringify(earlier.dimensions) === JSON.stringify(dimensions));
    if (earlier && !agrees && earlier.dimensions.length > 0) {
      throw new Fault('netlist/duplicate', declaration, `${name} is declared again with another range.`);
    }
    const net = agrees ? earlier : this.builder.addNet(environment, declaration, dimensions);
    net.direction = direction ?? earlier?.direction;
    net.typed ||= netType !== undefined;
    net.signed ||= declaration.signed ?? INTEGER_WIDTHS.has(declaration.dataType ?? '');
    environment.names.set(name, net);
    if (!isPlainMetal(netType)) append(this.builder.typedNets, declaration, net);
    if (netType !== 'supply0' && netType !== 'supply1') return;
    for (let k = 0; k < net.width; k++) this.builder.joinToSupply(net.firstBit + k, netType === 'supply0' ? LOW : HIGH);
  }
}
