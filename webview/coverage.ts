/** In device pixels. */
export const TILE = 256;
/** A pixel more on every side, so that an edge can be told from the end of the tile. */
export const SIDE = TILE + 2;
const POLYGON_SAMPLES = 4;

/**
 * How much of each pixel of a tile each layer covers. A canvas takes a microsecond a rectangle and blends overlaps twice;
 * this takes a few tens of nanoseconds, and joins a layer's shapes into one outline.
 */
export class Coverage {
  private readonly layers: (Float32Array | undefined)[] = [];
  private readonly spare: Float32Array[] = [];
  private readonly blend = new Float32Array(4 * TILE * TILE);

  box(layer: number, left: number, top: number, right: number, bottom: number, weight: number): void {
    const x0 = left < 0 ? 0 : left;
    const y0 = top < 0 ? 0 : top;
    const x1 = right > SIDE ? SIDE : right;
    const y1 = bottom > SIDE ? SIDE : bottom;
    if (x0 >= x1 || y0 >= y1) return;
    const pixels = (this.layers[layer] ??= this.spare.pop()?.fill(0) ?? new Float32Array(SIDE * SIDE));
    const first = x0 | 0;
    const last = Math.ceil(x1) - 1;
    for (let row = y0 | 0; row < y1; row++) {
      const share = weight * (Math.min(row + 1, y1) - Math.max(row, y0));
      const base = row * SIDE;
      for (let at = base + first; at <= base + last; at++) pixels[at] += share;
      pixels[base + first] -= share * (x0 - first);
      pixels[base + last] -= share * (last + 1 - x1);
    }
  }

  /** By the non-zero rule. The corners are x and y in turn. */
  polygon(layer: number, corners: number[], top: number, bottom: number): void {
    const step = 1 / POLYGON_SAMPLES;
    for (let y = Math.max(0, Math.floor(top)); y < Math.min(SIDE, bottom); y += step) {
      const crossings: { x: number; way: number }[] = [];
      const middle = y + step / 2;
      for (let k = 0, before = corners.length - 2; k < corners.length; before = k, k += 2) {
        const ya = corners[before + 1];
        const yb = corners[k + 1];
        if (ya <= middle === yb <= middle) continue;
        const x = corners[before] + ((corners[k] - corners[before]) * (middle - ya)) / (yb - ya);
        crossings.push({ x, way: Math.sign(yb - ya) });
      }
      let winding = 0;
      crossings
        .sort((a, b) => a.x - b.x)
        .forEach(({ x, way }, k) => (winding += way) !== 0 && this.box(layer, x, y, crossings[k + 1].x, y + step, 1));
    }
  }

  /** Lays the layers over one another, solid at their edges, and starts afresh. A paint is red, green, blue and opacity. */
  finish(paintOf: (layer: number) => number[]): ImageData | undefined {
    if (this.layers.length === 0) return undefined;
    const blend = this.blend.fill(0);
    this.layers.splice(0).forEach((pixels, layer) => {
      this.spare.push(pixels!);
      blendLayer(blend, pixels!, paintOf(layer));
    });
    const image = new ImageData(TILE, TILE);
    const { data } = image;
    for (let at = 0; at < blend.length; at += 4) {
      const alpha = blend[at + 3];
      if (alpha === 0) continue;
      for (let channel = at; channel < at + 3; channel++) data[channel] = blend[channel] / alpha;
      data[at + 3] = 255 * alpha;
    }
    return image;
  }
}

function blendLayer(blend: Float32Array, pixels: Float32Array, [red, green, blue, opacity]: number[]): void {
  for (let row = 0, to = 0; row < TILE; row++) {
    for (let at = (row + 1) * SIDE + 1, end = at + TILE; at < end; at++, to += 4) {
      if (pixels[at] < 0.004) continue;
      const own = Math.min(1, pixels[at]);
      const edge = own - Math.min(own, pixels[at - 1], pixels[at + 1], pixels[at - SIDE], pixels[at + SIDE]);
      const alpha = own * opacity + edge * (1 - opacity);
      blend[to] += (red - blend[to]) * alpha;
      blend[to + 1] += (green - blend[to + 1]) * alpha;
      blend[to + 2] += (blue - blend[to + 2]) * alpha;
      blend[to + 3] += (1 - blend[to + 3]) * alpha;
    }
  }
}
