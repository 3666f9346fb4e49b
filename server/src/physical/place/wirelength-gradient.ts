import { anchorPoint, exitDistance, type Problem } from './problem';

/** The gradient of a smooth estimate of wire length: the log-sum-exp model, with a term for Steiner branches. */
export class WirelengthGradient {
  /** How many nets pull on each cell, each by its weight. */
  readonly degrees: Float64Array;
  private readonly starts: Int32Array;
  private readonly cells: Int32Array;
  private readonly exits: Uint8Array;
  private readonly weights: Float64Array;
  private readonly anchors: ([number, number] | undefined)[];
  private readonly sideways: number;
  private readonly ups: Float64Array;
  private readonly downs: Float64Array;

  constructor(
    problem: Problem,
    private readonly width: number,
    private readonly height: number,
  ) {
    const members = problem.nets.map(({ pins }) => [...new Set(pins.map(({ cell }) => cell))]);
    this.sideways = problem.sideways ?? 1;
    this.starts = new Int32Array(members.length + 1);
    members.forEach(({ length }, net) => (this.starts[net + 1] = this.starts[net] + length));
    this.cells = Int32Array.from(members.flat());
    this.exits = Uint8Array.from(problem.nets, ({ exits }) => exits);
    this.anchors = problem.nets.map(({ anchor }) => anchor && anchorPoint(anchor, width, height));
    this.degrees = new Float64Array(problem.widths.length);
    this.weights = Float64Array.from(problem.nets, ({ weight }) => weight);
    members.forEach((cells, net) => cells.forEach((cell) => (this.degrees[cell] += this.weights[net])));
    this.ups = new Float64Array(members.reduce((most, { length }) => Math.max(most, length), 0));
    this.downs = this.ups.slice();
  }

  /** `softness` is the length within which a pin counts as being on the edge of its net's box. */
  gradient(xs: Float64Array, ys: Float64Array, softness: number, pullX: Float64Array, pullY: Float64Array): void {
    const { starts, cells } = this;
    pullX.fill(0);
    pullY.fill(0);
    for (let net = 0; net + 1 < starts.length; net++) {
      const from = starts[net];
      const to = starts[net + 1];
      let left = Infinity;
      let right = -Infinity;
      let bottom = Infinity;
      let top = -Infinity;
      for (let at = from; at < to; at++) {
        const x = xs[cells[at]];
        const y = ys[cells[at]];
        if (x < left) left = x;
        if (x > right) right = x;
        if (y < bottom) bottom = y;
        if (y > top) top = y;
      }
      const weight = this.weights[net];
      let exit = 0;
      if (this.exits[net]) {
        const gaps = [left, this.width - right, bottom, this.height - top];
        const nearest = exitDistance(this.exits[net], gaps[0], gaps[1], gaps[2], gaps[3]);
        exit = 1 << gaps.findIndex((gap, side) => gap === nearest && this.exits[net] & (1 << side));
      }
      const anchor = this.anchors[net];
      if (anchor)
        exit = (anchor[0] < left ? 1 : anchor[0] > right ? 2 : 0) | (anchor[1] < bottom ? 4 : anchor[1] > top ? 8 : 0);
      if (to - from === 2 && exit === 0) {
        pullPair(xs, pullX, cells[from], cells[from + 1], softness, weight);
        pullPair(ys, pullY, cells[from], cells[from + 1], softness, weight);
        continue;
      }
      // A tree over many pins grows with the root of its box's area, so such a net gains by becoming thin.
      const branching = Math.max(0, 0.38 * Math.sqrt(to - from) - 0.65);
      const slant = Math.max(0.4, Math.min(2.5, Math.sqrt((top - bottom + softness) / (right - left + softness))));
      this.pull(xs, pullX, from, to, left, right, softness, 1 + branching * slant, exit & 3, weight);
      this.pull(ys, pullY, from, to, bottom, top, softness, 1 + branching / slant, exit >> 2, weight);
    }
    if (this.sideways !== 1) for (let cell = 0; cell < pullX.length; cell++) pullX[cell] *= this.sideways;
  }

  /** `exit` is 1 where the box reaches down to a port, and 2 where it reaches up to one: that edge then pulls nothing. */
  private pull(
    at: Float64Array,
    into: Float64Array,
    from: number,
    to: number,
    low: number,
    high: number,
    softness: number,
    stretch: number,
    exit: number,
    weight: number,
  ): void {
    const { cells, ups, downs } = this;
    let upTotal = 0;
    let downTotal = 0;
    for (let k = from; k < to; k++) {
      upTotal += ups[k - from] = decay((high - at[cells[k]]) / softness);
      downTotal += downs[k - from] = decay((at[cells[k]] - low) / softness);
    }
    const up = (weight * (stretch - Number(exit === 2))) / upTotal;
    const down = (weight * (stretch - Number(exit === 1))) / downTotal;
    for (let k = from; k < to; k++) into[cells[k]] += up * ups[k - from] - down * downs[k - from];
  }
}

function pullPair(at: Float64Array, into: Float64Array, a: number, b: number, softness: number, weight: number): void {
  const distance = at[a] - at[b];
  const near = decay(Math.abs(distance) / softness);
  const force = (weight * Math.sign(distance) * (1 - near)) / (1 + near);
  into[a] += force;
  into[b] -= force;
}

/** Close enough to exp(-t), at a fraction of the cost. */
function decay(t: number): number {
  const inverse = 1 + t * (0.5 + t * 0.16);
  return 1 / (inverse * inverse);
}
