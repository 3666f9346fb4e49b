import { clamp } from '../server/src/base/collections';
import { centre, type Point, type Rect, rect } from '../server/src/base/geometry';
import type { Plan } from '../server/src/view/survey';
import type { SettingEdit } from './messages';

/** One thing of the floorplan that can be moved. Lengths are the scene's. */
export interface Handle {
  kind: 'die' | 'bus' | 'macro';
  name: string;
  /** Where it is held. */
  at: Point;
  /** The setting that says where it is. */
  path: SettingEdit['path'];
  /** What it comes to when it is let go at a point. */
  placed(to: Point): Placed;
  /** Where an arrow key takes it. */
  stepped(from: Point, way: Point): Point;
}

export interface Placed {
  at: Point;
  /** Of a die or a macro. */
  outline?: Rect;
  text: string;
  value: unknown;
}

/** More would hide the picture; the rest can be named in the settings. */
const MOST_BUSES = 80;

export function handlesOf({ die, step, fixedDie, buses, macros }: Plan, unitsPerMicron: number): Handle[] {
  const microns = (length: number): number => Number((length / unitsPerMicron).toFixed(3));
  const onGrid = (length: number, pitch: number, least: number): number =>
    Math.max(least, Math.round(length / pitch)) * pitch;
  const stepped = ({ x, y }: Point, way: Point): Point => ({ x: x + way.x * step.x, y: y + way.y * step.y });
  const corner: Handle = {
    kind: 'die',
    name: 'Die',
    at: { x: die.x1, y: die.y1 },
    path: ['layout', 'die'],
    placed({ x, y }) {
      // From the present size, whose margins are no whole sites.
      const side = (now: number, wanted: number, pitch: number): number =>
        now + onGrid(wanted - now, pitch, 1 - Math.floor((now - unitsPerMicron) / pitch));
      const [width, height] = [side(die.x1 - die.x0, x - die.x0, step.x), side(die.y1 - die.y0, y - die.y0, step.y)];
      const outline = rect(die.x0, die.y0, die.x0 + width, die.y0 + height);
      const value = [width, height].map(microns);
      return { at: { x: outline.x1, y: outline.y1 }, outline, text: `${value.join(' × ')} µm`, value };
    },
    stepped,
  };
  const ofBuses = buses.slice(0, MOST_BUSES).map(({ name, at }): Handle => ({
    kind: 'bus',
    name,
    at,
    path: ['layout', 'ports', name],
    placed: (to) => onNearestSide(to, die),
    stepped: (_, way) => ({
      x: way.x === 0 ? centre(die).x : way.x < 0 ? die.x0 : die.x1,
      y: way.y === 0 ? centre(die).y : way.y < 0 ? die.y0 : die.y1,
    }),
  }));
  const ofMacros = macros.map(({ name, box, orientation }): Handle => {
    const at = centre(box);
    const placed = (to: Point): Placed => {
      const x = box.x0 + onGrid(to.x - at.x, step.x, -Math.floor(box.x0 / step.x));
      const y = box.y0 + onGrid(to.y - at.y, step.y, -Math.floor(box.y0 / step.y));
      const outline = rect(x, y, x + box.x1 - box.x0, y + box.y1 - box.y0);
      const value = { x: microns(x), y: microns(y), ...(orientation !== 'N' && { orientation }) };
      return { at: centre(outline), outline, text: `${value.x}, ${value.y} µm`, value };
    };
    return { kind: 'macro', name, at, path: ['layout', 'macroPlaces', name], placed, stepped };
  });
  return [...(fixedDie ? [] : [corner]), ...ofMacros, ...ofBuses];
}

function onNearestSide(to: Point, { x0, y0, x1, y1 }: Rect): Placed {
  const [x, y] = [clamp(to.x, x0, x1), clamp(to.y, y0, y1)];
  const sides = { left: { x: x0, y }, right: { x: x1, y }, bottom: { x, y: y0 }, top: { x, y: y1 } };
  const distance = (at: Point): number => Math.hypot(at.x - to.x, at.y - to.y);
  const [[side, at]] = Object.entries(sides).sort(([, a], [, b]) => distance(a) - distance(b));
  return { at, text: side, value: side };
}
