import { area } from '../../../base/geometry';
import type { LogicCell } from '../../../db/cell-type';
import type { Supply } from '../../../db/technology';
import type { RowSpec } from '../../cell/row/fingers';
import { STORED } from '../engine/behaviour';
import type { LibraryCell } from '../engine/cell';

export interface SupplyPin {
  name: string;
  supply: Supply;
  isWell: boolean;
}

export function supplyPinsOf({ style, circuit, supplies }: RowSpec): SupplyPin[] {
  const both: Supply[] = ['power', 'ground'];
  return [
    ...both.map((supply) => ({ name: circuit.nets[supplies[supply]], supply, isWell: false })),
    ...both.flatMap((supply) => (style.wellPins ? { name: style.wellPins[supply].name, supply, isWell: true } : [])),
  ];
}

/** The cell as Liberty tells of it, without its tables. */
export function logicOf({ spec, layout, directions, outputs, characteristics }: LibraryCell): LogicCell {
  const { circuit, pins, style } = spec;
  const storage = characteristics?.storage;
  return {
    name: circuit.name,
    area: area({ x0: 0, y0: 0, x1: layout.floor.width, y1: style.site.height }) / 1e6,
    pins: pins.map((net) => ({
      name: circuit.nets[net],
      direction: directions.get(net)!,
      ...characteristics?.pins[outputs.indexOf(net)],
    })),
    supplies: supplyPinsOf(spec).map(({ name }) => name),
    ...(storage && { state: { kind: storage.kind, ...storage.attributes }, stateNames: STORED }),
  };
}
