/** Names stay text: markup is escaped, and characters that XML forbids are replaced. */
export function escape(text: string): string {
  return text
    .replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`)
    .replace(/[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd');
}

export const INK = '#222222';

/** About how wide text is in a sans-serif face; the real one is the reader's. */
export function textWidth(text: string, size: number): number {
  return 0.58 * size * text.length;
}

/** Text whose middle height is at `y`. */
export function text(content: string, x: number, y: number, size: number, anchor = 'start', colour = INK): string {
  const at = `x="${x.toFixed(1)}" y="${(y + 0.35 * size).toFixed(1)}"`;
  return `<text ${at} font-size="${size.toFixed(1)}" text-anchor="${anchor}" fill="${escape(colour)}">${escape(content)}</text>`;
}
