import { minBy } from './collections';

/** With commas between the thousands. `toLocaleString` would load the locale data, which costs a short run a twentieth of its time. */
export function grouped(value: number): string {
  return String(value).replace(/^-?\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','));
}

/** VS Code turns `[text](command:...)` in a message into a link, and `$(name)` in a label into an icon. */
export function plain(text: string): string {
  return text.replaceAll('](', '] (').replaceAll('$(', '$\u200b(');
}

export function plural(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** "a, b and c", cut short after a few. */
export function listed(names: string[], most = 4): string {
  if (names.length > most) return `${names.slice(0, most).join(', ')} and ${names.length - most} more`;
  return names.length < 2 ? names.join('') : `${names.slice(0, -1).join(', ')} and ${names.at(-1)}`;
}

/** " Did you mean x?" where one of the candidates is close to the name, else nothing. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const distance = (other: string): number => editDistance(name.toLowerCase(), other.toLowerCase());
  const nearest = minBy(candidates, distance);
  return nearest !== undefined && distance(nearest) <= Math.min(2, name.length / 3) ? ` Did you mean ${nearest}?` : '';
}

function editDistance(a: string, b: string): number {
  if (Math.abs(a.length - b.length) > 2 || a.length > 200) return Infinity;
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + Number(a[i] !== b[j])));
    row = next;
  }
  return row[b.length];
}
