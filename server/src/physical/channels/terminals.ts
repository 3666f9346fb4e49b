import { groupBy } from '../../base/collections';
import { Refusal } from '../../base/diagnostics/diagnostic';
import type { Database } from '../../db/database';
import type { Instance, Port, Side } from '../../db/objects';
import { NONE } from '../../db/table';
import type { Macro } from '../../db/technology';
import { GAP } from './abut';
import type { ChannelNet, Exit, Slot, Stop } from './global';
import type { CellColumns, PinColumn } from './pin-columns';
import { usualSide } from './roles';

/** The placed rows as the global router sees them, and the way back from its terms to the database's. */
export interface Terminals {
  rows: Slot[][];
  /** The leftmost slot of each cell. */
  corners: Slot[];
  nets: Map<number, ChannelNet>;
  pins: Map<Stop, PinColumn>;
  /** An exit that is no port ties a constant to its supply's strap. */
  ports: Map<Exit, Port>;
}

/** `cellRows` holds places in `cells`. */
export function terminalsOf(
  db: Database,
  cells: Instance[],
  columns: Map<Macro, CellColumns>,
  cellRows: number[][],
  isControl: (net: number) => boolean,
): Terminals {
  const terminals: Terminals = { rows: [[]], corners: [], nets: new Map(), pins: new Map(), ports: new Map() };
  const netOf = (net: number): ChannelNet => {
    if (!terminals.nets.has(net)) {
      const { supply } = db.nets.get(net);
      const exits: Exit[] = supply ? [{ side: supply === 'ground' ? 'left' : 'right' }] : [];
      terminals.nets.set(net, { pins: [], exits, feeds: [] });
    }
    return terminals.nets.get(net)!;
  };
  for (const inRow of cellRows) {
    const slots: Slot[] = [];
    const row = terminals.rows.push(slots) - 1;
    for (const cell of inRow) {
      const first = slots.length;
      const own = cell === GAP ? undefined : columns.get(cells[cell].macro);
      for (const free of own?.free ?? [true])
        slots.push({ row, column: slots.length, free, opens: slots.length === first });
      if (!own) continue;
      terminals.corners[cell] = slots[first];
      for (const pin of db.pinsOf(cells[cell].id)) {
        const way = own.pins.get(pin.name);
        if (!way || pin.net === NONE) continue;
        const stop = { slot: slots[first + way.column], canGoUp: way.up, canGoDown: way.down };
        terminals.pins.set(stop, way);
        netOf(pin.net).pins.push(stop);
      }
    }
  }
  terminals.rows.push([]);

  for (const [net, ports] of groupBy(
    db.ports.all().filter(({ special }) => !special),
    (port) => port.net,
  )) {
    const { exits } = netOf(net);
    for (const port of ports) {
      const { name, direction, wish } = port;
      const [upright, sideways] = [usualSide(direction, false), usualSide(direction, true)];
      const isTaken = (side: Side): boolean =>
        (side === 'left' || side === 'right') && exits.some((exit) => exit.side === side);
      const side =
        wish?.side ?? (!db.nets.get(net).supply && isControl(net) && !isTaken(sideways) ? sideways : upright);
      if (isTaken(side) || (wish?.at !== undefined && (side === 'left' || side === 'right'))) {
        throw new Refusal(
          'layout/unsupported',
          `In the channels style a port on the ${side} is the end of its net's trunk, so ${name} cannot be put where it is asked for.`,
        );
      }
      const exit = { side, column: wish?.at === undefined ? undefined : Math.floor(wish.at / db.process.site.width) };
      exits.push(exit);
      terminals.ports.set(exit, port);
    }
  }
  return terminals;
}
