import { append, getOrMake } from '../../base/collections';
import type { CellLibrary, CellType } from '../../db/cell-type';
import type { Database } from '../../db/database';
import { ordinaryAmong } from '../../db/ordinary-cells';
import { logicCells } from '../../db/queries';
import { type Macro, signalPins } from '../../db/technology';
import type { TimingCell, TimingLibrary } from '../../formats/liberty/timing';
import type { Constraints } from '../../formats/sdc/constraints';

/** A cell that may be put into the design. Its area is in sites, the unit of every cost in this folder. */
export interface Choice {
  cell: TimingCell;
  macro: Macro;
  type: CellType;
  area: number;
}

/** The cells that the libraries, the constraints and the rows all allow. */
export class Choices {
  /** Each list is from the smallest. */
  readonly all: Choice[];
  readonly buffers: Choice[];
  /** How many pins any of the buffers may drive. */
  readonly bufferFanout: number;
  private readonly byBehaviour = new Map<string, Choice[]>();
  private readonly sizes = new Map<TimingCell, Choice[]>();
  private readonly swaps = new Map<TimingCell, [string, string][][]>();

  /** Cells are timed by `library`, and must be in the `others` too. */
  constructor(
    private readonly db: Database,
    private readonly catalogue: CellLibrary,
    library: TimingLibrary,
    others: TimingLibrary[],
    { dontUse }: Constraints,
  ) {
    const fits = ordinaryAmong(
      logicCells(db).map(({ macro }) => macro),
      db.process,
    );
    this.all = [...library.names()].flatMap((name) => {
      const macro = db.technology.macros.get(name);
      const cell = macro && !dontUse.has(name) && fits(macro) ? library.find(name) : undefined;
      if (!macro || !cell?.behaviour || cell.dontUse || cell.arcSets.length === 0) return [];
      const pins = signalPins(macro);
      const isWhole =
        pins.length === cell.pins.size && pins.every((pin) => cell.pins.has(pin.name) && pin.shapes.length > 0);
      if (!isWhole || others.some((other) => other.find(name)?.dontUse !== false)) return [];
      return { cell, macro, type: catalogue.find(name)!, area: this.areaOf(macro) };
    });
    this.all.sort((a, b) => a.area - b.area);
    for (const choice of this.all) append(this.byBehaviour, this.kindOf(choice.cell), choice);
    this.buffers = this.all.filter(({ cell }) => isBuffer(cell));
    this.bufferFanout = Math.min(
      ...this.buffers.flatMap(({ cell }) => Array.from(cell.pins.values(), ({ maxFanout }) => maxFanout)),
    );
  }

  areaOf({ width, height }: Macro): number {
    const { site } = this.db.process;
    return Math.ceil(width / site.width) * (height / site.height);
  }

  /** Those that do the same on the same pins. */
  sizesOf(cell: TimingCell): Choice[] {
    return getOrMake(this.sizes, cell, () => this.byBehaviour.get(this.kindOf(cell)) ?? []);
  }

  /** The proof goes by the family, so that must agree too. */
  private kindOf({ name, behaviour }: TimingCell): string {
    return `${behaviour} ${this.catalogue.find(name)?.family}`;
  }

  /** The exchanges of inputs that leave every output as it is: of one pair, or of two pairs at once. */
  swapsOf(cell: TimingCell): [string, string][][] {
    return getOrMake(this.swaps, cell, () => {
      const { inputs } = cell;
      const outputs = [...cell.pins.values()].filter(({ direction }) => direction !== 'input');
      if (!isPlainGate(cell) || inputs.length > 6) return [];
      const rows = Array.from({ length: 1 << inputs.length }, (_, row) =>
        outputs.map(({ table }) => (table! >> BigInt(row)) & 1n).join(),
      );
      const exchanged = (row: number, [a, b]: number[]): number =>
        ((row >> a) ^ (row >> b)) & 1 ? row ^ (1 << a) ^ (1 << b) : row;
      const holds = (set: number[][]): boolean =>
        rows.every((value, row) => value === rows[set.reduce(exchanged, row)]);
      const pairs = inputs.flatMap((_, b) => inputs.slice(0, b).map((_, a) => [a, b]));
      const doubles = pairs.flatMap((first) =>
        pairs.flatMap((second) =>
          first[0] < second[0] && !second.includes(first[1]) && !holds([first]) ? [[first, second]] : [],
        ),
      );
      return [...pairs.map((pair) => [pair]), ...doubles]
        .filter(holds)
        .map((set) => set.map(([a, b]): [string, string] => [inputs[a], inputs[b]]));
    });
  }
}

/** Whether each output is a known function of the inputs, and always driven. */
export function isPlainGate({ pins, storage, checks }: TimingCell): boolean {
  const outputs = [...pins.values()].filter(({ direction }) => direction !== 'input');
  const isPlain = outputs.every(
    ({ table, threeState, direction }) => table !== undefined && !threeState && direction === 'output',
  );
  return !storage && checks.length === 0 && outputs.length > 0 && isPlain;
}

export function outputOf({ pins }: TimingCell): string {
  for (const { name, direction } of pins.values()) if (direction !== 'input') return name;
  return '';
}

export function isBuffer(cell: TimingCell): boolean {
  return (
    cell.pins.size === 2 && cell.inputs.length === 1 && isPlainGate(cell) && cell.pins.get(outputOf(cell))!.table === 2n
  );
}
