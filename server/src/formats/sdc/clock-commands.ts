import { FALL, RISE } from '../liberty/timing';
import type { Call, SdcCommand, Session } from './call';
import { type Clock, idOf, isPort, pinTerminal, portTerminal, type Selection, type Terminal } from './constraints';
import { numberOf, splitList, TclError } from './tcl/lists';

type Waveform = Pick<Clock, 'period' | 'edges'>;

/** No clock is this fast or this slow, in ns; a period beyond them is in other units. */
export const PERIODS = { least: 0.001, most: 1e9 };

function define(call: Call, session: Session, waveform: Waveform, generated?: Clock['generated']): void {
  const { objects, constraints } = session;
  const found = call.plain.flatMap((list) => call.objects(list, 'port', 'pin', 'net'));
  const name = call.get('name')?.text ?? (found.length > 0 ? objects.nameOf(found[0]) : undefined);
  // To go on would time nothing, and call that met.
  if (call.isVoid) throw new TclError('This clock has no source in the design.');
  if (!name) throw new TclError('A clock without a source needs -name.');
  const { period, edges } = waveform;
  if (!(period >= PERIODS.least && period <= PERIODS.most)) throw new TclError(`A period cannot be ${period} ns.`);
  if (edges.length !== 2 || !(edges[0] < edges[1] && edges[1] - edges[0] < period))
    throw new TclError('A waveform is one rise and then one fall, less than a period apart.');
  const sources = objects.terminals(found);
  for (const other of call.has('add') ? [] : constraints.clocks)
    other.sources = other.sources.filter((source) => !sources.includes(source));
  call.made = constraints.addClock(name, period, sources, { edges, generated, range: session.range() });
}

/** The clocks that are defined at a terminal, or that reach it through gates. */
function clocksAt(terminal: Terminal, { db, constraints, library }: Session): Clock[] {
  const found = new Set<Clock>();
  const seen = new Set([terminal]);
  for (const at of seen) {
    const own = constraints.clocks.filter(({ sources }) => sources.includes(at));
    for (const clock of own) found.add(clock);
    if (own.length > 0) continue;
    const pin = isPort(at) ? undefined : db.pins.get(idOf(at));
    const { net } = pin ?? db.ports.get(idOf(at));
    for (const { id, direction } of db.portsOn(net)) if (direction !== 'output') seen.add(portTerminal(id));
    for (const { id, direction } of db.pinsOn(net)) if (direction !== 'input') seen.add(pinTerminal(id));
    const sets = pin && library.find(db.instances.get(pin.instance).macro.name)?.arcSets;
    for (const { id, name } of pin ? db.pinsOf(pin.instance) : [])
      if (sets?.some(({ from, to, kind }) => kind === 'logic' && from === name && to === pin!.name))
        seen.add(pinTerminal(id));
  }
  return [...found];
}

function derivation(call: Call): (master: Clock) => Waveform {
  const [divide, multiply, duty] = ['divide_by', 'multiply_by', 'duty_cycle'].map(
    (key) => call.get(key) && numberOf(call.get(key)!.text),
  );
  const picked = call.get('edges') && splitList(call.get('edges')!.text).map(numberOf);
  const shifts = call.get('edge_shift') && call.figures(call.get('edge_shift')!, 'time');
  if (picked && picked.length !== 3) throw new TclError('-edges takes three edges.');
  if (!(divide ?? multiply ?? picked ?? call.has('combinational')))
    throw new TclError('A generated clock needs -divide_by, -multiply_by, -edges or -combinational.');
  return ({ period, edges }) => {
    // A divider by an even number switches on the master's rises alone.
    const numbers = picked ?? (divide && divide % 2 === 0 ? [1, 1 + divide, 1 + 2 * divide] : undefined);
    const scale = (divide ?? 1) / (multiply ?? 1);
    const times = numbers
      ? numbers.map((number, k) => edges[(number - 1) % 2] + Math.floor((number - 1) / 2) * period + (shifts?.[k] ?? 0))
      : [edges[0], duty ? edges[0] + (period * duty) / 100 : edges[1], edges[0] + period].map((time) => time * scale);
    return { period: times[2] - times[0], edges: call.has('invert') ? [times[1], times[2]] : [times[0], times[1]] };
  };
}

function clockSelection(call: Call, end: string): Selection | undefined {
  const argument = call.get(end) ?? call.get(`rise_${end}`) ?? call.get(`fall_${end}`);
  const edge = call.has(`rise_${end}`) ? RISE : call.has(`fall_${end}`) ? FALL : undefined;
  return argument && { terminals: new Set(), clocks: new Set(call.clocks(argument)), edge };
}

/** A figure on a clock's own port or pin is one on the clock. */
function clocksMeant(call: Call, at: number, session: Session): Clock[] {
  const { constraints, objects } = session;
  return call.objects(call.plain[at], 'clock', 'port', 'pin').flatMap((object) => {
    if (object.kind === 'clock') return constraints.clocks[object.id];
    const own = constraints.clocks.filter(({ sources }) => sources.includes(objects.terminals([object])[0]));
    if (own.length === 0)
      session.ignore(`${call.name} holds for whole clocks only, and ${objects.nameOf(object)} is the source of none.`);
    return own;
  });
}

export const CLOCK_COMMANDS: Record<string, SdcCommand> = {
  create_clock: {
    flags: 'add',
    keys: 'name period waveform comment',
    count: [0, 1],
    run(call, session) {
      const period = call.figure(call.needs('period'), 'time');
      const waveform = call.get('waveform');
      const edges = waveform ? call.figures(waveform, 'time') : [0, period / 2];
      define(call, session, { period, edges: edges as Clock['edges'] });
    },
  },
  create_generated_clock: {
    flags: 'add invert combinational',
    keys: 'name source master_clock divide_by multiply_by duty_cycle edges edge_shift comment',
    count: [1, 1],
    run(call, session) {
      const [source] = session.objects.terminals(call.objects(call.needs('source'), 'port', 'pin'));
      if (source === undefined) throw new TclError('The -source of this clock is not in the design.');
      const masters = call.has('master_clock') ? call.clocks(call.needs('master_clock')) : clocksAt(source, session);
      if (masters.length !== 1)
        throw new TclError(
          `${masters.length > 0 ? 'More than one clock' : 'No clock'} reaches the -source; name the -master_clock.`,
        );
      if (masters[0].name === call.get('name')?.text) throw new TclError('A clock cannot be generated from itself.');
      const waveform = derivation(call);
      define(call, session, waveform(masters[0]), { master: masters[0], source, waveform });
    },
  },
  set_propagated_clock: {
    count: [1, 1],
    run: (call, session) => clocksMeant(call, 0, session).forEach((clock) => (clock.propagated = true)),
  },
  set_clock_latency: {
    flags: 'source rise fall min max early late',
    count: [2, 2],
    run(call, session) {
      const value = call.figure(call.plain[0], 'time');
      for (const clock of clocksMeant(call, 1, session))
        call.fill(call.has('source') ? clock.sourceLatency : clock.latency, value);
    },
  },
  set_clock_transition: {
    flags: 'rise fall min max',
    count: [2, 2],
    run(call) {
      const value = call.figure(call.plain[0], 'time', 0);
      for (const clock of call.clocks(call.plain[1])) call.fill(clock.slew, value);
    },
  },
  set_clock_uncertainty: {
    flags: 'setup hold',
    keys: 'from rise_from fall_from to rise_to fall_to',
    count: [1, 2],
    run(call, session) {
      const value = call.figure(call.plain[0], 'time');
      const given = {
        ...(call.holds('setup', 'hold') && { setup: value }),
        ...(call.holds('hold', 'setup') && { hold: value }),
      };
      const [from, to] = [clockSelection(call, 'from'), clockSelection(call, 'to')];
      if (from && to) session.constraints.crossUncertainties.push({ from, to, ...given });
      else if (from || to || call.plain.length < 2) throw new TclError('Name the clocks, or give both -from and -to.');
      else for (const clock of clocksMeant(call, 1, session)) Object.assign(clock.uncertainty, given);
    },
  },
  set_clock_groups: {
    flags: 'asynchronous logically_exclusive physically_exclusive allow_paths',
    keys: 'name group comment',
    count: [0, 0],
    run(call, { constraints }) {
      call.needs('group');
      const groups = call.options.filter(({ option }) => option === 'group').map((group) => call.clocks(group));
      if (!call.has('allow_paths')) constraints.clockGroups.push(groups);
    },
  },
  set_clock_gating_check: {
    keys: 'setup hold',
    count: [0, 1],
    run(call, { constraints, ignore }) {
      if (
        call.plain.length > 0 &&
        call.objects(call.plain[0], 'design', 'clock', 'cell', 'pin').some(({ kind }) => kind !== 'design')
      )
        ignore('The objects of set_clock_gating_check are not told apart: it holds for every gate of the design.');
      for (const kind of ['setup', 'hold'] as const)
        if (call.has(kind)) constraints.gatingMargins[kind] = call.figure(call.needs(kind), 'time');
    },
  },
};
