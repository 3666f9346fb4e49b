import { groupBy } from '../base/collections';
import { bounds, type Rect } from '../base/geometry';
import { type Caption, categoryColour, figureText, GLUE_COLOUR, type Scene, type SceneObject } from './scene';
import { type CellMasks, heatColour, type HeatMap } from './survey';

export const COLOURINGS = ['slice', 'stage', 'cell type'] as const;
const PLACEMENT_VIEWS = ['Floorplan', 'Slices', 'Routing'];

/** What the user has chosen to see. */
export interface Look {
  view: string;
  colouring: (typeof COLOURINGS)[number];
  hiddenLayers: string[];
  /** Filler cells in a placement; the insides of shapes in masks. */
  fill: boolean;
  /** The name of the floorplan's heat map, if one is shown. */
  heat: string;
  /** The cells' own, under the routing, once they are large enough. */
  masks: boolean;
}

export const PLAIN_LOOK: Look = { view: '', colouring: 'slice', hiddenLayers: [], fill: true, heat: '', masks: true };

/** A scene with every choice made, so that the panel and the SVG writer draw the same thing. */
export interface View extends Scene {
  /** Whether nets and the insides of cells are drawn. */
  wired: boolean;
  /** Whether shapes are outlines alone. */
  hollow: boolean;
  hidden: boolean[];
  heat?: HeatMap;
  masks?: CellMasks & { hidden: boolean[] };
}

export function viewNames(scenes: Scene[]): string[] {
  return scenes.flatMap(namesOf);
}

function namesOf(scene: Scene): string[] {
  if (scene.style !== 'placement') return [scene.view];
  return PLACEMENT_VIEWS.filter((name) => name !== 'Slices' || scene.datapaths);
}

/** The scene behind the view that is asked for, or the first if there is no such view. */
export function sceneOf(scenes: Scene[], view: string): Scene {
  return scenes.find((scene) => namesOf(scene).includes(view)) ?? scenes[0];
}

export function viewOf(scene: Scene, look: Look): View {
  const view = namesOf(scene).includes(look.view) ? look.view : namesOf(scene)[0];
  const hidden = scene.layers.map(({ name }) => view !== 'Floorplan' && look.hiddenLayers.includes(name));
  const plain = { ...scene, view, wired: true, hollow: scene.style === 'masks' && !look.fill, hidden };
  if (scene.style !== 'placement') return plain;
  // Two sets of colours over one another would both be lost.
  const heat = view === 'Floorplan' ? scene.heatMaps?.find(({ name }) => name === look.heat) : undefined;
  const masks = view === 'Routing' && look.masks ? scene.survey?.masks : undefined;
  const coloured = {
    ...plain,
    ...(heat ? { legend: heatLegend(heat) } : colouredCells(scene, look)),
    wired: view === 'Routing',
  };
  if (view === 'Slices') return { ...coloured, ...matrixOf(coloured), style: 'diagram', rows: [] };
  return {
    ...coloured,
    objects: coloured.objects.filter(({ kind }) =>
      kind === 'fill' ? look.fill : kind !== 'region' || !coloured.wired,
    ),
    heat,
    masks: masks && { ...masks, hidden: masks.layers.map(({ name }) => look.hiddenLayers.includes(name)) },
  };
}

function heatLegend({ cool, hot, unit }: HeatMap): Scene['legend'] {
  return [0, 0.25, 0.5, 0.75, 1].map((heat) => ({
    name: figureText({ name: '', value: Number((cool + heat * (hot - cool)).toPrecision(3)), unit }),
    colour: heatColour(heat),
  }));
}

function colouredCells(scene: Scene, { colouring }: Look): Pick<Scene, 'objects' | 'legend'> {
  const by = scene.datapaths?.length ? colouring : 'cell type';
  const used = new Set<number | undefined>();
  const objects = scene.objects.map((object) => {
    if (object.kind !== 'cell') return object;
    const key = by === 'cell type' ? object.symbol : object[by];
    used.add(key);
    return { ...object, colour: key === undefined ? GLUE_COLOUR : categoryColour(key) };
  });
  const legend = [...used]
    .filter((key) => key !== undefined)
    .sort((a, b) => a - b)
    .map((key, k) => ({
      name: by === 'cell type' ? scene.symbols[key].name : `${k === 0 ? `${by} ` : ''}${key}`,
      colour: categoryColour(key),
    }));
  const rest = { name: by === 'cell type' ? 'unknown' : 'glue', colour: GLUE_COLOUR };
  return { objects, legend: used.has(undefined) ? [...legend, rest] : legend };
}

/** The matrix's cells, in the scene's units of length; any size would do. */
const TILE = { width: 2000, height: 1000 };

/** Each datapath as a table: a row a slice, a column a stage. */
function matrixOf(scene: Scene): Pick<Scene, 'objects' | 'captions' | 'bounds'> {
  const { width, height } = TILE;
  const objects: SceneObject[] = [];
  const captions: Caption[] = [];
  const byDatapath = groupBy(
    scene.objects.filter(({ kind }) => kind === 'cell'),
    ({ datapath }) => datapath,
  );
  let top = 0;
  scene.datapaths?.forEach((name, datapath) => {
    const cells = byDatapath.get(datapath) ?? [];
    const distinct = (key: 'slice' | 'stage'): number[] =>
      [...new Set(cells.map((cell) => cell[key]!))].sort((a, b) => a - b);
    const [slices, stages] = [distinct('slice').reverse(), distinct('stage')];
    const tile = (column: number, row: number): Rect => ({
      x0: column * width,
      y0: top - (row + 1) * height,
      x1: (column + 1) * width,
      y1: top - row * height,
    });
    const text = `Datapath ${name}: slices up, stages across`;
    captions.push({ ...tile(0, 0), x1: Math.max(8, stages.length) * width, text, align: 'left' });
    stages.forEach((stage, column) => captions.push({ ...tile(column, 1), text: String(stage), align: 'center' }));
    slices.forEach((slice, row) =>
      captions.push({ ...tile(-1, row + 2), x1: -width / 10, text: String(slice), align: 'right' }),
    );
    const [columns, rows] = [stages, slices].map((values) => new Map(values.map((value, k) => [value, k])));
    for (const cell of cells)
      objects.push({ ...cell, box: tile(columns.get(cell.stage!)!, rows.get(cell.slice!)! + 2) });
    top -= (slices.length + 3) * height;
  });
  if (captions.length === 0)
    captions.push({ x0: 0, y0: 0, x1: 20 * height, y1: height, text: 'No slices were found.', align: 'center' });
  return { objects, captions, bounds: bounds([...objects.map(({ box }) => box), ...captions]) };
}
