/** Prim's rectilinear minimum spanning tree over points `from` to `to`. Calls `edge` with each point and its parent. */
export function spanningTree(
  xs: ArrayLike<number>,
  ys: ArrayLike<number>,
  from: number,
  to: number,
  edge: (point: number, parent: number, length: number) => void,
): void {
  let left = to - from - 1;
  if (waiting.length < left)
    [waiting, parents, distances] = [new Int32Array(2 * left), new Int32Array(2 * left), new Float64Array(2 * left)];
  for (let k = 0; k < left; k++) {
    waiting[k] = from + 1 + k;
    distances[k] = Infinity;
  }
  for (let newest = from; left > 0;) {
    let best = 0;
    for (let k = 0; k < left; k++) {
      const distance = Math.abs(xs[waiting[k]] - xs[newest]) + Math.abs(ys[waiting[k]] - ys[newest]);
      if (distance < distances[k]) {
        distances[k] = distance;
        parents[k] = newest;
      }
      if (distances[k] < distances[best]) best = k;
    }
    newest = waiting[best];
    edge(newest, parents[best], distances[best]);
    left--;
    waiting[best] = waiting[left];
    parents[best] = parents[left];
    distances[best] = distances[left];
  }
}

// Reused from call to call: the annealer asks for thousands of small trees at each temperature.
let waiting = new Int32Array(64);
let parents = new Int32Array(64);
let distances = new Float64Array(64);
