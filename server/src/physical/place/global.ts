import { power } from '../../base/arithmetic';
import { clamp } from '../../base/collections';
import type { Point } from '../../base/geometry';
import type { Progress } from '../../base/progress';
import type { Random } from '../../base/random';
import { DensityField } from './density';
import { quickCount } from './poisson';
import type { Floor, Problem } from './problem';
import { WirelengthGradient } from './wirelength-gradient';

/** The centre of each cell, not yet legal. */
export interface Centres {
  xs: Float64Array;
  ys: Float64Array;
}

const MOST_STEPS = 1000;
const ENOUGH_OVERFLOW = 0.09;
/** A placement that is resumed starts with this push, times the size of a bin. Less lets it change more, and takes longer. */
const RESUMED_PUSH = 0.3;

/** The last cells of a problem: those that start from a place of their own, and after them those that stay at one. */
export interface Given {
  starts: Point[];
  fixed: Point[];
}

/**
 * Global placement by Nesterov's method: wires pull, density pushes, and the push grows until the cells lie evenly.
 * It goes on from `resumed`, which has the first cells' places as shares of the floor's sides, if that is given.
 */
export function placeGlobally(
  problem: Problem,
  floor: Floor,
  random: Random,
  progress: Progress,
  { starts, fixed }: Given = { starts: [], fixed: [] },
  resumed?: (Point | undefined)[],
  resumedPush = RESUMED_PUSH,
): Centres {
  const { siteWidth, rowHeight } = problem;
  const count = problem.widths.length;
  const [width, height] = [floor.sites * siteWidth, floor.rows * rowHeight];
  const widths = Float64Array.from(problem.widths, (sites) => sites * siteWidth);
  const bin = Math.sqrt((width * height) / Math.max(1, count - fixed.length)) * 1.15;
  const [columns, rows] = [quickCount(width / bin), Math.max(2, Math.round(height / bin))];
  const field = new DensityField(columns, rows, width, height, widths, rowHeight);
  const wires = new WirelengthGradient(problem, width, height);

  const vector = (): Float64Array => new Float64Array(2 * count);
  const halves = (both: Float64Array): [Float64Array, Float64Array] => [both.subarray(0, count), both.subarray(count)];
  const solution = vector().map((_, k) => (k < count ? width : height) * (0.5 + 0.02 * (random.next() - 0.5)));
  problem.startHeights?.forEach((share, cell) => (solution[count + cell] += share * height));
  const movable = count - fixed.length;
  [...starts, ...fixed].forEach(({ x, y }, k) => {
    solution[movable - starts.length + k] = x;
    solution[count + movable - starts.length + k] = y;
  });
  resumed?.forEach((place, k) => {
    // Cells that were made at one point must not stay as one.
    if (place) solution[k] = place.x * width + siteWidth * (random.next() - 0.5);
    if (place) solution[count + k] = place.y * height + siteWidth * (random.next() - 0.5);
  });
  const probe = solution.slice();
  const [pull, push, gradient, lastProbe, lastGradient] = [vector(), vector(), vector(), vector(), vector()];
  const [probes, pulls, pushes] = [halves(probe), halves(pull), halves(push)];
  const meanWidth = widths.reduce((a, b) => a + b) / count;
  const growth = count < 1000 ? 1.04 : count < 5000 ? 1.03 : 1.045;
  let penalty = 0;
  let momentum = 1;
  let step = resumed ? bin / 4 : bin;

  for (let iteration = 0; iteration < MOST_STEPS; iteration++) {
    const overflow = field.solve(...probes, ...pushes);
    if (overflow < ENOUGH_OVERFLOW && iteration > 20) break;
    if (iteration % 16 === 0) progress.report('Placing', 0.4 * (1 - overflow));
    const softness = bin * 0.5 * power(10, 1.3 * (overflow - ENOUGH_OVERFLOW));
    wires.gradient(...probes, softness, ...pulls);
    if (iteration === 0) penalty = resumed ? resumedPush / bin : (0.02 * (norm(pull) + 1e-9)) / (norm(push) + 1e-9);
    penalty *= growth;

    let moved = 0;
    let turned = 0;
    for (let k = 0; k < 2 * count; k++) {
      const cell = k < count ? k : k - count;
      if (cell >= movable) continue;
      const charge = (penalty * widths[cell]) / meanWidth;
      gradient[k] = (pull[k] + charge * push[k]) / (1 + wires.degrees[cell] + charge * softness);
      moved += (probe[k] - lastProbe[k]) ** 2;
      turned += (gradient[k] - lastGradient[k]) ** 2;
    }
    // The step is the inverse of the Lipschitz constant, as the last two points show it.
    if (iteration > 0 && turned > 0 && moved > 0) step = Math.min(1.5 * step, 0.9 * Math.sqrt(moved / turned));
    lastProbe.set(probe);
    lastGradient.set(gradient);
    const nextMomentum = (1 + Math.sqrt(4 * momentum * momentum + 1)) / 2;
    const carry = Math.min(0.97, (momentum - 1) / nextMomentum);
    momentum = nextMomentum;
    for (let k = 0; k < 2 * count; k++) {
      if ((k < count ? k : k - count) >= movable) continue;
      const margin = (k < count ? widths[k] : rowHeight) / 2;
      const limit = (k < count ? width : height) - margin;
      const next = clamp(probe[k] - step * gradient[k], margin, limit);
      probe[k] = clamp(next + carry * (next - solution[k]), margin, limit);
      solution[k] = next;
    }
  }
  const [xs, ys] = halves(solution);
  return { xs, ys };
}

function norm(vector: Float64Array): number {
  return vector.reduce((total, value) => total + Math.abs(value), 0);
}
