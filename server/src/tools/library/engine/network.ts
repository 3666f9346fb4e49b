import { indices } from '../../../base/collections';
import type { Rect } from '../../../base/geometry';
import { measuresOf, regionOf } from '../../../base/region';
import type { RowLayout } from '../../cell/row/draw';
import type { RowSpec } from '../../cell/row/fingers';
import type { Capacitance, Devices, Mosfet } from './devices';

export interface Channel extends Mosfet {
  isP: boolean;
  drain: number;
  gate: number;
  source: number;
  /** Half the gain times W/L, and the saturation field times L. */
  beta: number;
  knee: number;
}

/** A cell for the simulator. Its nodes are the circuit's nets. */
export interface Network {
  volts: number;
  size: number;
  power: number;
  ground: number;
  inputs: number[];
  outputs: number[];
  channels: Channel[];
  /** Row by row: the charge that each node takes when each other rises by a volt. */
  capacitances: Float64Array;
}

/** So that a node with no shapes still has a voltage. */
const LEAST_CAPACITANCE = 1e-5;

/** The fingers as they are drawn, with the capacitance of their gates, of each junction and of each wire. */
export function networkOf(
  { style, circuit, supplies }: RowSpec,
  { floor, nets }: Pick<RowLayout, 'floor' | 'nets'>,
  ports: Pick<Network, 'inputs' | 'outputs'>,
  devices: Devices,
): Network {
  const size = circuit.nets.length;
  const capacitances = new Float64Array(size * size);
  const couple = (a: number, b: number, value: number): void => {
    capacitances[a * size + a] += value;
    capacitances[b * size + b] += value;
    capacitances[a * size + b] -= value;
    capacitances[b * size + a] -= value;
  };
  const load = (net: number, boxes: Rect[], [byArea, byOutline]: Capacitance, sign = 1): void => {
    const { area, perimeter } = measuresOf(regionOf(boxes));
    couple(net, supplies.ground, sign * ((byArea * area) / 1e6 + (byOutline * perimeter) / 1e3));
  };
  for (const net of indices(size)) couple(net, supplies.ground, LEAST_CAPACITANCE);
  for (const { net, polarity, boxes } of floor.junctions) load(net, boxes, devices.junctions[polarity]);
  nets.forEach((shapes, net) =>
    style.levels.forEach(({ layer }, level) =>
      load(
        net,
        shapes.filter((s) => s.layer === layer),
        devices.wires[level],
      ),
    ),
  );
  const channels = floor.channels.map(({ finger, box }): Channel => {
    const { polarity, model, drain, gate, source } = finger.transistor;
    const [width, length] = [finger.width / 1000, finger.length / 1000];
    // Over the channel, poly is a gate and no wire.
    if (nets.length > 0) load(gate, [box], [devices.wires[0][0], (devices.wires[0][1] * width) / (width + length)], -1);
    couple(gate, supplies.ground, devices.gate[0] * width * length);
    for (const end of [drain, source]) couple(gate, end, devices.gate[1] * width);
    const mosfet = devices.mosfet(polarity, style.modelOf(polarity, model)!);
    const [beta, knee] = [(mosfet.gain * width) / length / 2, mosfet.saturation * length];
    return { ...mosfet, isP: polarity === 'p', drain, gate, source, beta, knee };
  });
  return { volts: devices.volts, size, ...supplies, ...ports, channels, capacitances };
}
