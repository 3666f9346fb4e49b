import { rect } from '../base/geometry';
import { IDENTITY } from '../base/isometry';
import type { Database } from '../db/database';
import type { Macro } from '../db/technology';
import { emptyCell, type MaskCell, type Masks } from '../formats/masks/masks';
import { masksScene } from './masks-scene';
import type { Scene, SceneSymbol } from './scene';
import type { CellMasks } from './survey';

/**
 * The masks of the scene's cells, from the libraries that hold them. `numbers` names their layers; with
 * `isNamedOnly`, the others are left out, as the markers and implants that would hide the transistors.
 */
export function cellMasksOf(
  db: Database,
  scene: Scene,
  libraries: Masks[],
  numbers: Record<string, [number, number]>,
  isNamedOnly: boolean,
): CellMasks | undefined {
  const macros = new Map(db.instances.all().map(({ macro }) => [macro.name, macro]));
  const names = new Map(Object.entries(numbers).map(([name, pair]) => [pair.join('/'), name]));
  const result: CellMasks = { layers: [], symbols: [], drawnBy: scene.symbols.map(() => -1) };
  for (const given of libraries) {
    const library = withNames(given, names, isNamedOnly);
    const held = new Set(library.cells.map(({ name }) => name));
    const wanted = scene.symbols.flatMap(({ name }, k) => {
      const macro = macros.get(name)!;
      return result.drawnBy[k] < 0 && held.has(macro.foreign?.name ?? name) ? { macro, k } : [];
    });
    if (wanted.length === 0) continue;
    const frames = wanted.map(({ macro }) => frameOf(macro, library.unitsPerMicron / scene.unitsPerMicron));
    const all = { ...emptyCell(' all'), calls: frames.map(({ name }) => ({ cell: name, ...IDENTITY })) };
    const drawn = masksScene({ ...library, cells: [...library.cells, ...frames, all] }, '');
    const places = drawn.layers.map((layer) => {
      const { name } = layer;
      const known = result.layers.findIndex((one) => one.name === name);
      const colour = scene.layers.find((one) => one.name === name)?.colour ?? layer.colour;
      return known >= 0 ? known : result.layers.push({ ...layer, colour }) - 1;
    });
    const first = result.symbols.length;
    const scale = scene.unitsPerMicron / library.unitsPerMicron;
    for (const symbol of drawn.symbols.slice(0, -1)) result.symbols.push(restated(symbol, places, first, scale));
    wanted.forEach(({ k }, at) => {
      result.drawnBy[k] = first + drawn.symbols.findIndex(({ name }) => name === frames[at].name);
    });
  }
  return result.symbols.length > 0 ? result : undefined;
}

function withNames(masks: Masks, names: Map<string, string>, isNamedOnly: boolean): Masks {
  const found = masks.layers.map(({ numbers }) => names.get(numbers.join('/')));
  const isDrawn = ({ layer }: { layer: number }): boolean => !isNamedOnly || found[layer] !== undefined;
  return {
    ...masks,
    layers: masks.layers.map((layer, k) => ({ ...layer, name: found[k] ?? layer.name })),
    cells: masks.cells.map((cell) => ({
      ...cell,
      shapes: cell.shapes.filter(isDrawn),
      polygons: cell.polygons?.filter(isDrawn),
      labels: [],
    })),
  };
}

/** A cell that puts the macro's masks where its LEF has them. */
function frameOf({ name, foreign = { name, ...IDENTITY } }: Macro, scale: number): MaskCell {
  const { orientation, x, y } = foreign;
  return { ...emptyCell(` ${name}`), calls: [{ cell: foreign.name, orientation, x: x * scale, y: y * scale }] };
}

/** In the scene's units, with its layers and callees at their places in the whole. */
function restated(
  { name, box, shapes = [], polygons = [], calls = [] }: SceneSymbol,
  layers: number[],
  first: number,
  scale: number,
): SceneSymbol {
  return {
    name,
    box: rect(box.x0 * scale, box.y0 * scale, box.x1 * scale, box.y1 * scale),
    shapes: shapes.map((value, k) => (k % 5 === 0 ? layers[value] : value * scale)),
    polygons: polygons.map((polygon) => polygon.map((value, k) => (k === 0 ? layers[value] : value * scale))),
    calls: calls.map((value, k) => [first + value, value, value * scale, value * scale, -1][k % 5]),
  };
}
