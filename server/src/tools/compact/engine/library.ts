import { greatestDivisor } from '../../../base/arithmetic';
import { type Diagnostics, Refusal } from '../../../base/diagnostics/diagnostic';
import { area, type Point, type Rect, rect, shape } from '../../../base/geometry';
import { type Isometry, MATRICES } from '../../../base/isometry';
import { type SourceRange, wholeFile } from '../../../base/source';
import { grouped, listed } from '../../../base/wording';
import { customaryNumbers, namedLayers } from '../../../formats/masks/layers';
import { cellBounds, type MaskCell, type Masks, pointText } from '../../../formats/masks/masks';
import type { RuleLayer, Rules } from '../../../formats/rules/rules';
import { FITS_CELL } from '../../rsg/engine/fits';
import type { DeclaredInterface } from '../../rsg/engine/sample';
import { type Deck, deckOf } from './deck';
import { type Axis, polygonBoxes } from './outline';

/** The scan line holds a row's layers as the bits of one integer. */
const MOST_LAYERS = 30;
/** In one cell, with all that it calls. Leaf cells have hundreds. */
const MOST_SHAPES = 5000;

/** An interface: where `to` lies when `from` stands upright at the origin. */
export interface Joint {
  index: number;
  from: string;
  to: string;
  placement: Isometry;
  /** The two calls that declare it, where they are in a cell that is compacted too. */
  within?: { cell: string; calls: [number, number] };
}

/** The leaf cells of a sample, as boxes on the deck's layers, and their interfaces. A cell follows those that it calls. */
export interface Library extends Masks {
  joints: Joint[];
}

/** The box of every cell. One without shapes is its point of call. */
export function boxesIn(library: Masks): Map<string, Rect> {
  const boxes = cellBounds(library);
  return new Map(library.cells.map(({ name }) => [name, boxes.get(name) ?? rect(0, 0, 0, 0)]));
}

/** All but the cells that only show interfaces. */
function leafCells({ cells }: Masks, declared: DeclaredInterface[]): MaskCell[] {
  const shows = new Set(declared.map(({ parent }) => parent.name));
  for (const { name, calls } of cells) if (calls.some(({ cell }) => shows.has(cell))) shows.add(name);
  const needed = new Set(declared.flatMap(({ reference, other }) => [reference.cell, other.cell]));
  for (const { name, calls } of cells.toReversed()) {
    if (!shows.has(name) && name !== FITS_CELL) needed.add(name);
    if (needed.has(name)) for (const { cell } of calls) needed.add(cell);
  }
  return cells.filter(({ name }) => needed.has(name));
}

/** The rules of each of a sample's layers. One that they lack gets the loosest, and GDSII numbers that they leave free. */
function ruleLayersOf({ layers }: Masks, rules: Rules): RuleLayer[] {
  const spare = namedLayers(
    layers.map(({ name }) => name),
    rules.layers.map(({ gds }) => gds),
  );
  return spare.map(
    ({ name, numbers }): RuleLayer =>
      rules.layers.find((layer) =>
        [layer.cif, layer.name].some((known) => known.toUpperCase() === name.toUpperCase()),
      ) ??
      rules.layers.find(({ gds }) => gds.join() === customaryNumbers(name)?.join()) ?? {
        name,
        cif: name,
        gds: numbers,
        role: 'other',
        width: 1,
        spacing: 1,
        area: 0,
      },
  );
}

/** Takes a sample apart. There is no result if a cell cannot be compacted. Throws a `Refusal` past a limit. */
export function libraryOf(
  sample: Masks,
  declared: DeclaredInterface[],
  rules: Rules,
  path: string,
  diagnostics: Diagnostics,
): { library: Library; deck: Deck } | undefined {
  const unitsPerMicron = (1000 * sample.unitsPerMicron) / greatestDivisor(1000, sample.unitsPerMicron);
  const by = unitsPerMicron / sample.unitsPerMicron;
  const scaled = <T extends Point>(item: T): T => ({ ...item, x: item.x * by, y: item.y * by });
  const leaves = leafCells(sample, declared);
  const sourceOf = ({ source }: MaskCell): SourceRange => source ?? wholeFile(path);

  const known = ruleLayersOf(sample, rules);
  const layersWith = (items: (cell: MaskCell) => { layer: number }[]): RuleLayer[] => [
    ...new Set(leaves.flatMap(items).map(({ layer }) => known[layer])),
  ];
  const drawn = layersWith(({ shapes, polygons = [] }) => [...shapes, ...polygons]);
  const layers = [...new Set([...drawn, ...layersWith(({ labels }) => labels)])];
  const foreign = drawn.filter((layer) => !rules.layers.includes(layer)).map(({ name }) => name);
  if (drawn.length > MOST_LAYERS) throw new Refusal('file/limit', `The cells draw on over ${MOST_LAYERS} layers.`);
  if (drawn.length === foreign.length)
    throw new Refusal(
      'compact/no-cells',
      `No cell draws on a layer of the rules ${rules.name}: ${listed(
        rules.layers.map(({ cif }) => cif),
        20,
      )}.`,
    );
  if (foreign.length > 0)
    diagnostics.add(
      'compact/unknown-layer',
      wholeFile(path),
      `The rules ${rules.name} do not know ${listed(foreign)}. Such shapes only keep their order among the others.`,
    );

  const places = known.map((layer) => layers.indexOf(layer));
  const marks = new Set(declared.flatMap(({ label, referenceLabel }) => [label, referenceLabel]));
  const sizes = new Map<string, number>();
  const cells = leaves.map((cell): MaskCell => {
    const { name, shapes, polygons = [], labels, calls, source } = cell;
    sizes.set(
      name,
      calls.reduce((size, call) => size + 1 + sizes.get(call.cell)!, shapes.length + polygons.length),
    );
    if (sizes.get(name)! > MOST_SHAPES)
      throw new Refusal('file/limit', `${name} has over ${grouped(MOST_SHAPES)} shapes, too many for a leaf cell.`);
    const pieces = polygons.map((polygon) =>
      polygonBoxes({ ...polygon, layer: 0 })?.map((box) => ({ ...box, layer: polygon.layer })),
    );
    const slanted = polygons.find((_, k) => !pieces[k]);
    if (slanted) {
      const place = pointText(slanted.points[0], sample.unitsPerMicron);
      diagnostics.add(
        'compact/slanted',
        sourceOf(cell),
        `${name} has a slanted or round shape on ${sample.layers[slanted.layer].name} at ${place}.`,
      );
    }
    return {
      name,
      shapes: [...shapes, ...pieces.flatMap((boxes) => boxes ?? [])]
        .filter((box) => area(box) > 0)
        .map(({ layer, x0, y0, x1, y1 }) => shape(places[layer], x0 * by, y0 * by, x1 * by, y1 * by)),
      labels: labels
        .filter((label) => !marks.has(label))
        .map((label) => ({ ...scaled(label), layer: places[label.layer] })),
      calls: calls.map(scaled),
      source,
    };
  });
  if (diagnostics.hasErrors) return undefined;
  const joints = declared.map(({ index, parent, reference, other, placement }): Joint => ({
    index,
    from: reference.cell,
    to: other.cell,
    placement: scaled(placement),
    within: leaves.includes(parent)
      ? { cell: parent.name, calls: [parent.calls.indexOf(reference), parent.calls.indexOf(other)] }
      : undefined,
  }));
  return {
    library: { unitsPerMicron, layers: layers.map(({ cif, gds }) => ({ name: cif, numbers: gds })), cells, joints },
    deck: deckOf(rules, drawn, Math.round(rules.lambda * unitsPerMicron)),
  };
}

/** Whether an interface puts a cell beside itself, facing the same way along the axis, so that its vector is a pitch. */
export function isPitch({ from, to, placement }: Joint, axis: Axis): boolean {
  return from === to && MATRICES[placement.orientation][3 * axis] === 1;
}
