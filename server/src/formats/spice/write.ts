import { chunks, getOrMake } from '../../base/collections';
import { Refusal } from '../../base/diagnostics/diagnostic';
import type { Database } from '../../db/database';
import { pinNetFinder } from '../../db/queries';
import { NONE } from '../../db/table';
import { NetlistNames } from '../netlist-names';

/** SPICE's readers break at longer lines. */
const WORDS_A_LINE = 8;

export function card(words: string[]): string {
  return chunks(words, WORDS_A_LINE)
    .map((some) => some.join(' '))
    .join('\n+ ');
}

/** Returns what gives out names that differ to SPICE, which ignores case, takes 0 for ground, and splits words at more than blanks. */
export function nodeNamer(): (wanted: string) => string {
  const taken = new Set(['0']);
  return (wanted) => {
    let name = wanted.replace(/[^\w.[\]<>]/g, '_');
    while (taken.has(name.toLowerCase())) name += '_';
    taken.add(name.toLowerCase());
    return name;
  };
}

/** A block as one subcircuit of its cells. `pinsOf` gives the pins of a cell's own subcircuit, in order. */
export function writeSubcircuit(db: Database, pinsOf: (cell: string) => string[] | undefined): string {
  const names = new NetlistNames(db);
  const netOfPin = pinNetFinder(db);
  const free = nodeNamer();
  const nets = new Map<number, string>();
  const netName = (net: number): string => getOrMake(nets, net, () => free(names.net(net).text));
  const header = card([
    '.subckt',
    db.name,
    ...db.ports.all().map(({ id, net }) => (nets.has(net) ? free(names.port(id).text) : netName(net))),
  ]);
  const calls = db.instances.all().flatMap(({ id, macro, physical }) => {
    const order = pinsOf(macro.name);
    if (!order && physical) return [];
    if (!order)
      throw new Refusal(
        'file/unwritable',
        `No SPICE file has a subcircuit ${macro.name}, to give the order of its pins.`,
      );
    const pins = db.pinsOf(id);
    const nodes = order.map((spelt) => {
      const pin = macro.pins.find(({ name, spelling }) =>
        [name, spelling].some((one) => one?.toLowerCase() === spelt.toLowerCase()),
      );
      if (!pin)
        throw new Refusal('file/unwritable', `The subcircuit ${macro.name} has a pin ${spelt} that its LEF lacks.`);
      const net = netOfPin(pin, pins);
      return net === NONE ? free(`${names.instance(id)}_${spelt}`) : netName(net);
    });
    return card([free(`X${names.instance(id)}`), ...nodes, macro.name]);
  });
  return [`* ${db.name}. Its cells' subcircuits are in their libraries.`, header, ...calls, '.ends', ''].join('\n');
}
