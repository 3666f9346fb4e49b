/** Escapes what LEF and DEF read as syntax. With `isBit`, the closing `[n]` stays the bit of a bus. */
export function escapedName(name: string, isBit = false, busBits = '[]'): string {
  if (/^(?!PIN$|MUSTJOIN$)\w+$/.test(name)) return name;
  const [, stem, bit = ''] = (isBit && /^(.*)(\[-?\d+\])$/.exec(name)) || [name, name];
  const escaped = stem
    .replace(/\s/g, '_')
    .replace(/[[\]\\*#;"]|^[-+()]$|^(PIN|MUSTJOIN)$/g, (special) => `\\${special}`);
  return bit ? `${escaped}${busBits[0]}${bit.slice(1, -1)}${busBits[1]}` : escaped;
}

/** A name without its escapes, and with square brackets for those that the file's BUSBITCHARS gives to a bus's bits. */
export function plainName(written: string, busBits: string): string {
  if (busBits === '[]' && !written.includes('\\')) return written;
  return written.replace(/\\?[^]/g, (mark) => (mark.length > 1 ? mark[1] : ('[]'[busBits.indexOf(mark)] ?? mark)));
}
