import { indices, minBy, sum } from '../../../base/collections';
import type { Rect, Shape } from '../../../base/geometry';
import type { Progress } from '../../../base/progress';
import type { Random } from '../../../base/random';
import { POLARITIES } from '../../../formats/spice/circuit';
import type { Congestion } from '../../../physical/route/congestion';
import { Negotiation } from '../../../physical/route/negotiate';
import { draft } from './draft';
import { Fabric } from './fabric';
import { type Floor, seamsOf, tieRows } from './floor';
import type { CellSpec } from './spec';
import { type CellNet, netsOf } from './terminals';

export interface WiredNet {
  net: number;
  shapes: Shape[];
  /** The tile where a via may land from above. */
  pin?: Rect;
}

export type Attempt = { rounds: number } & (
  | { wired: () => WiredNet[] }
  /** How many conflicts were left at best, and the seam where more room would help most. */
  | { conflicts: number; seam: number }
);

/** What each corner of a cut adds to the cost of a via. */
const VIA_CORNER = 0.6;
/** How many rounds may pass without a new least number of conflicts: when there are few, and when there are many. */
const PATIENCE = { few: 40, many: 10 };
const FEW = 12;

/** Joins the nets of a floor on poly and `metals` metals, with the router's search and negotiation. */
export function wire(spec: CellSpec, floor: Floor, metals: number, random: Random, progress: Progress): Attempt {
  const { frame } = spec;
  const seams = seamsOf(frame, floor);
  if (POLARITIES.some((polarity) => tieRows(frame, floor, polarity).length === 0))
    return { rounds: 0, conflicts: 1, seam: 0 };
  const fabric = new Fabric(frame, floor.rows, metals + 1);
  const all = netsOf(spec, floor, fabric);
  const nets = all.filter(({ ends }) => ends.length > 1 || ends[0].kind === 'pin');
  const hopeless = (rounds: number): Attempt => ({
    rounds,
    conflicts: Infinity,
    seam: seams[random.below(seams.length)],
  });
  if (nets.some(({ terminals }) => terminals.some(({ accesses }) => accesses.length === 0))) return hopeless(0);

  const negotiation = new Negotiation(
    fabric,
    nets,
    [],
    (net, prices) => draft(fabric, net as CellNet, prices),
    progress,
  );
  const { congestion, record } = negotiation;
  const { history } = congestion;
  // A little noise makes each attempt on one floor a new one.
  for (let resource = 0; resource < history.length; resource++)
    history[resource] = resource < fabric.firstCutResource ? random.next() / 50 : VIA_CORNER;
  negotiation.run(() => {
    const least = Math.min(...record);
    return (
      (record.length === 1 && !negotiation.isWhole) ||
      record.length - record.indexOf(least) > PATIENCE[least > FEW ? 'many' : 'few']
    );
  });
  const rounds = record.length;
  if (!negotiation.isWhole) return hopeless(rounds);
  if (record[rounds - 1] === 0) return { rounds, wired: () => all.map((net) => finish(fabric, net, congestion)) };

  const heat = indices(floor.rows + 2).map(() => 0);
  for (let node = 0; node < fabric.nodeCount; node++) heat[fabric.spot(node).y0] += history[node] ** 2;
  const seam = minBy(seams, (row) => -sum(heat.entries(), ([other, value]) => value / (1 + (other - row - 0.5) ** 2)))!;
  return { rounds, conflicts: Math.min(...record), seam };
}

/** One contact is enough to join a diffusion, but a poor way to feed it. This straps each with as many more as there is room for. */
function finish(fabric: Fabric, net: CellNet, congestion: Congestion): WiredNet {
  const isSound = (): boolean => congestion.shared.size === 0 && !draft(fabric, net, congestion).flawed;
  const become = ({ accessPoints, paths }: Pick<CellNet, 'accessPoints' | 'paths'>): void => {
    congestion.count(net, -1);
    Object.assign(net, { accessPoints, paths });
    congestion.count(net, 1);
  };
  for (let k = 0; k < net.accessPoints.length; k++) {
    const { node, terminal } = net.accessPoints[k];
    if (net.ends[terminal].kind !== 'diffusion') continue;
    for (const step of [1, -1, fabric.columns, -fabric.columns]) {
      const [between, next] = [1, 2].map((n) =>
        net.terminals[terminal].accesses.find((access) => access.node === node + n * step),
      );
      if (!between || !next || net.accessPoints.includes(next)) continue;
      const { accessPoints, paths } = net;
      become({ accessPoints: [...accessPoints, next], paths: [...paths, [node, between.node, next.node]] });
      if (!isSound()) become({ accessPoints, paths });
    }
  }
  const pin = net.accessPoints.find(({ terminal }) => net.ends[terminal].kind === 'pin');
  return { net: net.net, shapes: draft(fabric, net, congestion).drawing, pin: pin && fabric.square(pin.node) };
}
