import { builtInCells } from '../../../server/src/frontend/library/built-in';
import { analyseText } from '../../support/host';

const CELLS = new Map(builtInCells().map((cell) => [cell.name, cell]));

/** Runs the gate-level form through its handshake, from the cells' functions alone. Gives the outputs as `simulate` does. */
export async function simulateGates(gates: string, { handshake, steps }, graph, vectors) {
  const { netlist } = (await analyseText(gates)).design;
  const levels = new Uint8Array(netlist.netCount).fill(1, 1, 2);
  const drivers = new Map<number, () => number>();
  const flipFlops = [];
  netlist.cellNames.forEach((_, cell) => {
    const { name, pins } = netlist.types[netlist.cellTypes[cell]];
    const nets = Object.fromEntries(pins.map((pin, k) => [pin.name, netlist.pinNets[netlist.firstPins[cell] + k]]));
    if (name === 'sw_dff') return void flipFlops.push(nets);
    for (const pin of CELLS.get(name).pins.filter((one) => one.function)) {
      const body = pin.function.replace(/\w+/g, (input) => `level(${nets[input]})`);
      drivers.set(nets[pin.name], new Function('level', `return () => Number(${body})`)(level));
    }
  });
  let known = new Set<number>();
  function level(net) {
    if (drivers.has(net) && !known.has(net)) levels[net] = drivers.get(net)();
    known.add(net);
    return levels[net];
  }
  const netsOf = (name) => {
    const { range = { left: 0, right: 0 } } = graph.ports.find((port) => port.name === name) ?? {};
    const index = (port) => Math.abs(Number(/\[(-?\d+)\]$/.exec(port.name)?.[1] ?? 0) - range.right);
    return netlist.ports
      .filter(({ base }) => base === name)
      .sort((a, b) => index(a) - index(b))
      .map(({ net }) => net);
  };
  const set = (name, value) =>
    netsOf(name).forEach((net, bit) => (levels[net] = Number((BigInt(value) >> BigInt(bit)) & 1n)));
  const tick = (pulse?: string) => {
    if (pulse) set(pulse, 1);
    known = new Set();
    flipFlops.map(({ D }) => level(D)).forEach((value, k) => (levels[flipFlops[k].Q] = value));
    if (pulse) set(pulse, 0);
    known = new Set();
  };
  flipFlops.forEach(({ Q }, k) => (levels[Q] = k % 2));
  tick(handshake.reset);
  return vectors.map((values) => {
    for (const [name, value] of values) set(name, value);
    for (let edge = 0; edge <= steps; edge++) tick(edge === 0 ? handshake.start : undefined);
    return graph.ports
      .filter(({ direction }) => direction === 'output')
      .map(({ name }) => netsOf(name).map(level).reverse().join(''));
  });
}
