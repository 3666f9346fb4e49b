/** Has ABC find other structures for each part, and puts in the one that maps best where the part stands. */
import { getOrMake, indices, minBy, sum } from '../../base/collections';
import type { Progress } from '../../base/progress';
import type { Abc } from './abc';
import { Aig, Image, inputLiteral, type Literal, type Logic } from './aig';
import { readAiger, writeAiger } from './aiger';
import type { Circuit } from './lowering';
import { type Budget, mapLogic, type Mapping } from './mapper';
import type { Matches } from './matches';
import type { Part } from './parts';
import { compacted, through } from './rebuild';
import { Simulation } from './simulation';

const SHRINK =
  'balance; resub -K 6; rewrite; resub -K 6 -N 2; refactor; resub -K 8; balance; resub -K 8 -N 2; rewrite; resub -K 10; rewrite -z; resub -K 10 -N 2; balance; resub -K 12; refactor -z; rewrite -z; balance'.replace(
    /(resub|rewrite|refactor|balance)/g,
    '$1 -l',
  );
const FOR_AREA = 'dch; amap -m -F 20; mfs2 -a; strash';
/** Each ends by mapping to our gates, so that the structure suits them. */
const RECIPES = {
  light: `dc2; ${FOR_AREA}`,
  heavy: `ifraig; dc2; ${SHRINK}; dc2; ${FOR_AREA}; dc2; ${FOR_AREA}`,
  fast: 'dc2; &get; &sopb; &st; &dch; &nf -R 10; &put; strash',
};
type Recipe = keyof typeof RECIPES;
/** In ANDs. A larger part would take ABC too long with the heavy recipe. */
const MOST_FOR_HEAVY = 6000;
/** The ANDs of all remembered structures. */
const MOST_REMEMBERED = 500_000;

/** Structures found before, by recipe and part. So after an edit only the parts that changed go through ABC. */
export class Structures {
  private readonly known = new Map<string, Logic | undefined>();

  constructor(private readonly matches: Matches) {}

  /** The part's own structure comes first. */
  of({ key, logic }: Part, isHurried: boolean): Logic[] {
    return [logic, ...recipesFor(logic, isHurried).flatMap((recipe) => this.known.get(recipe + key) ?? [])];
  }

  async find(parts: Part[], isHurried: (part: Part) => boolean, abc: Abc): Promise<void> {
    const { known } = this;
    if (sum(known.values(), (logic) => logic?.aig.size ?? 1) > MOST_REMEMBERED) known.clear();
    const wanted = new Map(
      parts.flatMap((part) =>
        recipesFor(part.logic, isHurried(part)).map((recipe) => [recipe + part.key, { part, recipe }]),
      ),
    );
    // ABC may abort on a part, which is then left as it is.
    for (let jobs = [...wanted].filter(([key]) => !known.has(key)); jobs.length > 0;) {
      const files = Object.fromEntries(jobs.map(([, { part }], k) => [`given${k}.aig`, writeAiger(part.logic)]));
      const commands = jobs.map(
        ([, { recipe }], k) => `read_aiger /given${k}.aig; ${RECIPES[recipe]}; write_aiger /found${k}.aig`,
      );
      const { files: found, log, failed } = await abc(commands, files, 'Optimising logic');
      if (failed) known.set(jobs[Math.min(jobs.length - 1, log.match(/\+ write_aiger/g)?.length ?? 0)][0], undefined);
      else jobs.forEach(([key], k) => known.set(key, readAiger(found[`found${k}.aig`]!)));
      jobs = jobs.filter(([key]) => !known.has(key));
    }
  }

  /**
   * The circuit with each part in its best structure. `timed` is a mapping of the circuit as it stands, and a part may use
   * `share` of the slack that it has there, since other parts on its paths will use some too.
   */
  applied(
    circuit: Circuit,
    parts: Part[],
    isHurried: (part: Part) => boolean,
    timed: Timed | undefined,
    share: number,
    progress: Progress,
  ): Circuit {
    const best = parts.map((part, k) => {
      progress.report('Mapping', k / parts.length);
      const budget = timed && budgetOf(part, timed.mapping, share);
      return minBy(this.of(part, isHurried(part)), (logic) => {
        const mapping = mapLogic(logic, this.matches, budget, (input) => part.controls[input]);
        const late = Math.max(
          0,
          ...logic.outputs.map((output, at) => mapping.arrivals[output] - (budget?.required[at] ?? Infinity)),
        );
        return mapping.cost * (1 + (timed ? (timed.lateness * late) / timed.period : 0));
      })!;
    });
    return substituted(circuit, parts, best);
  }
}

export interface Timed {
  mapping: Mapping;
  period: number;
  /** The share of area that is worth giving for each share of the period that is missed. */
  lateness: number;
}

function recipesFor({ aig }: Logic, isHurried: boolean): Recipe[] {
  return [
    'light',
    ...(aig.size <= MOST_FOR_HEAVY ? (['heavy'] as const) : []),
    ...(isHurried ? (['fast'] as const) : []),
  ];
}

export function slackAt({ slacks }: Mapping, node: number): number {
  return Math.min(slacks[2 * node], slacks[2 * node + 1]);
}

/** That of the site with the least slack. */
function budgetOf({ sites }: Part, mapping: Mapping, share: number): Budget {
  const { arrivals } = mapping;
  const arrival = (node: number): number => {
    const used = [2 * node, 2 * node + 1].filter((literal) => mapping.slacks[literal] < Infinity);
    return Math.min(...(used.length > 0 ? used : [2 * node, 2 * node + 1]).map((literal) => arrivals[literal]));
  };
  const { inputs, outputs } = minBy(sites, (site) =>
    site.outputs.reduce((least, node) => Math.min(least, slackAt(mapping, node)), Infinity),
  )!;
  const spare = (slack: number): number => (slack === Infinity || slack < 0 ? slack : share * slack);
  return {
    arrivals: inputs.map(arrival),
    required: outputs.map((node) => arrival(node) + spare(slackAt(mapping, node))),
  };
}

function substituted(circuit: Circuit, parts: Part[], structures: Logic[]): Circuit {
  const { aig: old } = circuit;
  const image = new Image(old, new Aig(old.inputCount));
  const builders = new Map<number, () => Literal | undefined>();
  parts.forEach((part, k) => {
    const { aig, outputs } = structures[k];
    if (structures[k] === part.logic) return;
    const twins = twinsIn(part.logic, aig);
    for (const site of part.sites) {
      // ABC may have an output read an input that comes later in the whole, perhaps from that very output.
      const latest = [0, ...site.inputs];
      for (let node = latest.length; node < aig.size; node++)
        latest.push(Math.max(latest[aig.left[node] >> 1], latest[aig.right[node] >> 1]));
      const built = new Map<number, Literal>([[0, 0]]);
      const build = (literal: Literal, origin: number): Literal =>
        getOrMake(built, literal >> 1, () => {
          const node = literal >> 1;
          if (!aig.isAnd(node)) return image.of(2 * site.inputs[node - 1]);
          const own = twins[node] < 0 ? origin : old.origins[site.members[twins[node]]];
          const [left, right] = [build(aig.left[node], own), build(aig.right[node], own)];
          image.to.origin = own;
          return image.to.and(left, right);
        }) ^
        (literal & 1);
      site.outputs.forEach(
        (node, at) =>
          latest[outputs[at] >> 1] < node && builders.set(node, () => build(outputs[at], old.origins[node])),
      );
    }
  });
  for (let node = old.inputCount + 1; node < old.size; node++)
    image.set(node, builders.get(node)?.() ?? image.copy(node));
  return compacted(through(circuit, image));
}

/** For each node of a new structure, the AND of the old one that seems to compute the same, or -1. It tells whose line a gate is. */
function twinsIn({ aig: old }: Logic, found: Aig): number[] {
  const [before, after] = [new Simulation(old, 4), new Simulation(found, 4)];
  const places = new Map(
    indices(old.size - old.inputCount - 1).map((k) => [before.signature(inputLiteral(old.inputCount + k)) >> 1, k]),
  );
  places.delete(before.signature(0) >> 1);
  return indices(found.size).map((node) => places.get(after.signature(2 * node) >> 1) ?? -1);
}
