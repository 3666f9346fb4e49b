import { chainIn } from '../../fpga/cover/match';
import { resultsOf, settlingOf } from '../../fpga/figures';
import type { Mapping } from '../../fpga/map';
import { CONTROL } from '../../fpga/netlist';
import type { Cell } from '../../fpga/place/cells';
import { criticalPath } from '../../fpga/place/timing';
import { GOALS, type MapOptions, TARGET_NAMES } from '../../fpga/options';
import { groupBy } from '../../model/collections';
import type { Rect } from '../../model/geometry';
import { type Caption, categoryColour, GLUE_COLOUR, type Scene, type SceneObject } from '../../model/scene';
import { describeModules, type ModuleFacts, timingFacts, titleOf } from './describe';
import type { MapReport } from './report';

const COLUMN = 150;
const SLICE = 24;
const GAP = 10;
const MARGIN = 3;
const CAPTION = 36;
/** Past this, single cells are left out, and the modules alone are drawn. */
const MOST_CELLS = 20_000;
const CRITICAL_COLOUR = '#e5484d';
const KINDS = ['Logic', 'Carry chain', 'Register alone'].map((name, i) => ({ name, colour: categoryColour(2 * i) }));

/** The columns as they stand on the chip, one box a cell, with the longest path across them. */
export function mapScene(mapping: Mapping, report: MapReport, options: MapOptions): Scene {
  const { graph, target, cells, modules, arcs, timing, cellOf, floor } = mapping;
  const facts = describeModules(mapping);
  const settling = settlingOf(mapping);
  // Columns and rows that hold nothing are closed up.
  const ranks = (values: number[]): Map<number, number> =>
    new Map([...new Set(values)].sort((a, b) => a - b).map((value, i) => [value, i]));
  const [columns, rows] = [ranks(cells.map(({ x }) => x)), ranks(cells.map(({ y }) => y))];
  // Where modules stand on one another, each tile leaves room above it for a name.
  const tile = target.cellsPerTile * SLICE + (floor.isDevice ? CAPTION + GAP : GAP);
  const boxOf = ({ x, y, z }: Cell): Rect => {
    const [x0, y0] = [columns.get(x)! * COLUMN + GAP, rows.get(y)! * tile + z * SLICE];
    return { x0, y0, x1: x0 + COLUMN - 2 * GAP, y1: y0 + SLICE - 2 };
  };
  const around = (own: Cell[], margin: number): Rect =>
    own.map(boxOf).reduce(
      (all, { x0, y0, x1, y1 }) => ({
        x0: Math.min(all.x0, x0 - margin),
        y0: Math.min(all.y0, y0 - margin),
        x1: Math.max(all.x1, x1 + margin),
        y1: Math.max(all.y1, y1 + margin),
      }),
      boxOf(own[0]),
    );
  const colourOf = (module: number): string =>
    module === CONTROL
      ? GLUE_COLOUR
      : KINDS[chainIn(modules[module]) ? 1 : facts.get(module)!.pattern === 'register' ? 2 : 0].colour;
  const shortName = ({ name, pattern }: ModuleFacts): string => name ?? pattern.split(' + ').at(-1)!;

  const path = criticalPath(arcs, timing).flatMap(({ from, sink }) =>
    [cellOf[from], sink].filter((cell) => cell !== undefined),
  );
  const critical = new Set(path);
  const showsCells = cells.length <= MOST_CELLS;
  const objects: SceneObject[] = [];
  const captions = [...columns].map(([x, i]) => caption(`X${x}`, i, -CAPTION - GAP));
  for (const [module, about] of facts) {
    const isColumn = (own: Cell[]): boolean => module !== CONTROL && own.length > 1;
    for (const own of [...groupBy(about.cells, ({ x }) => x).values()].filter(isColumn)) {
      const box = around(own, MARGIN);
      captions.push(caption(shortName(about), columns.get(own[0].x)!, box.y1));
      objects.push({
        kind: showsCells ? 'region' : 'cell',
        name: titleOf(about),
        label: showsCells ? '' : shortName(about),
        box,
        colour: colourOf(module),
        source: about.source,
        facts: [['Column', String(own[0].x)], ['Cells', String(about.cells.length)], ...timingFacts(about)],
      });
    }
    for (const cell of showsCells ? about.cells : []) {
      const { site, x, y, z, lut, carry, flop } = cell;
      const origin = site.word && graph.nodes[site.word.origin];
      const label =
        module === CONTROL ? (origin?.name ?? origin?.operator ?? 'step') : `${shortName(about)}[${site.slice}]`;
      const holds = [lut !== undefined && 'LUT', carry !== undefined && 'carry', flop && 'flip-flop']
        .filter(Boolean)
        .join(', ');
      objects.push({
        kind: 'cell',
        name: label,
        box: boxOf(cell),
        colour: colourOf(module),
        critical: critical.has(cell),
        source: module === CONTROL ? origin?.source : about.source,
        note: titleOf(about),
        facts: [
          ['Place', `column ${x}, row ${y}, cell ${z}`],
          ['Holds', holds],
          ...timingFacts(settling(resultsOf([cell]))),
        ],
      });
    }
  }
  if (critical.size > 1) {
    const corners = path.filter((cell, i) => cell !== path[i - 1]).map(boxOf);
    objects.push({
      kind: 'net',
      name: 'Critical path',
      box: around(path, 0),
      lines: [corners.flatMap(({ x1, y0, y1 }) => [x1 - GAP, (y0 + y1) >> 1])],
      colour: CRITICAL_COLOUR,
      critical: true,
      facts: [['Modules', report.criticalPath.map((number) => number || 'control').join(' → ')]],
    });
  }

  const control = (
    name: 'target' | 'goal',
    title: string,
    values: readonly string[],
  ): NonNullable<Scene['controls']>[0] => ({
    name: title,
    chosen: options[name],
    options: values.map((value) => ({ label: value, overrides: { map: { [name]: value } } })),
  });
  return {
    title: `${graph.name} on ${target.name}`,
    view: 'Columns',
    style: 'diagram',
    unitsPerMicron: 1,
    bounds: {
      x0: 0,
      y0: -CAPTION - 2 * GAP,
      x1: Math.max(1, columns.size) * COLUMN,
      y1: Math.max(1, rows.size) * tile + CAPTION,
    },
    layers: [],
    symbols: [],
    objects,
    captions,
    legend: [
      ...KINDS,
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

function caption(text: string, column: number, y0: number): Caption {
  return { text, align: 'center', x0: column * COLUMN, x1: (column + 1) * COLUMN, y0, y1: y0 + CAPTION };
}
