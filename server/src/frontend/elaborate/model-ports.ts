import { indices } from '../../base/collections';
import { splitIndex } from '../../base/indexed-name';
import type { CellPort, CellType } from '../../db/cell-type';
import { isSupplyName } from '../../db/pin-names';
import type { Module } from '../verilog/syntax';
import { indexAt, type Net, sizeOf } from './environment';

/**
 * The ports of a library cell as a Verilog model of it declares them: in its order, and each bus in its direction.
 * `nets` are the model's, in the order of its ports.
 */
export function modelPorts(type: CellType, model: Module, nets: (Net | undefined)[]): CellPort[] {
  const byName = new Map(type.ports.map((port) => [port.name, port]));
  const bits = new Map(
    type.pins.flatMap(({ name }, pin) => {
      const bit = splitIndex(name, false);
      return bit ? [[`${bit.stem} ${bit.index}`, pin] as const] : [];
    }),
  );
  return model.ports.map(({ name }, k): CellPort => {
    const [bounds] = nets.at(k)?.dimensions ?? [];
    const pins = bounds && indices(sizeOf(bounds)).map((place) => bits.get(`${name} ${indexAt(bounds, place)}`));
    if (pins?.every((pin) => pin !== undefined)) return { name, pins, signed: nets.at(k)?.signed };
    const port = byName.get(name);
    const agrees = port && (port.pins.length === 0 || (port.pins.length === 1 && (pins?.length ?? 1) === 1));
    if (agrees || isSupplyName(name)) return port ?? { name, pins: [] };
    // Models often have pins for simulation alone, so this is a fault only of an instance that uses it.
    return { name, pins: [], lacking: true };
  });
}
