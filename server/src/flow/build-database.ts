import { indices } from '../base/collections';
import { Database, type NewInstance } from '../db/database';
import { cellSpan, HIGH, pinSpan, typeOf } from '../frontend/netlist';
import { NET_CLASSES, type Regularity } from '../regularity/regularity';
import type { AnalysedDesign } from './analyse';
import { addFurtherSupplies, suppliesOf } from './supplies';

/** An unplaced design. Its instances and nets have the ids that the netlist gives its cells and nets. */
export function buildDatabase({ netlist, catalogue, regularity }: AnalysedDesign): Database {
  const process = catalogue.process();
  const { sources, scopes } = netlist;
  const origin = scopes[0].span;
  const db = new Database(netlist.name, process.technology, { sources, origin, process });
  const supplies = suppliesOf(netlist, process);
  for (const { supply, name, port } of supplies) db.addNet({ name, supply, origin: port?.span ?? origin });
  // What hangs on a supply's port is tied to that supply.
  const levels = new Map(supplies.map(({ port }, level) => [port?.net, level]));
  const netOf = (net: number): number => levels.get(net) ?? net;
  for (let net = HIGH + 1; net < netlist.netCount; net++)
    db.addNet({
      name: netlist.netName(net),
      role: NET_CLASSES[regularity.netClasses[net]],
      origin: netlist.netSpan(net),
    });

  const groupsOf = db.as('find slices', () => addGroups(db, regularity));
  const macros = netlist.types.map((type) => catalogue.footprint(type).macro);
  netlist.cellNames.forEach((name, cell) => {
    const [type, macro] = [typeOf(netlist, cell), macros[netlist.cellTypes[cell]]];
    const instance = db.addInstance({ name, macro, type, ...groupsOf(cell), origin: cellSpan(netlist, cell) }, false);
    type.pins.forEach(({ name: pinName, direction }, k) => {
      const pin = netlist.firstPins[cell] + k;
      const where = pinSpan(netlist, pin) ?? instance.origin;
      db.addPin({ instance: instance.id, name: pinName, direction, net: netOf(netlist.pinNets[pin]), origin: where });
    });
  });

  for (const port of netlist.ports) {
    const { name, base, net, direction, span } = port;
    const special = supplies.some((supply) => supply.port === port);
    db.addPort({ name, base, net: netOf(net), direction, special, origin: span });
  }
  addFurtherSupplies(db, netlist);
  for (const via of process.technology.vias) if (via.generated) db.add('viaDefinitions', { via, origin });
  return db;
}

/** Returns what tells each cell's groups. */
function addGroups(db: Database, regularity: Regularity): (cell: number) => Pick<NewInstance, 'slice' | 'stage'> {
  const { datapaths, stages, cellStages, cellSlices } = regularity;
  const stageIds: number[] = [];
  const sliceIds = datapaths.map(({ name, firstSlice, sliceCount, stages: own }, index) => {
    const parent = db.addGroup({ kind: 'datapath', name, index }).id;
    for (const stage of own)
      stageIds[stage] = db.addGroup({
        kind: 'stage',
        name: `${name} stage ${stage}`,
        parent,
        index: stage,
        regular: stages[stage].regular,
      }).id;
    const bits = indices(sliceCount).map((k) => firstSlice + k);
    return new Map(
      bits.map((bit) => [bit, db.addGroup({ kind: 'slice', name: `${name} slice ${bit}`, parent, index: bit }).id]),
    );
  });
  return (cell) => {
    const stage = cellStages[cell];
    const slice = stage < 0 ? undefined : sliceIds[stages[stage].datapath].get(cellSlices[cell]);
    return slice === undefined ? {} : { slice, stage: stageIds[stage] };
  };
}
