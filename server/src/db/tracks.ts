import { indices, minBy, sum } from '../base/collections';
import { Refusal } from '../base/diagnostics/diagnostic';
import { centre, type Point, type Rect, type Shape } from '../base/geometry';
import type { Process } from './process';
import { type Layer, snap, type Technology, type Via, viasAbove } from './technology';

/** A layer that signals are routed on. The lowest metal is left to the cells. */
export interface TrackLayer {
  index: number;
  rules: Layer;
  /** It uses every `stride`-th line of the common grid. */
  stride: number;
  /** The via to the layer above, if that one is in use. */
  viaUp?: Via;
  /** The pads that its usual vias leave on it. */
  pads: Shape[];
}

/** One grid for all layers. It covers the core, and its outermost lines, where the ports are, lie on or beyond its edges. */
export interface Tracks {
  origin: Point;
  pitch: Point;
  columns: number;
  rows: number;
  layers: TrackLayer[];
}

/** Layers coarser than this many grid lines add little, and are used only when asked for. */
const COARSEST_STRIDE = 3;

/** The layer that sets the grid one way: the lowest above the cells' own. */
function finestLayer({ technology, metals }: Pick<Process, 'technology' | 'metals'>, horizontal: boolean): Layer {
  const layers = [...metals.slice(1), metals[0]].map((index) => technology.layers[index]);
  return layers.find((layer) => layer.horizontal === horizontal) ?? layers[0];
}

export function trackPitches(process: Pick<Process, 'technology' | 'metals'>): Point {
  return { x: finestLayer(process, false).pitch, y: finestLayer(process, true).pitch };
}

export function across(s: Rect, horizontal: boolean): number {
  return 2 * (horizontal ? Math.max(-s.y0, s.y1) : Math.max(-s.x0, s.x1));
}

export function along(s: Rect, horizontal: boolean): number {
  return across(s, !horizontal);
}

/** The vias above a layer, those whose pads stand out least from the wires first. */
export function slimmestVias({ technology }: Process, layer: number): Via[] {
  const bulk = (pad: Shape): number => {
    const { horizontal } = technology.layers[pad.layer];
    return 4 * across(pad, horizontal) + along(pad, horizontal);
  };
  return viasAbove(technology, layer).sort((a, b) => bulk(a.bottom) + bulk(a.top) - bulk(b.bottom) - bulk(b.top));
}

export function trackLayers(process: Process, metalCount: number): TrackLayer[] {
  const { technology, metals } = process;
  const pitch = trackPitches(process);
  const vias = metals.slice(0, metalCount - 1).map((layer, k) => {
    const via = minBy(slimmestVias(process, layer), ({ top }) => Number(top.layer !== metals[k + 1]));
    if (via?.top.layer === metals[k + 1]) return via;
    throw new Refusal(
      'lef/incomplete',
      `The LEF files define no via from ${technology.layers[layer].name} to the layer above.`,
    );
  });
  return metals.slice(1, metalCount).map((index, k) => {
    const rules = technology.layers[index];
    const viaUp = vias.at(k + 1);
    const pads = viaUp ? [vias[k].top, viaUp.bottom] : [vias[k].top];
    const widest = Math.max(rules.width, ...pads.map((pad) => across(pad, rules.horizontal)));
    const needed = Math.max(rules.pitch, (widest + rules.width) / 2 + rules.spacing);
    return { index, rules, stride: Math.ceil(needed / (rules.horizontal ? pitch.y : pitch.x)), viaUp, pads };
  });
}

/** How many metals to use when the user does not say. */
export function usefulLayerCount(process: Process): number {
  const { technology, metals } = process;
  const pitch = trackPitches(process);
  const useless = metals.findIndex((index, k) => {
    const { horizontal, pitch: own } = technology.layers[index];
    return (
      k > 2 &&
      (own > COARSEST_STRIDE * (horizontal ? pitch.y : pitch.x) || viasAbove(technology, metals[k - 1]).length === 0)
    );
  });
  return useless < 0 ? metals.length : useless;
}

/** Tracks run midway between the cells' edges. With `heedsOffsets` they run on them where LEF says so, as the pins then do. */
export function tracksOver(core: Rect, process: Process, metalCount: number, heedsOffsets = true): Tracks {
  const pitch = trackPitches(process);
  const [x, y] = (['x', 'y'] as const).map((axis) => {
    const [low, count] = [core[`${axis}0`], Math.ceil((core[`${axis}1`] - core[`${axis}0`]) / pitch[axis])];
    if (heedsOffsets && finestLayer(process, axis === 'y').rules?.offset(axis) === 0)
      return { first: low, lines: count + 1 };
    return { first: low + snap(process.technology, pitch[axis] / 2) - pitch[axis], lines: count + 2 };
  });
  const layers = trackLayers(process, metalCount);
  return { origin: { x: x.first, y: y.first }, pitch, columns: x.lines, rows: y.lines, layers };
}

/** Whether the layer has a track on this grid line. The first line inside the core always is one. */
export function isTrack({ stride }: TrackLayer, line: number): boolean {
  return (line + stride - 1) % stride === 0;
}

/** The least move along an axis, 0 or more, that puts the most of some pins' centres on the tracks of their layers. */
export function shiftOntoTracks(pins: Shape[], tracks: Tracks, axis: 'x' | 'y', technology: Technology): number {
  return commonestShift(pins, tracks, axis, technology, 1);
}

/** The same for a move of the tracks. */
export function shiftOfTracks(pins: Shape[], tracks: Tracks, axis: 'x' | 'y', technology: Technology): number {
  return commonestShift(pins, tracks, axis, technology, -1);
}

function commonestShift(
  pins: Shape[],
  { origin, pitch, layers }: Tracks,
  axis: 'x' | 'y',
  technology: Technology,
  sign: number,
): number {
  const needs = pins.flatMap((pin) => {
    const layer = layers.find(({ index, rules }) => index === pin.layer && rules.horizontal === (axis === 'y'));
    return layer
      ? [
          {
            step: layer.stride * pitch[axis],
            off: sign * (origin[axis] + pitch[axis] - snap(technology, centre(pin)[axis])),
          },
        ]
      : [];
  });
  const longest = Math.max(0, ...needs.map(({ step }) => step));
  const shifts = new Set(
    needs.flatMap(({ step, off }) =>
      indices(Math.ceil(longest / step)).map((k) => (((off % step) + step) % step) + k * step),
    ),
  );
  return (
    minBy(
      [...shifts].sort((a, b) => a - b),
      (shift) => sum(needs, ({ step, off }) => Number((shift - off) % step !== 0)),
    ) ?? 0
  );
}
