// The cell table, and the operators that change it and the interface table: Bamji, sections 2.5, 3.1 and 4.4.3.
import { append } from '../../../base/collections';
import type { Diagnostics } from '../../../base/diagnostics/diagnostic';
import { IDENTITY, type Isometry, mapPoint } from '../../../base/isometry';
import { LIMITS } from '../../../base/limits';
import { emptyCell, type MaskLabel, type Masks, under } from '../../../formats/masks/masks';
import type { Delay } from '../circuit/timing-model';
import type { Call } from '../syntax/syntax';
import { Graph } from './graph';
import { inherited, InterfaceTable } from './interfaces';
import type { DeclaredInterface } from './sample';
import { Cell, Fault, type Instance } from './values';

export interface Sample {
  masks: Masks;
  interfaces: DeclaredInterface[];
}

export class Workspace {
  readonly cells = new Map<string, Cell>();
  readonly table: InterfaceTable;
  readonly graph: Graph;
  /** In the order in which the design made them. */
  readonly made: Cell[] = [];
  readonly delays: Delay[] = [];
  /** By node, each in its instance's own coordinates. */
  private readonly labels = new Map<number, MaskLabel[]>();
  private readonly namesTaken = new Set<string>();

  constructor(
    readonly sample: Sample,
    private readonly diagnostics: Diagnostics,
  ) {
    this.table = new InterfaceTable(sample.masks.unitsPerMicron);
    this.graph = new Graph(this.table);
    for (const masks of sample.masks.cells) this.enter(new Cell(masks.name, masks));
    for (const { reference, other, index, placement, source } of sample.interfaces) {
      const rival = this.table.declare(
        this.cells.get(reference.cell)!,
        this.cells.get(other.cell)!,
        index,
        placement,
        source,
      );
      if (rival)
        diagnostics.add('rsg/interface-conflict', source, this.table.conflictText(rival, placement), {
          related: [{ range: rival.source, message: 'The first declaration.' }],
        });
    }
  }

  /** A name that is taken now means the new cell; instances that were made before keep the old one. */
  makeCell(name: string, root: Instance, { range }: Call): Cell {
    const { nodes, calls } = this.graph.expand(root.node);
    if (calls.some(({ x, y }) => Math.max(Math.abs(x), Math.abs(y)) >= LIMITS.coordinate))
      throw new Fault('file/limit', range, `${name} is too large for its coordinates to be held exactly.`);
    const earlier = this.cells.get(name);
    if (earlier) {
      const origin = earlier.nodes ? `was made on line ${earlier.masks.source!.line}` : 'is in the sample';
      const message = `A cell ${name} ${origin} already. The name now means the new cell, which is written with a number after it.`;
      this.diagnostics.add('rsg/cell-redefined', range, message);
    }
    let unique = name;
    for (let k = this.made.length + 1; this.namesTaken.has(unique); k++) unique = `${name}_${k}`;
    const labels: MaskLabel[] = [];
    if (this.labels.size > 0)
      nodes.forEach((node, k) =>
        this.labels.get(node)?.forEach((label) => labels.push({ ...label, ...mapPoint(calls[k], label) })),
      );
    const cell = new Cell(name, { ...emptyCell(unique), calls, labels, source: range }, nodes);
    this.enter(cell);
    this.made.push(cell);
    return cell;
  }

  label({ node }: Instance, label: MaskLabel): void {
    append(this.labels, node, label);
  }

  /** Declares interface `index` between two cells, from interface `existing` between an instance in each. */
  inherit([from, to]: Cell[], index: number, [first, second]: Instance[], existing: number, call: Call): void {
    const places = [this.placeIn(from, first, call, 3), this.placeIn(to, second, call, 4)];
    const between = this.table.get(first.cell, second.cell, existing);
    if (!between)
      throw new Fault(
        'rsg/no-interface',
        call.args[5].range,
        this.table.absenceText(first.cell, second.cell, existing),
      );
    const placement = inherited(places[0], between.forward, places[1]);
    const rival = this.table.declare(from, to, index, placement, call.range);
    if (rival) throw new Fault('rsg/interface-conflict', call.range, this.table.conflictText(rival, placement));
    this.graph.note(call, between);
    this.graph.note(call, this.table.get(from, to, index)!);
  }

  /** The cell and all that it calls. */
  masksOf(top: Cell): Masks {
    return under(this.masks(), top.masks.name);
  }

  masks(): Masks {
    return { ...this.sample.masks, cells: [...this.sample.masks.cells, ...this.made.map(({ masks }) => masks)] };
  }

  private enter(cell: Cell): void {
    this.cells.set(cell.name, cell);
    this.namesTaken.add(cell.masks.name);
  }

  /** An instance of the cell itself stands for the whole of it, so that a new cell can meet one of the sample's. */
  private placeIn(cell: Cell, instance: Instance, call: Call, argument: number): Isometry {
    if (instance.cell === cell) {
      this.graph.excuse(instance.node);
      return IDENTITY;
    }
    const place = cell.nodes?.indexOf(instance.node) ?? -1;
    if (place >= 0) return cell.masks.calls[place];
    const home = this.made.find(({ nodes }) => nodes!.includes(instance.node));
    const message = `This instance of ${instance.cell.name} is not in ${cell.name}; ${home ? `it is in ${home.name}` : 'no mk_cell has taken it in yet'}.`;
    throw new Fault('rsg/wrong-value', call.args[argument].range, message);
  }
}
