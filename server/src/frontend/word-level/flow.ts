import { append } from '../../base/collections';
import type { Span } from '../../base/source';
import type { Draft, Part, Signal } from './draft';
import { Writes } from './writes';

/** One way through an `if` or a `case`. Its condition is made only if the arms before it can fail. */
export interface Arm {
  condition(): number;
  run(): void;
  span: Span;
}

/** The blocking assignments, which later statements see, and the delayed ones. */
type State = [blocking: Writes, delayed: Writes];

/** What has been assigned where a condition holds. */
interface Outcome {
  condition: number;
  state: State;
  span: Span;
}

export type Jump = 'return' | 'break' | 'continue';

/** A stretch of code that a jump can leave early. */
interface Stretch {
  jump: Jump;
  before: State;
  /** How much of the path lies outside it. */
  outside: number;
  exits: Outcome[];
  /** Whether any of those was taken. */
  left?: number;
}

/** Follows all ways through a block at once, and joins them in multiplexers. */
export class Flow {
  state: State;
  /** Every way to this point has jumped elsewhere. */
  hasLeft = false;
  /** The conditions of the branches that lead here. Only a jump needs them as nodes. */
  private readonly path: (() => number)[] = [];
  private readonly stretches: Stretch[] = [];

  constructor(
    private readonly draft: Draft,
    /** Stands for the value that some bits had before the block ran. */
    private readonly kept: (signal: Signal, part: Part) => number,
  ) {
    this.state = [new Writes(draft), new Writes(draft)];
  }

  /** Runs a step on top of what has been assigned, and gives back its own assignments without keeping them. */
  aside(step: () => void): State {
    const before = this.state;
    const own = (this.state = branched(before));
    step();
    this.state = before;
    return own;
  }

  /** The first arm whose condition holds. A long chain is walked without recursion. */
  choose(arms: Arm[], otherwise: () => void, areExclusive = false): void {
    const { draft, path } = this;
    const outside = path.length;
    const outcomes: Outcome[] = [];
    let last = otherwise;
    for (const arm of arms) {
      const { run, span } = arm;
      const condition = arm.condition();
      const known = draft.valueOf(condition);
      if (known === 0n) continue;
      if (known) {
        last = run;
        break;
      }
      path.push(() => condition);
      const state = this.aside(run);
      path.pop();
      // An arm that has jumped comes before any later jump anyway, so those need not rule it out.
      if (!this.hasLeft) {
        let inverse: number | undefined;
        outcomes.push({ condition, state, span });
        path.push(() => (inverse ??= draft.apply('not', [condition], draft.range(span))));
      }
      this.hasLeft = false;
    }
    const rest = this.aside(last);
    path.length = outside;
    this.join(outcomes, rest, areExclusive);
  }

  /** Runs code that `jump` leaves. */
  leavable(jump: Jump, step: () => void): void {
    const stretch: Stretch = { jump, before: this.state, outside: this.path.length, exits: [] };
    this.stretches.push(stretch);
    const rest = this.aside(step);
    this.stretches.pop();
    this.join(stretch.exits, rest, false);
  }

  /** Returns whether there is anything to leave in this way. */
  leave(jump: Jump, span: Span): boolean {
    const { draft, stretches } = this;
    const at = stretches.findLastIndex((one) => one.jump === jump || one.jump === 'return');
    if (at < 0 || stretches[at].jump !== jump) return false;
    const stretch = stretches[at];
    const source = draft.range(span);
    const stayed = stretches
      .slice(at + 1)
      .flatMap(({ left }) => (left === undefined ? [] : draft.apply('not', [left], source)));
    const condition = [...this.path.slice(stretch.outside).map((test) => test()), ...stayed].reduce(
      (all, one) => draft.apply('and', [all, one], source),
      draft.constant(1n, 1, source),
    );
    const [blocking, delayed] = this.state.map((writes, kind) => writes.flattenedOver(stretch.before[kind], span));
    stretch.exits.push({ condition, state: [blocking, delayed], span });
    stretch.left = stretch.left === undefined ? condition : draft.apply('or', [stretch.left, condition], source);
    return (this.hasLeft = true);
  }

  /** Keeps the first outcome whose condition holds, or else `rest`. A way that has jumped takes no part. */
  private join(outcomes: Outcome[], rest: State, areExclusive: boolean): void {
    const state = this.hasLeft ? outcomes.pop()?.state : rest;
    this.hasLeft = !state;
    state?.forEach((otherwise, kind) => {
      const before = this.state[kind];
      const writers = new Map<Signal, number[]>();
      [...outcomes.map((outcome) => outcome.state[kind]), otherwise].forEach(({ own }, i) => {
        for (const signal of own.keys()) append(writers, signal, i);
      });
      for (const [signal, all] of writers) {
        // An outcome that leaves a signal alone still keeps later ones from it, unless they exclude one another anyway.
        const last = all[all.length - 1];
        const involved =
          areExclusive && last < outcomes.length ? all.map((i) => outcomes[i]) : outcomes.slice(0, last + 1);
        const pieces = involved.reduceRight(
          (no, { condition, state: yes, span }) =>
            before.joined(condition, yes[kind].piecesOf(signal), no, span, (part) => this.kept(signal, part)),
          otherwise.piecesOf(signal),
        );
        before.own.set(signal, pieces);
      }
    });
  }
}

function branched([blocking, delayed]: State): State {
  return [blocking.branch(), delayed.branch()];
}
