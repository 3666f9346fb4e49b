import type { Database } from '../../db/database';
import type { Changes } from '../../db/journal';
import { hasMetal } from '../../db/wiring';
import type { TimingLibrary } from '../../formats/liberty/timing';
import { pinTerminal, portTerminal, type Terminal } from '../../formats/sdc/constraints';
import { RcNetwork } from '../../formats/spef/network';
import { WireEstimator } from './estimate';
import { RoutedNetworks } from './routed-networks';
import { wireModelOf } from './wire-model';

/** Where a timer gets each net's wires from. */
export interface Parasitics {
  of(net: number): RcNetwork | undefined;
  /** Hears of edits, and returns whether nets that they did not touch have changed too. */
  update?(changes: Changes): boolean;
}

export function terminalsOn(db: Database, net: number): Terminal[] {
  return [...db.pinsOn(net).map(({ id }) => pinTerminal(id)), ...db.portsOn(net).map(({ id }) => portTerminal(id))];
}

/** For a netlist: the library's own guess from each net's fanout. */
export function wireLoads(db: Database, library: TimingLibrary): Parasitics {
  return {
    of(net) {
      const loads = db.pinsOn(net).filter(({ direction }) => direction !== 'output');
      const network = new RcNetwork();
      const fanout = loads.length + db.portsOn(net).filter(({ direction }) => direction !== 'input').length;
      network.capacitances[network.addNode()] = library.wireLoad(fanout);
      return network;
    },
  };
}

/** For a layout: a net's own wires where it has them, and an estimate from its placement where it has none. */
export class LayoutParasitics implements Parasitics {
  readonly estimator: WireEstimator;
  private exposure?: Float64Array;
  private readonly extracted = new Map<number, RcNetwork>();

  constructor(private readonly db: Database) {
    this.estimator = new WireEstimator(db, wireModelOf(db.technology));
  }

  of(net: number): RcNetwork {
    const { db, estimator } = this;
    const terminals = terminalsOn(db, net);
    let network = this.extracted.get(net);
    if (!network && hasMetal(db.wiringOf(net))) {
      const routed = RoutedNetworks.of(db);
      this.extracted.set(net, (network = routed.networkOf(net, (this.exposure ??= routed.exposure()))));
    }
    // Once a net has other pins than it was routed for, its wires say nothing of it.
    const fits = network?.terminals.size === terminals.length && terminals.every((one) => network.terminals.has(one));
    return fits ? network! : estimator.networkOf(terminals);
  }

  update(changes: Changes): boolean {
    if (changes(this.db.wires).length + changes(this.db.vias).length === 0) return false;
    this.exposure = undefined;
    this.extracted.clear();
    return true;
  }
}
