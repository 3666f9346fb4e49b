import { append } from '../../base/collections';
import { consecutiveRuns, splitIndex } from '../../base/indexed-name';
import type { Bus } from '../netlist';
import { type Bounds, type Net, sizeOf } from './environment';

/** The name of the bit `offset` places from a net's rightmost. */
export function bitName({ name, dimensions }: { name: string; dimensions: Bounds[] }, offset: number): string {
  let suffix = '';
  let rest = offset;
  for (const bounds of dimensions.toReversed()) {
    const step = rest % sizeOf(bounds);
    suffix = `[${bounds.left >= bounds.right ? bounds.right + step : bounds.right - step}]${suffix}`;
    rest = Math.floor(rest / sizeOf(bounds));
  }
  return name + suffix;
}

/** The declared vectors, and the scalars whose names say that they were one: `\a[3] `, `a_3`. */
export function busesOf(nets: Net[], ports: Set<Net>, netOfBit: Int32Array): Bus[] {
  const buses: Bus[] = [];
  const scalars = new Map<string, { index: number; net: Net }[]>();
  for (const net of nets) {
    const isPort = net.direction !== undefined && ports.has(net);
    const direction = isPort ? net.direction : undefined;
    const vector = net.dimensions.at(-1);
    if (!vector) {
      // Tools number inner nets n1, n2, ... as they come, so only a port may be numbered without a separator.
      const split = splitIndex(net.name, isPort);
      if (split) append(scalars, `${direction ?? ''} ${net.prefix}${split.stem}`, { index: split.index, net });
      continue;
    }
    const width = sizeOf(vector);
    for (let word = 0; width > 1 && word < net.width / width; word++) {
      const bits = netOfBit.slice(net.firstBit + word * width, net.firstBit + (word + 1) * width);
      buses.push({
        name: net.prefix + bitName({ name: net.name, dimensions: net.dimensions.slice(0, -1) }, word),
        first: Math.min(vector.left, vector.right),
        nets: vector.left < vector.right ? bits.reverse() : bits,
        direction,
      });
    }
  }
  for (const [key, members] of scalars) {
    for (const run of consecutiveRuns(members)) {
      // Benchmark circuits number all their nets N1, N2 and on, and some ports fall in a row by chance.
      if (run[0].index > 1 && !splitIndex(run[0].net.name, false)) continue;
      buses.push({
        name: key.slice(key.indexOf(' ') + 1),
        first: run[0].index,
        nets: Int32Array.from(run, ({ net }) => netOfBit[net.firstBit]),
        direction: key.startsWith(' ') ? undefined : run[0].net.direction,
      });
    }
  }
  return buses;
}
