import { mode } from '../base/collections';
import type { Process } from './process';
import { type Macro, macroShapes, sitsInRows } from './technology';

/**
 * Tells whether a cell may be put among `others`. One with a supply of its own, or with metal where the router works, is
 * made for some other purpose.
 */
export function ordinaryAmong(others: Macro[], { site, metals, rails }: Process): (macro: Macro) => boolean {
  const supplies = ({ pins }: Macro): string => String(pins.flatMap(({ name, supply }) => (supply ? name : [])).sort());
  const usual = mode(others.map(supplies))?.[0];
  const highest = Math.max(metals[1], rails.power.layer);
  return (macro) =>
    sitsInRows(macro) &&
    macro.height === site.height &&
    supplies(macro) === usual &&
    macroShapes(macro).every(({ layer }) => layer <= highest || !metals.includes(layer));
}
