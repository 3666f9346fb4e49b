import type { CellPort, CellType } from '../../db/cell-type';
import { isSupplyName } from '../../db/pin-names';
import type { Direction } from '../../db/technology';
import { withoutStrength } from '../library/classify';

/** A cell that no library defines. Its ports appear as instances connect them. */
export function unknownCell(name: string, description: string, inferred: boolean): CellType {
  const family = inferred ? withoutStrength(name) : name;
  return {
    name,
    pins: [],
    ports: [],
    family,
    description,
    sequential: /dff|dfx|dfr|dfs|lat|flop/i.test(name),
    inferred,
  };
}

const portsByName = new WeakMap<CellType, Map<string, CellPort>>();

/** Makes sure that the cell has this port, at least `width` bits wide. */
export function ensurePort(type: CellType, name: string, width: number, direction: Direction = 'input'): CellPort {
  let byName = portsByName.get(type);
  if (!byName) portsByName.set(type, (byName = new Map<string, CellPort>()));
  let port = byName.get(name);
  if (!port) type.ports.push((port = { name, pins: [] }));
  byName.set(name, port);
  while (port.pins.length < width && !isSupplyName(name)) {
    const role = type.pins.length;
    type.pins.push({ name: width > 1 ? `${name}[${port.pins.length}]` : name, direction, threeState: false, role });
    port.pins.push(role);
  }
  return port;
}
