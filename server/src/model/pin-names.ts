export function isSupplyName(name: string): boolean {
  return /^(vdd|vss|vcc|gnd|vpwr|vgnd|vpb|vnb|vnw|vpw|vbn|vbp)\w?\d?!?$/i.test(name);
}

/** What libraries commonly call an output. `S` is left out: it is a select as often as a sum. */
export function isOutputName(name: string): boolean {
  return /^(y|z|zn|x|q|qn|qb|q_n|o|on|out\w*|co|con|cout|yc|ys|sum|hi|lo|gclk|dout)\d?(\[\d+\])?$/i.test(name);
}
