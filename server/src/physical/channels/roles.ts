import type { Database } from '../../db/database';
import type { Port, Side } from '../../db/objects';
import type { PassOptions } from '../options';
import type { SignalRoles } from './slice-graph';

/** Without slices to go by, a net with this many pins is taken for a control. */
const CONTROL_FANOUT = 8;

/** Data comes in at the top and leaves at the bottom; controls come in on the left and leave on the right. */
export function usualSide(direction: Port['direction'], isControl: boolean): Side {
  return direction === 'input' ? (isControl ? 'left' : 'top') : isControl ? 'right' : 'bottom';
}

export function rolesOf(
  db: Database,
  { regularity, channels: { related = [], dataOrder = [] } = {} }: PassOptions,
): SignalRoles {
  return {
    isControl(net) {
      const { role } = db.nets.get(net);
      return regularity && role ? role === 'control' || role === 'chain' : db.pinsOn(net).length >= CONTROL_FANOUT;
    },
    related,
    inputs: [...dataOrder, ...db.ports.all().flatMap(({ direction, net }) => (direction === 'input' ? [net] : []))],
  };
}
