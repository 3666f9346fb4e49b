import { clamp, minBy } from '../../../base/collections';
import type { Random } from '../../../base/random';
import { POLARITIES, type Polarity } from '../../../formats/spice/circuit';
import type { Finger } from './fold';
import { type Kind, type Move, type Rest, Row } from './row';
import { type CellSpec, isSupply, weightOf } from './spec';

/** A finger in a chain, between the nets of the diffusion before it and after it. */
export interface Link {
  finger: Finger;
  from: number;
  to: number;
}

/** An n gate and a p gate that face each other. A row's diffusion is broken wherever a step has no link in it. */
export type Step = Partial<Record<Polarity, Link>>;

/** Costs are in nets that run past one step. */
const STEP = 24;
const UNLIKE_GATES = 2;
const CROWDING = 0.15;
const BEAM_WORK = 6000;
const LEAST_BEAM = 8;
const MOST_BEAM = 200;
const KEPT = 4;

/**
 * Chaining and merging. The paper takes its chains from the designer and merges gates by rule of thumb. This finds both
 * at once: a beam search for a pair of Euler trails, n and p, that are short, keep like gates opposite each other, and
 * leave few nets running past each step. Returns the best few, the best first.
 */
export function chain(spec: CellSpec, fingers: Finger[], random: Random, quickly = false): Step[][] {
  if (fingers.length === 0) return [[]];
  const rows = POLARITIES.map(
    (polarity) =>
      new Row(
        spec,
        polarity,
        fingers.filter(({ device }) => device.transistor.polarity === polarity),
        random,
      ),
  );
  const [n, p] = rows.map((row) => row.start);
  const weights = spec.circuit.nets.map((_, net) => (isSupply(spec, net) ? 0 : weightOf(spec, net)));
  const pins = weights.map((_, net) => n.pins[net] + p.pins[net]);
  const width = quickly ? LEAST_BEAM : clamp(Math.round(BEAM_WORK / fingers.length), LEAST_BEAM, MOST_BEAM);

  interface State {
    n: Rest;
    p: Rest;
    cost: number;
    rank: number;
    before?: State;
    moves?: Move[];
  }
  const finished: State[] = [];
  for (let beam: State[] = [{ n, p, cost: 0, rank: 0 }]; beam.length > 0;) {
    const next = new Map<number, State>();
    let worst = (minBy(finished, ({ cost }) => cost)?.cost ?? Infinity) + STEP / 2;
    for (const state of beam) {
      for (const a of rows[0].moves(state.n)) {
        for (const b of rows[1].moves(state.p)) {
          if (!a.kind && !b.kind && state.n.end < 0 && state.p.end < 0) continue;
          const ahead = Math.max(a.rest.steps, b.rest.steps);
          let cost = state.cost + STEP + a.cost + b.cost;
          if (a.kind && b.kind && a.kind.gate !== b.kind.gate) cost += UNLIKE_GATES;
          if ((!state.before || ahead === 0) && (a.kind?.crosses || b.kind?.crosses)) cost += STEP;
          if (cost + STEP * ahead > worst) continue;
          let open = 0;
          for (let net = 0; net < pins.length; net++) {
            const left = a.rest.pins[net] + b.rest.pins[net];
            if (left > 0 && left < pins[net]) open += weights[net];
          }
          cost += open + CROWDING * open * open;
          const reached = { n: a.rest, p: b.rest, cost, rank: cost + STEP * ahead, before: state, moves: [a, b] };
          const key = a.rest.id * 2 ** 26 + b.rest.id;
          if (ahead === 0) finished.push(reached);
          else if (cost < (next.get(key)?.cost ?? Infinity)) next.set(key, reached);
        }
      }
      if (next.size > 4 * width)
        worst = Math.min(worst, Float64Array.from(next.values(), ({ rank }) => rank).sort()[width]);
    }
    beam = [...next.values()].sort((a, b) => a.rank - b.rank).slice(0, width);
  }

  // Chains of one cost are most often one chain and its reverse.
  finished.sort((a, b) => a.cost - b.cost);
  return finished
    .filter(({ cost }, k) => k === 0 || cost > finished[k - 1].cost + 0.1)
    .slice(0, KEPT)
    .map((last) => {
      const used = new Map<Kind, number>();
      const linkOf = ({ kind, from, to }: Move): Link | undefined =>
        kind && { finger: kind.fingers[used.set(kind, (used.get(kind) ?? -1) + 1).get(kind)!], from, to };
      const steps: Step[] = [];
      for (let state = last; state.moves; state = state.before!)
        steps.unshift({ n: linkOf(state.moves[0]), p: linkOf(state.moves[1]) });
      return steps;
    });
}

/** Lays fingers end to end in the given order, each turned to go on from the last if it can. */
export function chainInOrder(spec: CellSpec, fingers: Finger[]): Step[] {
  const [n, p] = POLARITIES.map((polarity) => {
    const row = fingers.filter(({ device }) => device.transistor.polarity === polarity);
    const walk = (turned: boolean): (Link | undefined)[] => {
      let end = -1;
      return row.flatMap((finger, k) => {
        const { drain, source } = finger.device.transistor;
        const goesOn = end === drain || end === source;
        const from = goesOn ? end : turned ? drain : source;
        end = drain + source - from;
        return [...(goesOn || k === 0 ? [] : [undefined]), { finger, from, to: end }];
      });
    };
    return minBy(
      [walk(false), walk(true)],
      (links) => links.length + Number(spec.dynamic.has(links[0]?.from ?? -1)) / 2,
    )!;
  });
  return (n.length > p.length ? n : p).map((_, k) => ({ n: n[k], p: p[k] }));
}
