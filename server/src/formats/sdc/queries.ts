import type { Call, SdcCommand, Session } from './call';
import { isPort, portTerminal } from './constraints';
import { collection, type ObjectKind, type SdcObject } from './objects';
import { fitsGlob, joinList, TclError } from './tcl/lists';

const ANY: ObjectKind[] = ['port', 'pin', 'cell', 'net', 'clock', 'lib_cell', 'design'];

/** Comparisons of properties, joined by `&&` and `||`. */
function filtered(found: SdcObject[], filter: string | undefined, { objects }: Session): SdcObject[] {
  const holds = (object: SdcObject, test: string): boolean => {
    const [, not, name, operator = '==', value = 'true'] =
      /^\s*(!?)@?(\w+)\s*(?:(==|!=|=~|!~)\s*"?([^\s"]*)"?)?\s*$/.exec(test) ?? [];
    if (!name) throw new TclError(`The filter '${test.trim()}' is not supported.`);
    const own = objects.property(object, name);
    const isSame = operator.endsWith('~')
      ? fitsGlob(own, value)
      : own === value || (name === 'direction' && own === `${value}put`);
    return isSame === (operator.startsWith('=') !== (not === '!'));
  };
  const choices = filter?.split('||').map((all) => all.split('&&'));
  return found.filter((object) => choices?.some((tests) => tests.every((test) => holds(object, test))) ?? true);
}

function belongingTo(owner: SdcObject, kind: ObjectKind, { db }: Session): number[] {
  const { id } = owner;
  const related: Record<string, (() => number[]) | undefined> = {
    'pin of cell': () => db.pinsOf(id).map((pin) => pin.id),
    'pin of net': () => db.pinsOn(id).map((pin) => pin.id),
    'port of net': () => db.portsOn(id).map((port) => port.id),
    'cell of pin': () => [db.pins.get(id).instance],
    'cell of net': () => db.pinsOn(id).map((pin) => pin.instance),
    'net of pin': () => [db.pins.get(id).net],
    'net of port': () => [db.ports.get(id).net],
    'net of cell': () => db.pinsOf(id).map((pin) => pin.net),
  };
  const find = related[`${kind} of ${owner.kind}`];
  if (find) return find().filter((one) => one >= 0);
  throw new TclError(`A ${owner.kind} has no ${kind}s.`);
}

function getter(kind: ObjectKind): SdcCommand {
  return {
    flags: 'quiet hierarchical nocase leaf',
    keys: 'filter of_objects',
    count: [0, 1],
    run(call, session) {
      const { objects } = session;
      const how = { quiet: call.has('quiet'), anyLevel: call.has('hierarchical'), anyCase: call.has('nocase') };
      const owners = call.get('of_objects');
      const ids = owners && objects.resolve(owners.text, ANY).flatMap((owner) => belongingTo(owner, kind, session));
      const named = call.plain.length > 0 ? objects.resolve(call.plain[0].text, [kind], how) : objects.all(kind);
      const found = ids ? named.filter(({ id }) => ids.includes(id)) : named;
      return collection(filtered(found, call.get('filter')?.text, session));
    },
  };
}

function ports(other: string): SdcCommand {
  return {
    flags: 'no_clocks',
    count: [0, 0],
    run(call, { db, objects, constraints }) {
      const clocked = call.has('no_clocks') ? constraints.clocks.flatMap(({ sources }) => sources.filter(isPort)) : [];
      const fits = ({ id }: SdcObject): boolean =>
        db.ports.get(id).direction !== other && !clocked.includes(portTerminal(id));
      return collection(objects.all('port').filter(fits));
    },
  };
}

function registers(call: Call, { db, library }: Session): SdcObject[] {
  return db.instances.all().flatMap(({ id, macro }): SdcObject[] => {
    const cell = library.find(macro.name);
    const isLatch = cell?.storage === 'latch' && call.holds('level_sensitive', 'edge_triggered');
    if (!cell || !(isLatch || (cell.storage === 'flip-flop' && call.holds('edge_triggered', 'level_sensitive'))))
      return [];
    const checked = (kind: string): string[] => cell.checks.flatMap((check) => (check.kind === kind ? check.pin : []));
    const roles = {
      clock_pins: cell.checks.map(({ clockPin }) => clockPin),
      data_pins: checked('setup'),
      async_pins: checked('recovery'),
      output_pins: cell.arcSets.map(({ to }) => to),
    };
    const asked = Object.entries(roles).filter(([role]) => call.has(role));
    if (asked.length === 0) return [{ kind: 'cell', id }];
    const names = asked.flatMap(([, pins]) => pins);
    return db.pinsOf(id).flatMap((pin) => (names.includes(pin.name) ? { kind: 'pin', id: pin.id } : []));
  });
}

function property(name?: string): SdcCommand {
  return {
    count: name ? [1, 1] : [2, 2],
    run({ plain }, { objects }) {
      const values = objects.resolve(plain[0].text, ANY).map((one) => objects.property(one, name ?? plain[1].text));
      return values.length === 1 ? values[0] : joinList(values);
    },
  };
}

function combined(adds: boolean): SdcCommand {
  return {
    flags: 'unique',
    count: [2, 2],
    run({ plain }, { objects }) {
      const base = objects.resolve(plain[0].text, ANY);
      const others = objects.resolve(plain[1].text, [...new Set([...base.map(({ kind }) => kind), ...ANY])]);
      const [kept, dropped] = adds ? [others, base] : [base, others];
      const handles = new Set(collection(dropped).split(' '));
      return collection([...(adds ? base : []), ...kept.filter((one) => !handles.has(collection([one])))]);
    },
  };
}

const GETTERS = (['port', 'pin', 'cell', 'net', 'clock', 'lib_cell'] as const).flatMap((kind) =>
  [`get_${kind}s`, `get_${kind}`].map((name): [string, SdcCommand] => [name, getter(kind)]),
);

/** The commands that find objects, and change nothing. */
export const QUERIES: Record<string, SdcCommand> = {
  ...Object.fromEntries(GETTERS),
  all_inputs: ports('output'),
  all_outputs: ports('input'),
  all_clocks: { count: [0, 0], run: (_, { objects }) => collection(objects.all('clock')) },
  all_registers: {
    flags: 'cells clock_pins data_pins async_pins output_pins level_sensitive edge_triggered no_hierarchy',
    count: [0, 0],
    run: (call, session) => collection(registers(call, session)),
  },
  current_design: { count: [0, 1], run: (_, { objects }) => collection(objects.all('design')) },
  get_name: property('name'),
  get_full_name: property('full_name'),
  get_object_name: property('full_name'),
  get_property: property(),
  get_attribute: property(),
  add_to_collection: combined(true),
  remove_from_collection: combined(false),
  filter_collection: {
    count: [2, 2],
    run: ({ plain }, session) =>
      collection(filtered(session.objects.resolve(plain[0].text, ANY), plain[1].text, session)),
  },
};
