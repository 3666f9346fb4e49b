import type { Camera } from './camera';
import { TILE } from './coverage';
import { element } from './dom';
import { paintTile } from './paint';
import type { Picture } from './picture';

/** How long a frame may spend on new tiles. */
const BUDGET_MILLISECONDS = 14;
const MOST_TILES = 400;

interface Tile {
  column: number;
  row: number;
  image: HTMLCanvasElement;
}

/** The tiles of one picture at one scale, in device pixels a unit. */
interface Sheet {
  picture: Picture;
  scale: number;
  tiles: Map<string, Tile>;
}

/** Keeps what has been drawn, so that a pan only copies pixels. Until new tiles are ready, the old ones are stretched. */
export class Tiles {
  private sheet?: Sheet;
  private backdrop?: Sheet;

  /** After a change of theme. */
  forget(): void {
    this.sheet = undefined;
  }

  /** Returns whether every tile in sight is there. */
  draw(context: CanvasRenderingContext2D, picture: Picture, camera: Camera): boolean {
    const scale = camera.k * devicePixelRatio;
    if (this.sheet?.picture !== picture || this.sheet.scale !== scale)
      this.sheet = { picture, scale, tiles: new Map() };
    const { sheet, backdrop } = this;
    const [left, top] = [camera.x, camera.y].map((offset) => Math.round(offset * devicePixelRatio));
    const { width, height } = context.canvas;
    const wanted: { column: number; row: number; key: string }[] = [];
    for (let row = Math.floor(-top / TILE); top + row * TILE < height; row++)
      for (let column = Math.floor(-left / TILE); left + column * TILE < width; column++)
        wanted.push({ column, row, key: `${column} ${row}` });

    const offCentre = ({ column, row }: (typeof wanted)[number]): number =>
      Math.hypot(left + (column + 0.5) * TILE - width / 2, top + (row + 0.5) * TILE - height / 2);
    const missing = wanted.filter(({ key }) => !sheet.tiles.has(key)).sort((a, b) => offCentre(b) - offCentre(a));
    for (
      const deadline = performance.now() + BUDGET_MILLISECONDS;
      missing.length > 0 && performance.now() < deadline;
    ) {
      const { column, row, key } = missing.pop()!;
      const image = element('canvas', { width: TILE, height: TILE });
      const corner = { k: camera.k, x: (-column * TILE) / devicePixelRatio, y: (-row * TILE) / devicePixelRatio };
      paintTile(image.getContext('2d')!, picture, corner);
      sheet.tiles.set(key, { column, row, image });
    }

    if (missing.length > 0 && backdrop?.picture.view.style === picture.view.style) {
      const side = (TILE * scale) / backdrop.scale;
      for (const { column, row, image } of backdrop.tiles.values())
        context.drawImage(image, left + column * side, top + row * side, side, side);
    }
    for (const { column, row, key } of wanted) {
      const tile = sheet.tiles.get(key);
      if (!tile) continue;
      // Those last seen are the last to go.
      sheet.tiles.delete(key);
      sheet.tiles.set(key, tile);
      if (missing.length > 0) context.clearRect(left + column * TILE, top + row * TILE, TILE, TILE);
      context.drawImage(tile.image, left + column * TILE, top + row * TILE);
    }
    for (const key of [...sheet.tiles.keys()].slice(0, -Math.max(MOST_TILES, wanted.length))) sheet.tiles.delete(key);
    if (missing.length === 0) this.backdrop = sheet;
    return missing.length === 0;
  }
}
