/**
 * Magic's antenna check stops at the via above the metal that it measures, unless another via is stacked on that one. It
 * then follows the net up, and down again, and counts metal that is not yet joined to the gate. Users must pass that check too.
 */
import { sum } from '../../base/collections';
import { grown, overlap, type Shape, touches } from '../../base/geometry';
import { measuresOf, regionOf } from '../../base/region';
import type { Technology } from '../../db/technology';
import { type End, sideFactor } from './exposure';

/** A via is its cut and the least metal around it, which is about this much, in microns. */
const SURROUND = 0.07;

/** What Magic takes to be joined to one gate while the metal `layer` is etched. Nothing, if no stacked via leads it astray. */
export function throughStacks(
  technology: Technology,
  ends: End[],
  drawn: Shape[],
  start: number,
  layer: number,
): { gate: number; diffusion: number; side: number } | undefined {
  const margin = 2 * SURROUND * technology.unitsPerMicron;
  const isStacked = (cut: Shape): boolean =>
    drawn.some((other) => other.layer === layer + 3 && overlap(grown(cut, margin), other));
  const stacks = new Set(drawn.filter((shape) => shape.layer === layer + 1 && isStacked(shape)));
  if (stacks.size === 0) return undefined;
  const leads = (from: Shape, to: Shape): boolean =>
    from.layer === to.layer
      ? touches(from, to)
      : Math.abs(from.layer - to.layer) === 1 &&
        overlap(from, to) &&
        (from.layer !== layer + 1 || to.layer === layer || stacks.has(from));
  const [reached, members] = [new Set(ends[start].shapes), new Set([ends[start]])];
  for (const from of reached) {
    for (const to of drawn) if (leads(from, to)) reached.add(to);
    for (const end of ends)
      if (!members.has(end) && end.shapes.some((to) => leads(from, to))) {
        members.add(end);
        for (const shape of end.shapes) reached.add(shape);
      }
  }
  const total = (key: 'gate' | 'diffusion' | 'side'): number => sum(members, ({ areas }) => areas[layer][key]);
  const { perimeter } = measuresOf(regionOf([...reached].filter((shape) => shape.layer === layer)));
  return {
    gate: total('gate'),
    diffusion: total('diffusion'),
    side: perimeter * sideFactor(technology, layer) + total('side'),
  };
}
