import { groupBy } from '../../../base/collections';
import { bounds, grown, type Rect } from '../../../base/geometry';
import {
  type Caption,
  categoryColour,
  type Control,
  GLUE_COLOUR,
  type Scene,
  type SceneObject,
} from '../../../view/scene';
import { chainIn } from '../cover/match';
import { criticalCells, resultsOf, type Settling, settlingOf } from '../figures';
import type { Mapping } from '../map';
import { CONTROL } from '../netlist';
import { GOALS, type MapOptions, TARGET_NAMES } from '../options';
import type { Cell } from '../place/cells';
import { blockTitle, describeModules, type ModuleFacts, timingFacts, titleOf } from './describe';
import type { MapReport } from './report';

const COLUMN = 150;
const SLICE = 24;
const GAP = 10;
const MARGIN = 3;
const CAPTION = 36;
/** Past this, single cells are left out, and the modules alone are drawn. */
const MOST_CELLS = 20_000;
const CRITICAL_COLOUR = '#e5484d';
const BLOCK_COLOUR = categoryColour(1);
const KINDS = ['Logic', 'Carry chain', 'Register alone'].map((name, i) => ({ name, colour: categoryColour(2 * i) }));

/** The columns as they stand on the chip, one box a cell, with the longest path across them. */
export function mapScene(mapping: Mapping, report: MapReport, options: MapOptions): Scene {
  const { graph, target } = mapping;
  const picture = new Picture(mapping);
  for (const [module, about] of describeModules(mapping)) picture.addModule(module, about);
  for (const cell of mapping.hard) picture.addBlock(cell);
  picture.addCriticalPath(report);
  const control = (name: 'target' | 'goal', title: string, values: readonly string[]): Control => ({
    name: title,
    chosen: options[name],
    options: values.map((value) => ({ label: value, overrides: { map: { [name]: value } } })),
  });
  return {
    title: `${graph.name} on ${target.name}`,
    view: 'Columns',
    style: 'diagram',
    unitsPerMicron: 1,
    bounds: picture.bounds,
    layers: [],
    symbols: [],
    objects: picture.objects,
    captions: picture.captions,
    legend: [
      ...KINDS,
      ...(mapping.hard.length > 0 ? [{ name: 'RAM or multiplier block', colour: BLOCK_COLOUR }] : []),
      { name: 'Control logic', colour: GLUE_COLOUR },
      { name: 'Critical path', colour: CRITICAL_COLOUR },
    ],
    controls: [control('target', 'Target', TARGET_NAMES), control('goal', 'Goal', GOALS)],
    figures: [
      { name: `Area in ${report.areaUnit}s`, value: report.area, unit: '' },
      report.latency === undefined
        ? { name: 'Longest path', value: report.delay, unit: 'ns' }
        : { name: 'Latency', value: report.latency, unit: 'cycles' },
      { name: 'Modules', value: report.modules.length, unit: '' },
      { name: 'Maximum cut', value: report.maxCut, unit: 'buses' },
    ],
    notes: [
      target.device
        ? 'Times are estimates from before routing.'
        : `No vendor tool has checked this model of ${target.name}.`,
    ],
  };
}

class Picture {
  readonly objects: SceneObject[] = [];
  readonly captions: Caption[];
  readonly bounds: Rect;
  /** The rank of each x and each y: columns and rows that hold nothing are closed up. */
  private readonly columns: Map<number, number>;
  private readonly rows: Map<number, number>;
  private readonly tileHeight: number;
  private readonly path: Cell[];
  private readonly critical: Set<Cell>;
  private readonly settling: (nets: number[]) => Settling;

  constructor(private readonly mapping: Mapping) {
    const { target, floor } = mapping;
    const cells = [...mapping.cells, ...mapping.hard];
    this.columns = ranksOf(cells.map(({ x }) => x));
    this.rows = ranksOf(cells.map(({ y }) => y));
    // Where modules stand on one another, each tile leaves room above it for a name.
    this.tileHeight = target.cellsPerTile * SLICE + (floor.isDevice ? CAPTION + GAP : GAP);
    this.captions = [...this.columns].map(([x, i]) => caption(`X${x}`, i, -CAPTION - GAP));
    const [x1, y1] = [Math.max(1, this.columns.size) * COLUMN, Math.max(1, this.rows.size) * this.tileHeight + CAPTION];
    this.bounds = { x0: 0, y0: -CAPTION - 2 * GAP, x1, y1 };
    this.path = criticalCells(mapping);
    this.critical = new Set(this.path);
    this.settling = settlingOf(mapping);
  }

  addModule(module: number, about: ModuleFacts): void {
    const { cells, modules } = this.mapping;
    const showsCells = cells.length <= MOST_CELLS;
    const colour =
      module === CONTROL
        ? GLUE_COLOUR
        : KINDS[chainIn(modules[module]) ? 1 : about.pattern === 'register' ? 2 : 0].colour;
    for (const [x, own] of groupBy(about.cells, (cell) => cell.x)) {
      if (module === CONTROL || own.length < 2) continue;
      const box = this.around(own, MARGIN);
      this.captions.push(caption(shortName(about), this.columns.get(x)!, box.y1));
      this.objects.push({
        kind: showsCells ? 'region' : 'cell',
        name: titleOf(about),
        label: showsCells ? '' : shortName(about),
        box,
        colour,
        source: about.source,
        facts: [['Column', String(x)], ['Cells', String(about.cells.length)], ...timingFacts(about)],
      });
    }
    if (showsCells) for (const cell of about.cells) this.addCell(cell, about, colour);
  }

  addBlock(cell: Cell): void {
    const { x, y, hard } = cell;
    const top = this.boxOf({ ...cell, z: this.mapping.target.cellsPerTile - 1 });
    this.objects.push({
      kind: 'cell',
      name: blockTitle(hard!),
      label: hard!.word.ram ? 'RAM' : '×',
      box: bounds([this.boxOf(cell), top]),
      colour: BLOCK_COLOUR,
      critical: this.critical.has(cell),
      source: this.mapping.graph.nodes[hard!.word.origin].source,
      facts: [['Place', `column ${x}, row ${y}`], ...timingFacts(this.settling(resultsOf([cell])))],
    });
  }

  addCriticalPath(report: MapReport): void {
    const { path } = this;
    if (this.critical.size < 2) return;
    const corners = path.filter((cell, i) => cell !== path[i - 1]).map((cell) => this.boxOf(cell));
    this.objects.push({
      kind: 'net',
      name: 'Critical path',
      box: this.around(path, 0),
      lines: [corners.flatMap(({ x1, y0, y1 }) => [x1 - GAP, (y0 + y1) >> 1])],
      colour: CRITICAL_COLOUR,
      critical: true,
      facts: [['Modules', report.criticalPath.map((number) => number || 'control').join(' → ')]],
    });
  }

  private addCell(cell: Cell, about: ModuleFacts, colour: string): void {
    const { site, x, y, z, lut, carry, flop } = cell;
    const isControl = site.module === CONTROL;
    const origin = site.word && this.mapping.graph.nodes[site.word.origin];
    const holds = [lut !== undefined && 'LUT', carry !== undefined && 'carry', flop && 'flip-flop'].filter(Boolean);
    this.objects.push({
      kind: 'cell',
      name: isControl ? (origin?.name ?? origin?.operator ?? 'step') : `${shortName(about)}[${site.slice}]`,
      box: this.boxOf(cell),
      colour,
      critical: this.critical.has(cell),
      source: isControl ? origin?.source : about.source,
      note: titleOf(about),
      facts: [
        ['Place', `column ${x}, row ${y}, cell ${z}`],
        ['Holds', holds.join(', ')],
        ...timingFacts(this.settling(resultsOf([cell]))),
      ],
    });
  }

  private boxOf({ x, y, z }: Cell): Rect {
    const [x0, y0] = [this.columns.get(x)! * COLUMN + GAP, this.rows.get(y)! * this.tileHeight + z * SLICE];
    return { x0, y0, x1: x0 + COLUMN - 2 * GAP, y1: y0 + SLICE - 2 };
  }

  private around(cells: Cell[], margin: number): Rect {
    return grown(bounds(cells.map((cell) => this.boxOf(cell))), margin);
  }
}

function ranksOf(values: number[]): Map<number, number> {
  return new Map([...new Set(values)].sort((a, b) => a - b).map((value, i) => [value, i]));
}

function shortName({ name, pattern }: ModuleFacts): string {
  return name ?? pattern.split(' + ').at(-1)!;
}

function caption(text: string, column: number, y0: number): Caption {
  return { text, align: 'center', x0: column * COLUMN, x1: (column + 1) * COLUMN, y0, y1: y0 + CAPTION };
}
