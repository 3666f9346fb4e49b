import { getOrMake, tally } from '../../../base/collections';
import { CONTROL, type Flop, GROUND, type Netlist, SUPPLY } from '../netlist';
import type { Target } from '../targets/target';
import { logicOf } from '../truth';

/** nextpnr gives a global net to the clocks, and to a few enables and resets with more flip-flops than this. */
const GLOBAL_FANOUT = 15;
const GLOBAL_NETS = 8;
const PINS = ['clock', 'enable', 'reset'] as const;
/** What is on each of those pins when it is not used. */
const IDLE = [-1, SUPPLY, GROUND];

export interface Controls {
  /** The flip-flops of a tile must share their clock, enable and reset. 0 without a flip-flop. */
  controlSet: number;
  /** How many of its tile's inputs those take. */
  controlInputs: number;
}

/** The clocks, the enables and the resets that compete for global nets. */
export function busyControls(flops: Flop[]): number[][] {
  return PINS.map((pin) => {
    const fanouts = new Map<number, number>();
    for (const flop of flops) if (flop[pin] > SUPPLY) tally(fanouts, flop[pin]);
    return [...fanouts].filter(([, count]) => pin === 'clock' || count > GLOBAL_FANOUT).map(([net]) => net);
  });
}

export function controlSets(flops: Flop[]): (flop: Flop) => Controls {
  const [clocks, enables, resets] = busyControls(flops);
  // nextpnr serves clocks, then resets, then enables, and each net in one way. Where too many compete, none is relied on.
  const claims = [clocks, enables.filter((net) => !resets.includes(net)), resets];
  const isSure = claims.flat().length <= GLOBAL_NETS && (clocks.length === 1 || claims[1].length === enables.length);
  const served = (nets: number[]): number[] =>
    nets.length > GLOBAL_NETS / 2 ? [] : nets.filter((net) => !clocks.includes(net));
  const globals = isSure ? [clocks, served(claims[1]), served(resets)] : [[], [], []];
  const sets = new Map<string, Controls>();
  return (flop) =>
    getOrMake(sets, `${flop.clock} ${flop.falling} ${flop.enable} ${flop.reset} ${flop.asynchronous}`, () => ({
      controlSet: sets.size + 1,
      controlInputs: PINS.filter((pin, i) => flop[pin] !== IDLE[i] && !globals[i].includes(flop[pin])).length,
    }));
}

/** An enable or a reset that has no time to go round by a global net gets a LUT for each tile, so that none is busy. */
export function keepLateControlsLocal(netlist: Netlist, arrival: Float64Array, target: Target): void {
  const { gates, flops } = netlist;
  const latest = flops.reduce((most, { data }) => Math.max(most, arrival[data]), 0);
  const [, enables, resets] = busyControls(flops);
  const detour = target.device!.globalDelay + target.delays.control + target.wire(2, 0);
  const late = new Set([...enables, ...resets].filter((net) => arrival[net] + detour > latest));
  if (late.size === 0) return;
  const links = new Map(netlist.chains.flatMap((chain) => chain.map(({ lut }, i) => [lut, i] as const)));
  const copies = new Map<string, number>();
  for (const flop of flops) {
    const { module, slice, word } = gates[flop.output].site;
    const tile = Math.floor((links.get(flop.data) ?? slice) / target.cellsPerTile);
    for (const pin of flop.asynchronous ? (['enable'] as const) : (['enable', 'reset'] as const)) {
      const net = flop[pin];
      if (!late.has(net)) continue;
      const logic = gates[net].kind === 'lut' && !gates[net].chained ? gates[net] : logicOf(2 * net);
      const site = { module: CONTROL, slice, word };
      flop[pin] = getOrMake(copies, `${net} ${module} ${links.has(flop.data)} ${tile}`, () =>
        netlist.add('lut', logic, site),
      );
    }
  }
}
