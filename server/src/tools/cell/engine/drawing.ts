import { bounds, type Point, rect, type Rect } from '../../../base/geometry';
import { POLARITIES, type Polarity } from '../../../formats/spice/circuit';
import type { Step } from './chain';
import { type Finger, tilesOf } from './fold';
import type { Frame } from './template';

export interface Gate {
  finger: Finger;
  /** Where poly crosses diffusion. */
  channel: Rect;
  /** The centres of the tiles just past its two ends, where wires may join it. */
  ends: Point[];
}

/** The diffusion of one net, between two gates or at the end of a chain. */
export interface Diffusion {
  net: number;
  polarity: Polarity;
  rects: Rect[];
}

/** Transistors as geometry, in lambdas. */
export interface Drawing {
  gates: Gate[];
  diffusions: Diffusion[];
}

/** How many tiles the widest finger of a row spans. */
export function rowWidth(frame: Frame, steps: Step[], polarity: Polarity): number {
  return Math.max(0, ...steps.map((step) => tilesOf(frame, step[polarity]?.finger.width ?? 0)));
}

/** Draws a chain upward from row 0, with `gap` tiles between its n and p rows. Each row is flush on its rail's side. */
export function drawChain(frame: Frame, steps: Step[], gap: number): Drawing {
  const { tile, conductors } = frame;
  const [half, polyWidth] = [tile / 2, conductors[0].width];
  const drawing: Drawing = { gates: [], diffusions: [] };
  for (const polarity of POLARITIES) {
    const [origin, toward] =
      polarity === 'n' ? [0, 1] : [(rowWidth(frame, steps, 'n') + gap + rowWidth(frame, steps, 'p') - 1) * tile, -1];
    const band = (width: number, y0: number, y1: number): Rect =>
      rect(origin - toward * half, y0, origin + toward * (width - half), y1);
    // A finger narrower than a tile still needs a whole one for its contact.
    const diffusion = (net: number, y: number): Diffusion => {
      drawing.diffusions.push({ net, polarity, rects: [band(tile, y - half, y + half)] });
      return drawing.diffusions[drawing.diffusions.length - 1];
    };
    let before: Diffusion | undefined;
    let y = 0;
    for (const step of steps) {
      const longest = Math.max(polyWidth, ...POLARITIES.map((one) => step[one]?.finger.device.length ?? 0));
      const next = y + tile * (2 + Math.ceil((longest - polyWidth) / tile));
      const link = step[polarity];
      if (link) {
        const { finger, from, to } = link;
        const low = y + tile - Math.floor(polyWidth / 2);
        const channel = band(finger.width, low, low + finger.device.length);
        const ends = [-1, tilesOf(frame, finger.width)].map((column) => ({
          x: origin + toward * column * tile,
          y: y + tile,
        }));
        drawing.gates.push({ finger, channel, ends });
        (before ?? diffusion(from, y)).rects.push(band(finger.width, y - half, channel.y0));
        before = diffusion(to, next);
        before.rects.push(band(finger.width, channel.y1, next + half));
      } else before = undefined;
      y = next;
    }
  }
  return drawing;
}

export function mapDrawing({ gates, diffusions }: Drawing, map: (point: Point) => Point): Drawing {
  const mapRect = ({ x0, y0, x1, y1 }: Rect): Rect => {
    const [a, b] = [map({ x: x0, y: y0 }), map({ x: x1, y: y1 })];
    return rect(a.x, a.y, b.x, b.y);
  };
  return {
    gates: gates.map(({ finger, channel, ends }) => ({ finger, channel: mapRect(channel), ends: ends.map(map) })),
    diffusions: diffusions.map((diffusion) => ({ ...diffusion, rects: diffusion.rects.map(mapRect) })),
  };
}

/** A gate's poly, which runs on past the diffusion at both ends. */
export function polyOf({ polyExtension }: Frame, { channel: { x0, y0, x1, y1 }, ends: [a, b] }: Gate): Rect {
  const [dx, dy] = a.y === b.y ? [polyExtension, 0] : [0, polyExtension];
  return rect(x0 - dx, y0 - dy, x1 + dx, y1 + dy);
}

export function activeOf({ gates, diffusions }: Drawing, polarity: Polarity): Rect[] {
  return [
    ...gates.filter(({ finger }) => finger.device.transistor.polarity === polarity).map(({ channel }) => channel),
    ...diffusions.filter((diffusion) => diffusion.polarity === polarity).flatMap(({ rects }) => rects),
  ];
}

/** The first and last columns and rows that the rectangles reach into. */
export function tilesUnder({ tile }: Frame, rects: Rect[]): Rect {
  const { x0, y0, x1, y1 } = bounds(rects);
  const [first, last] = [
    (at: number): number => Math.floor(at / tile + 0.5),
    (at: number): number => Math.ceil(at / tile + 0.5) - 1,
  ];
  return { x0: first(x0), y0: first(y0), x1: last(x1), y1: last(y1) };
}
