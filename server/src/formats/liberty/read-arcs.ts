import { type Group, LibertyMistake, within } from './groups';
import { constantTable, type TableReader } from './tables';
import { type Arc, type ArcSet, type Check, type Edge, EDGES, FALL, RISE, type TimingCell } from './timing';

const EDGE_NAMES = ['rise', 'fall'];
const CHECK = /^(setup|hold|recovery|removal)_(rising|falling)$/;
/** Checks between two data pins or two clocks, and figures for other tools. No path from register to register has them. */
const UNTIMED = /^(non_seq_|nochange_|skew_|minimum_period$|(min|max)_clock_tree_path$)/;

/** Adds what one `timing` group says of a pin and one related pin to the cell. */
export function addTiming(cell: TimingCell, to: string, from: string, timing: Group, tables: TableReader): void {
  const { timing_type: type = 'combinational', when } = timing.attributes;
  const table = (kind: string): Arc['delay'] | undefined => within(timing, kind).map((one) => tables.table(one))[0];
  const constraints = (): Check['tables'] => EDGE_NAMES.map((edge) => table(`${edge}_constraint`));
  const check = CHECK.exec(type);
  if (check) {
    const [kind, clockEdge] = [check[1] as Check['kind'], check[2] === 'rising' ? RISE : FALL] as const;
    cell.checks.push({ kind, pin: to, clockPin: from, clockEdge, tables: constraints(), when });
  } else if (type === 'min_pulse_width') {
    const { minPulse } = cell.pins.get(to)!;
    constraints().forEach((own, edge) => (minPulse[edge] = own ?? minPulse[edge]));
  } else if (!UNTIMED.test(type)) {
    const kind = kindOf(type, timing);
    const only = type === 'clear' ? 'fall' : type === 'preset' ? 'rise' : /_(rise|fall)$/.exec(type)?.[1];
    const arcs = EDGES.flatMap((toEdge): Arc[] => {
      const name = EDGE_NAMES[toEdge];
      const delay = table(`cell_${name}`);
      if (!delay && (timing.attributes[`intrinsic_${name}`] ?? within(timing, `${name}_propagation`).at(0)))
        throw new LibertyMistake('Only delays in cell_rise and cell_fall tables are supported.', timing.start);
      if (!delay || (only ?? name) !== name) return [];
      const slew = table(`${name}_transition`) ?? constantTable(0);
      const sense = timing.attributes.timing_sense ?? senseOf(cell, from, to);
      return causes(type, kind, sense, toEdge).map((fromEdge) => ({ fromEdge, toEdge, delay, slew, when }));
    });
    const set = cell.arcSets.find((one) => one.from === from && one.to === to && one.kind === kind);
    if (set) set.arcs.push(...arcs);
    else if (arcs.length > 0) cell.arcSets.push({ from, to, kind, arcs });
  }
}

function kindOf(type: string, { start }: Group): ArcSet['kind'] {
  if (/^combinational(_rise|_fall)?$/.test(type)) return 'logic';
  if (/^(rising|falling)_edge$/.test(type)) return 'launch';
  if (/^three_state_(en|dis)able(_rise|_fall)?$/.test(type)) return 'enable';
  if (type === 'clear' || type === 'preset') return 'reset';
  throw new LibertyMistake(`'${type}' is not a timing_type.`, start);
}

function causes(type: string, kind: ArcSet['kind'], sense: string, toEdge: Edge): readonly Edge[] {
  if (kind === 'launch') return [type === 'rising_edge' ? RISE : FALL];
  if (sense !== 'positive_unate' && sense !== 'negative_unate') return EDGES;
  // For a three-state output, the sense tells which edge of the enable switches it, whichever way it then goes.
  const positive = kind === 'enable' ? RISE : toEdge;
  return [sense === 'positive_unate' ? positive : ((1 - positive) as Edge)];
}

/** Where it is left out, the sense follows from the function. */
function senseOf({ pins, inputs }: TimingCell, from: string, to: string): string {
  const { table } = pins.get(to)!;
  const input = inputs.indexOf(from);
  if (table === undefined || input < 0) return 'non_unate';
  const { follows, opposes } = responseOf(table, inputs.length, input);
  return follows === opposes ? 'non_unate' : follows ? 'positive_unate' : 'negative_unate';
}

/** Whether an output can move with an input, and against it, while the inputs in the mask `fixed` hold `levels`. */
export function responseOf(
  table: bigint,
  count: number,
  input: number,
  fixed = 0,
  levels = 0,
): { follows: boolean; opposes: boolean } {
  const response = { follows: false, opposes: false };
  for (let row = 0; row < 1 << count; row++) {
    if ((row >> input) & 1 || (row & fixed) !== levels) continue;
    const [low, high] = [row, row | (1 << input)].map((at) => (table >> BigInt(at)) & 1n);
    if (low < high) response.follows = true;
    if (low > high) response.opposes = true;
  }
  return response;
}
