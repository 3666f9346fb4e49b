import Flatbush from 'flatbush';
import { area, bounds, type Rect } from '../server/src/model/geometry';
import { landing, mapRect } from '../server/src/model/isometry';
import { categoryColour, GLUE_COLOUR, type Scene, type SceneObject } from '../server/src/model/scene';

export const VIEWS = ['Floorplan', 'Slices', 'Routing'] as const;
export const COLOURINGS = ['slice', 'stage', 'cell type'] as const;

export interface Choices {
  view: (typeof VIEWS)[number];
  colouring: (typeof COLOURINGS)[number];
  hiddenLayers: Set<string>;
}

/** One rectangle to draw. Those of lower `depth` go first. */
export interface Item extends Rect {
  object: SceneObject;
  colour: string;
  depth: number;
}

export interface Caption extends Rect {
  text: string;
  align: 'center' | 'right' | 'left';
}

export const CELL_DEPTH = 0;
/** The matrix's cells, in the scene's units of length; any size would do. */
const TILE = { width: 1500, height: 1000 };

/** One view of a scene as rectangles in a spatial index, so that drawing and picking touch only what is in sight. */
export class Picture {
  readonly items: Item[] = [];
  readonly captions: Caption[] = [];
  readonly bounds: Rect;
  private readonly index: Flatbush;

  constructor(
    readonly scene: Scene,
    readonly choices: Choices,
  ) {
    if (choices.view === 'Slices') this.addMatrix();
    else this.addLayout();
    this.items.sort((a, b) => a.depth - b.depth);
    this.bounds =
      choices.view === 'Slices' && this.items.length > 0 ? bounds([...this.items, ...this.captions]) : scene.bounds;
    this.index = new Flatbush(Math.max(1, this.items.length));
    for (const { x0, y0, x1, y1 } of this.items.length > 0 ? this.items : [scene.bounds])
      this.index.add(x0, y0, x1, y1);
    this.index.finish();
  }

  /** In drawing order. */
  within({ x0, y0, x1, y1 }: Rect): Item[] {
    return this.items.length > 0
      ? Array.from(Uint32Array.from(this.index.search(x0, y0, x1, y1)).sort(), (k) => this.items[k])
      : [];
  }

  /** The topmost object near a point. */
  pick(near: Rect): SceneObject | undefined {
    return this.within(near)
      .sort((a, b) => b.depth - a.depth || area(a) - area(b))
      .at(0)?.object;
  }

  private colourOf({ kind, slice, stage, symbol = 0 }: SceneObject): string {
    const key = { slice, stage, 'cell type': symbol }[this.choices.colouring];
    return kind === 'fill' ? `${GLUE_COLOUR}33` : key === undefined ? GLUE_COLOUR : categoryColour(key);
  }

  private addLayout(): void {
    const { layers, symbols, objects } = this.scene;
    const routing = this.choices.view === 'Routing';
    const addShapes = (object: SceneObject, packed: number[], move: (r: Rect) => Rect): void => {
      for (let k = 0; k < packed.length; k += 5) {
        const { name, colour } = layers[packed[k]];
        if (routing && this.choices.hiddenLayers.has(name)) continue;
        const { x0, y0, x1, y1 } = move({ x0: packed[k + 1], y0: packed[k + 2], x1: packed[k + 3], y1: packed[k + 4] });
        this.items.push({ x0, y0, x1, y1, object, colour, depth: 1 + packed[k] });
      }
    };
    for (const object of objects) {
      const { kind, box, symbol, shapes, orientation = 'N' } = object;
      if (kind === 'marker') this.items.push({ ...box, object, colour: '#f14c4c', depth: Infinity });
      else if (shapes && (routing || kind !== 'net')) addShapes(object, shapes, (r) => r);
      if (symbol === undefined) continue;
      this.items.push({ ...box, object, colour: this.colourOf(object), depth: CELL_DEPTH });
      const { box: own, shapes: pins = [] } = symbols[symbol];
      if (routing) addShapes(object, pins, (r) => mapRect(landing(own, orientation, { x: box.x0, y: box.y0 }), r));
    }
  }

  /** Each datapath as a table: a row a slice, a column a stage. */
  private addMatrix(): void {
    const { width, height } = TILE;
    let top = 0;
    this.scene.datapaths?.forEach((name, datapath) => {
      const cells = this.scene.objects.filter((object) => object.datapath === datapath);
      const distinct = (key: 'slice' | 'stage'): number[] =>
        [...new Set(cells.map((cell) => cell[key]!))].sort((a, b) => a - b);
      const [slices, stages] = [distinct('slice').reverse(), distinct('stage')];
      const tile = (column: number, row: number): Rect => ({
        x0: column * width,
        y0: top - (row + 1) * height,
        x1: (column + 1) * width,
        y1: top - row * height,
      });
      this.captions.push({
        ...tile(0, 0),
        x1: Math.max(8, stages.length) * width,
        text: `Datapath ${name}: slices up, stages across`,
        align: 'left',
      });
      stages.forEach((stage, column) =>
        this.captions.push({ ...tile(column, 1), text: String(stage), align: 'center' }),
      );
      slices.forEach((slice, row) => this.captions.push({ ...tile(-1, row + 2), text: `${slice} `, align: 'right' }));
      const [columns, rows] = [stages, slices].map((values) => new Map(values.map((value, k) => [value, k])));
      for (const object of cells) {
        this.items.push({
          ...tile(columns.get(object.stage!)!, rows.get(object.slice!)! + 2),
          object,
          colour: this.colourOf(object),
          depth: CELL_DEPTH,
        });
      }
      top -= (slices.length + 3) * height;
    });
  }
}
