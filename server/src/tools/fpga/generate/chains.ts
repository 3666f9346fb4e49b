import { sum } from '../../../base/collections';
import { CONTROL, GROUND, type Link, type Netlist, type Site, SUPPLY } from '../netlist';
import type { Target } from '../targets/target';
import { CARRY, COLUMNS, isConstant, type Literal, logicOf, substitute, TRUE } from '../truth';

export interface Chain {
  /** One for each pair of addend bits, and one for the carry out. */
  links: Link[];
  /** The carry into each link, as the addition means it. */
  carries: Literal[];
}

/**
 * Makes carry chains. nextpnr finds the cell of a chain's first SB_CARRY by looking for the only LUT with the same
 * two nets on I1 and I2, so on a device no two chains may start with the same ordered pair, nor any other cell have it.
 * And no cell may have one net on both pins: nextpnr's router can then rip each up for the other without end.
 */
export class Chains {
  private readonly starts = new Set<string>();
  private readonly others = new Set<string>();
  private readonly spare = new Map<string, Link[]>();

  constructor(
    private readonly netlist: Netlist,
    private readonly target: Target,
  ) {}

  /** A `twin` shares its chain with one of the other kind that has the same addends. */
  make(pairs: Literal[][], carryIn: Literal, site: Site, twin?: 'sum' | 'comparison'): Chain {
    const { netlist, target } = this;
    const varying = pairs.flat().filter((literal) => !isConstant(literal));
    const dual = Number(!target.invertsAddends && 2 * sum(varying, (literal) => literal & 1) > varying.length);
    const pin = (literal: Literal): Literal => {
      if (target.invertsAddends || isConstant(literal)) return literal ^ dual;
      return 2 * netlist.exact(literal ^ dual, site.word!);
    };
    const pins = pairs.map((pair) => pair.map(pin).sort((a, b) => a - b));
    const first = pin(carryIn);
    const key = twin && `${first} ${pins.join(' ')}`;
    const all = this.spare.get(`${twin} ${key}`) ?? this.build(pins, first, site);
    if (twin && !this.spare.delete(`${twin} ${key}`))
      this.spare.set(`${twin === 'sum' ? 'comparison' : 'sum'} ${key}`, all);
    const links = all.slice(-pairs.length - 1);
    const carries = all.slice(0, -1).map(({ carry }) => 2 * carry! + dual);
    return { links, carries: isConstant(carryIn) ? [carryIn, ...carries] : carries };
  }

  private build(pins: Literal[][], carryIn: Literal, { module, slice, word }: Site): Link[] {
    const { netlist } = this;
    const links: Link[] = [];
    const link = (ways: Literal[][]): Literal => {
      const way = this.target.device
        ? this.distinct(ways, links.length === 0, { module: CONTROL, slice, word })
        : ways[0];
      const inputs = way.map((literal) => (isConstant(literal) ? literal : literal >> 1));
      const table = substitute(
        CARRY,
        way.map((literal, i) => COLUMNS[i] ^ (!isConstant(literal) && literal & 1 ? TRUE : 0)),
      );
      const site = { module, slice: slice + Math.max(0, links.length - Number(!isConstant(carryIn))), word };
      links.push({ carry: netlist.add('carry', { inputs, table }, site, true) });
      return 2 * links[links.length - 1].carry!;
    };
    // A carry from outside enters through a cell of its own.
    let carry = isConstant(carryIn)
      ? carryIn
      : link(
          [GROUND, SUPPLY].flatMap((fixed) => [
            [carryIn, fixed, fixed ^ 1],
            [fixed, carryIn, fixed ^ 1],
          ]),
        );
    for (const [a, b] of pins)
      carry = link([
        [a, b, carry],
        [b, a, carry],
      ]);
    links.push({});
    netlist.chains.push(links);
    return links;
  }

  /** The first way to wire a cell that keeps the starts apart. Failing that, a LUT gives one addend a net of its own. */
  private distinct(ways: Literal[][], isStart: boolean, site: Site): Literal[] {
    const { starts, others } = this;
    const keyOf = ([a, b]: Literal[]): string => `${a} ${b}`;
    const isFree = (way: Literal[]): boolean =>
      (way[0] !== way[1] || way[0] === SUPPLY) && !starts.has(keyOf(way)) && !(isStart && others.has(keyOf(way)));
    const [a, b, carry] = ways[0];
    const way = ways.find(isFree) ?? [2 * this.netlist.add('lut', logicOf(a), site), b, carry];
    (isStart ? starts : others).add(keyOf(way));
    return way;
  }
}
