import { area } from '../../base/geometry';
import type { Database } from '../../db/database';
import type { Instance, Pin } from '../../db/objects';
import { logicCells } from '../../db/queries';
import { purposeOf } from '../../physical/optimise/editor';
import { Slacks } from '../../physical/timing/slacks';
import type { Timer } from '../../physical/timing/timer';
import type { Hierarchy } from './hierarchy';

/** How far an added cell is followed to one that the source made. */
const MOST_STEPS = 50;

/** What a layout's cells come to, which the lenses and the panel both tell. */
export class CellFacts {
  readonly cells: Instance[];
  /** In square microns. */
  readonly coreArea: number;
  /** The worst setup slack through each instance, over the corners. One on no checked path has none. */
  readonly slacks = new Map<number, number>();
  /** For each part of the hierarchy, the cells that it holds itself. */
  readonly byPart: Instance[][];

  constructor(
    readonly db: Database,
    readonly hierarchy: Hierarchy,
    timers: Timer[],
  ) {
    this.cells = logicCells(db);
    this.coreArea = area(db.floorplan.core) / db.technology.unitsPerMicron ** 2;
    for (const timer of timers) this.addSlacks(timer);
    this.byPart = hierarchy.parts.map(() => []);
    for (const cell of this.cells) this.byPart[this.partOf(cell)].push(cell);
  }

  areaOf({ macro }: Instance): number {
    return (macro.width * macro.height) / this.db.technology.unitsPerMicron ** 2;
  }

  private addSlacks(timer: Timer): void {
    const found = new Slacks(timer);
    for (const { instance, sinks, drivers } of timer.graph.gates.values()) {
      const ofPins = [
        ...sinks.map((sink) => (sink.node?.isClock ? Infinity : found.atSink(sink))),
        ...drivers.map(({ node }) => (node && !node.isClock ? found.atNode(node) : Infinity)),
      ];
      const slack = ofPins.reduce((least, one) => Math.min(least, one), this.slacks.get(instance) ?? Infinity);
      if (slack < Infinity) this.slacks.set(instance, slack);
    }
  }

  /** An added cell counts for the first cell of the source that it feeds, and the clock tree for the top. */
  private partOf(start: Instance): number {
    const { db, hierarchy } = this;
    let cell: Instance | undefined = start;
    for (let steps = 0; cell && steps < MOST_STEPS && purposeOf(cell) !== 'clock'; steps++) {
      if (!('pass' in cell.origin)) return hierarchy.cellParts[cell.id] ?? 0;
      const output: number | undefined = db
        .pinsOf(cell.id)
        .find(({ direction, net }) => direction === 'output' && net >= 0)?.net;
      const fed: Pin | undefined =
        output === undefined ? undefined : db.pinsOn(output).find(({ direction }) => direction === 'input');
      cell = fed && db.instances.get(fed.instance);
    }
    return 0;
  }
}
