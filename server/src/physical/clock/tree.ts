/**
 * Builds each clock's tree from its registers up. Every level gathers the pins that have the least delay below them
 * into groups of about equal load, so a clock gate joins the tree at the level that its own subtree has reached.
 */
import { groupBy, minBy, sum } from '../../base/collections';
import { bounds, type Point, pointBox } from '../../base/geometry';
import { logicCells } from '../../db/queries';
import { NONE } from '../../db/table';
import { LATE, lookUp, type TimingCell } from '../../formats/liberty/timing';
import { idOf, isPort, pinTerminal, type Terminal } from '../../formats/sdc/constraints';
import type { Choice } from '../optimise/choices';
import {
  bufferDelay,
  centreOf,
  clustersOf,
  inputCapacitance,
  type Leaf,
  loadOf,
  naturalSlew,
  reachOf,
} from '../optimise/clusters';
import { purposeOf } from '../optimise/editor';
import { periodOf } from '../optimise/relax';
import { arcsBetween } from '../optimise/stage';
import { distance, pointsOf, type Workshop } from '../optimise/workshop';
import { outsideArcs } from '../timing/delays';
import type { Driver, Node } from '../timing/graph';
import { limitAt } from '../timing/limits';

/** The slew that a clock is built for, as that of a buffer with this fanout. Less is faster, and takes more buffers. */
const FANOUT = 40;
/** Nor is it more than this share of the period, or of a limit of slew. */
const PERIOD_SHARE = 0.045;
const LIMIT_SHARE = 0.6;
/** More pins on one buffer make its wire long, and the skew along it large. */
const MOST_SINKS = 40;
/** A stage stands in a line if it has so many registers, in a box that is so many times as long as wide. */
const LEAST_IN_LINE = 4;
const SLENDERNESS = 4;
/** A buffer counts as this share of the load that it can drive. Straight runs may cost this many times the least. */
const BUFFER_COST = 0.5;
const STRAIGHT_WORTH = 1.1;

interface Branch extends Leaf {
  /** From its pin to the registers. */
  below: number;
}

export function removeClockTrees({ db, editor }: Workshop): void {
  for (const instance of logicCells(db)) if (purposeOf(instance) === 'clock') editor.removeBuffer(instance.id);
}

export function buildClockTrees(shop: Workshop): void {
  const { timer, editor, choices } = shop;
  if (choices.buffers.length === 0) return;
  timer.update();
  const belows = new Map<Terminal, number>();
  for (const node of timer.order.toReversed()) {
    if (!node.isClock || node.sinks.length === 0 || !editor.maySplit(node)) continue;
    const below = new TreeBuilder(shop, node).build(belows);
    for (const { from, set } of node.drivers[0].links)
      if (set.kind === 'logic') belows.set(from.terminal, Math.max(below, belows.get(from.terminal) ?? 0));
  }
}

function isInLine(points: Point[]): boolean {
  const { x0, y0, x1, y1 } = bounds(points.map(pointBox));
  return points.length >= LEAST_IN_LINE && SLENDERNESS * Math.min(x1 - x0, y1 - y0) <= Math.max(x1 - x0, y1 - y0);
}

class TreeBuilder {
  private readonly driver: Driver;
  private readonly slew: number;
  private readonly mostCount: number;

  constructor(
    private readonly shop: Workshop,
    private readonly node: Node,
  ) {
    const { constraints } = shop.timer;
    [this.driver] = node.drivers;
    const limit = node.sinks.reduce((least, sink) => Math.min(least, limitAt(constraints, 'slew', sink)), Infinity);
    const wanted = Math.min(naturalSlew(shop, FANOUT), PERIOD_SHARE * periodOf(shop), LIMIT_SHARE * limit);
    this.slew = Math.max(wanted, naturalSlew(shop, 8));
    this.mostCount = Math.max(
      2,
      Math.min(MOST_SINKS, shop.choices.bufferFanout, limitAt(constraints, 'fanout', this.driver)),
    );
  }

  /** Returns the delay from the driver's input to the registers. */
  build(belows: Map<Terminal, number>): number {
    const { shop, node, driver, slew, mostCount } = this;
    const [source, ...points] = pointsOf(shop, [driver, ...node.sinks]);
    let branches = node.sinks.map(({ terminal, capacitance }, k): Branch => ({
      ...points[k],
      terminal,
      capacitance: capacitance[LATE],
      below: belows.get(terminal) ?? 0,
    }));
    // Less than half a buffer's delay cannot be evened out by adding one.
    const step = Math.min(...shop.choices.buffers.map((one) => bufferDelay(one, slew, reachOf(one, slew) / 2).delay));
    for (;;) {
      const [least, most] = [Math.min, Math.max].map((pick) =>
        branches.reduce((a, { below }) => pick(a, below), branches[0].below),
      );
      const level = branches.filter(({ below }) => below <= least + 0.6 * step);
      const isLast = level.length === branches.length;
      if (isLast && branches.length <= mostCount) {
        const drive = this.drive(loadOf(shop, branches, source));
        const isNear = branches.length === 1 && distance(branches[0], source) < 2 * shop.db.process.site.height;
        if (drive.fits || isNear) return most + drive.delay;
      }
      branches = [
        ...branches.filter((one) => !level.includes(one)),
        ...this.gather(level, isLast ? source : undefined),
      ];
    }
  }

  /** One level of buffers, all of one cell. A lone buffer goes as far toward the `source` as it can drive. */
  private gather(level: Branch[], source?: Point): Branch[] {
    const { shop, slew, mostCount } = this;
    const [total, { buffers }] = [loadOf(shop, level), shop.choices];
    const countOf = (one: Choice): number => Math.ceil(Math.max(total / reachOf(one, slew), level.length / mostCount));
    // A buffer costs its area, what its input asks of the level above, and its delay.
    const costOf = (one: Choice): number =>
      countOf(one) *
      (one.area + 4 + inputCapacitance(one) / inputCapacitance(buffers[0])) *
      (2 * slew + bufferDelay(one, slew, total / countOf(one)).delay);
    const strongest = minBy(buffers, (one) => -reachOf(one, slew))!;
    let buffer =
      level.length === 1 && source
        ? minBy(buffers, (one) => costOf(one) / Math.min(1, reachOf(one, slew) / loadOf(shop, level, source)))!
        : minBy(buffers, costOf)!;
    let groups = this.alongStages(level, reachOf(buffer, slew));
    if (groups.length > 1 && groups.length === level.length)
      groups = clustersOf(shop, level, reachOf((buffer = strongest), slew), mostCount);
    // Pins too far apart for any buffer to join are paired all the same, or the tree would never end.
    if (groups.length > 1 && groups.length === level.length) groups = clustersOf(shop, level, Infinity, 2);
    return groups.map((group) => {
      let at = centreOf(group);
      if (source && group.length === 1) {
        const share = Math.min(
          1,
          Math.max(0.2, (reachOf(buffer, slew) - total) / (distance(at, source) * shop.wireCapacitance)),
        );
        at = { x: at.x + share * (source.x - at.x), y: at.y + share * (source.y - at.y) };
      }
      const input = shop.editor.insertBuffer(
        this.node.net,
        group.map(({ terminal }) => terminal),
        buffer,
        at,
        'clock',
      );
      const below =
        Math.max(...group.map((one) => one.below)) + bufferDelay(buffer, slew, loadOf(shop, group, at)).delay;
      return { ...at, terminal: pinTerminal(input), capacitance: inputCapacitance(buffer), below };
    });
  }

  /** Gives each stage of registers buffers of its own, so that its clock runs straight along it, unless that is dearer. */
  private alongStages(level: Branch[], reach: number): Branch[][] {
    const { shop, mostCount } = this;
    const { db } = shop;
    const plain = clustersOf(shop, level, reach, mostCount);
    const stageOf = ({ terminal }: Branch): number =>
      isPort(terminal) ? NONE : db.instances.get(db.pins.get(idOf(terminal)).instance).stage;
    const stages = groupBy(level, stageOf);
    const inLine = [...stages].flatMap(([stage, own]) => (stage !== NONE && isInLine(own) ? [own] : []));
    if (inLine.length === 0 || plain.length === 1) return plain;
    const rest = [...stages.values()].filter((own) => !inLine.includes(own)).flat();
    const staged = [...inLine, rest].flatMap((own) => (own.length > 0 ? clustersOf(shop, own, reach, mostCount) : []));
    const costOf = (groups: Branch[][]): number => sum(groups, (group) => loadOf(shop, group) + BUFFER_COST * reach);
    return costOf(staged) <= STRAIGHT_WORTH * costOf(plain) ? staged : plain;
  }

  /** Whether the net's own driver can take a load, in a larger size if need be. */
  private drive(load: number): { fits: boolean; delay: number } {
    const { shop, driver, slew } = this;
    const { timer, editor, choices } = shop;
    const { gate, pin } = driver;
    const respond = (cell?: TimingCell): { fits: boolean; delay: number } => {
      const arcs = cell
        ? cell.inputs.flatMap((input) => arcsBetween(cell, input, pin!.name))
        : [0, 1].flatMap((edge) =>
            outsideArcs(timer.constraints.ports.get(idOf(driver.terminal)), LATE + edge, timer.library).map(
              ({ arc }) => arc,
            ),
          );
      const worst = (table: 'delay' | 'slew'): number =>
        Math.max(0, ...arcs.map((arc) => lookUp(arc[table], slew, load)));
      // Nothing is known of what drives a port without a driving cell, so it is given no more than a middling buffer.
      const fits =
        arcs.length > 0
          ? worst('slew') <= 1.2 * slew
          : load <= reachOf(choices.buffers[choices.buffers.length >> 1], slew);
      return {
        fits:
          fits &&
          load <= 0.8 * limitAt(timer.constraints, 'capacitance', { ...driver, pin: cell?.pins.get(pin!.name) }),
        delay: worst('delay'),
      };
    };
    const now = respond(gate?.cell);
    const larger =
      !now.fits && gate && editor.mayResize(gate)
        ? choices.sizesOf(gate.cell!).find(({ cell }) => respond(cell).fits)
        : undefined;
    if (larger) editor.resize(gate!.instance, larger);
    return larger ? respond(larger.cell) : now;
  }
}
