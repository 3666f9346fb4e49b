import type { Database } from '../../db/database';
import type { RcNetwork } from '../../formats/spef/network';
import { exposures } from './coupling';
import { extractNet } from './extract';
import { wireModelOf, type WireModel } from './wire-model';

const known = new WeakMap<Database, RoutedNetworks>();

/**
 * The networks of a design's wires, for all its timers. A record is replaced whenever its object is edited, so a net is
 * extracted again only if one of its records, or the coupling of one of its wires, is not what it was.
 */
export class RoutedNetworks {
  private readonly model: WireModel;
  private readonly networks = new Map<number, { inputs: unknown[]; network: RcNetwork }>();
  private coupling?: { revision: number; exposure: Float64Array };

  private constructor(private readonly db: Database) {
    this.model = wireModelOf(db.technology);
  }

  static of(db: Database): RoutedNetworks {
    return known.get(db) ?? known.set(db, new RoutedNetworks(db)).get(db)!;
  }

  /** For each wire by id, as the design is now. */
  exposure(): Float64Array {
    const { revision } = this.db;
    if (this.coupling?.revision !== revision) this.coupling = { revision, exposure: exposures(this.db) };
    return this.coupling.exposure;
  }

  networkOf(net: number, exposure: Float64Array): RcNetwork {
    const { db } = this;
    const { wires, vias } = db.wiringOf(net);
    const inputs: unknown[] = [...vias, ...db.portsOn(net)];
    for (const wire of wires) inputs.push(wire, exposure[wire.id]);
    for (const pin of db.pinsOn(net)) inputs.push(pin, db.instances.get(pin.instance));
    const last = this.networks.get(net);
    if (last?.inputs.length === inputs.length && last.inputs.every((input, k) => input === inputs[k]))
      return last.network;
    const network = extractNet(db, net, this.model, exposure);
    this.networks.set(net, { inputs, network });
    return network;
  }
}
