import type { Supply } from './technology';

export function isSupplyName(name: string): boolean {
  return /^(vdd|vss|vcc|gnd|vd?pwr|vgnd|vpb|vnb|vnw|vpw|vbn|vbp)\w?\d?!?$/i.test(name);
}

/** Which supply a pin of this name is, if it is one. */
export function supplyNamed(name: string): Supply | undefined {
  if (!isSupplyName(name)) return undefined;
  return /^(vss|gnd|vgnd|vnb|vpw(?!r)|vbn)/i.test(name) ? 'ground' : 'power';
}

/** What libraries commonly call an output. `S` is left out: it is a select as often as a sum. */
export function isOutputName(name: string): boolean {
  return /^(y|z|zn|x|q|qn|qb|q_n|o|on|out\w*|co|con|cout|yc|ys|sum|hi|lo|gclk|dout)\d?(\[\d+\])?$/i.test(name);
}
