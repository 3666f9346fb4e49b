import { FALL, RISE } from '../liberty/timing';
import type { Argument, Call, SdcCommand, Session } from './call';
import type { Constraints, Exception, Selection } from './constraints';
import type { ObjectKind } from './objects';
import { isTrue, numberOf, TclError } from './tcl/lists';

const POINTS = 'from rise_from fall_from through rise_through fall_through to rise_to fall_to comment';

function addException(call: Call, session: Session, own: Omit<Exception, 'from' | 'through' | 'to'>): void {
  const { constraints, objects } = session;
  const selection = (argument: Argument, kinds: ObjectKind[]): Selection => {
    const found = call.objects(argument, ...kinds);
    return {
      terminals: new Set(objects.terminals(found)),
      clocks: new Set(found.flatMap(({ kind, id }) => (kind === 'clock' ? constraints.clocks[id] : []))),
      edge: argument.option!.startsWith('rise') ? RISE : argument.option!.startsWith('fall') ? FALL : undefined,
    };
  };
  const given = (point: string): Argument[] => call.options.filter(({ option }) => option!.endsWith(point));
  const [from, to] = ['from', 'to'].map((end) => {
    if (given(end).length > 1) throw new TclError(`A path has only one -${end}.`);
    return given(end).map((one) => selection(one, ['clock', 'port', 'pin', 'cell']))[0] as Selection | undefined;
  });
  const through = given('through').map((one) => selection(one, ['pin', 'port', 'net', 'cell']));
  if (!from && !to && through.length === 0) throw new TclError(`${call.name} needs -from, -through or -to.`);
  // Were the empty list left out, the exception would hold for far more paths than were meant.
  if (!call.isVoid) constraints.exceptions.push({ ...own, from, through, to });
}

function pathDelay(setup: boolean): SdcCommand {
  return {
    flags: 'ignore_clock_latency',
    keys: POINTS,
    count: [1, 1],
    run(call, session) {
      if (call.has('ignore_clock_latency'))
        session.ignore('-ignore_clock_latency has no effect: the latencies are counted.');
      addException(call, session, { kind: 'delay', setup, hold: !setup, value: call.figure(call.plain[0], 'time') });
    },
  };
}

function limit(kind: keyof Constraints['limits']): SdcCommand {
  return {
    flags: kind === 'slew' ? 'clock_path data_path' : '',
    count: [1, 2],
    run(call, { constraints, objects }) {
      const [figure, list] = call.plain;
      const value = kind === 'fanout' ? numberOf(figure.text) : call.figure(figure, kind === 'slew' ? 'time' : kind);
      if (value <= 0) throw new TclError('A limit must be above zero.');
      const own = constraints.limits[kind];
      if (!list) own.design = value;
      for (const object of list
        ? call.objects(list, 'design', 'port', 'pin', 'cell', ...(kind === 'slew' ? ['clock' as const] : []))
        : []) {
        if (object.kind === 'design') own.design = value;
        for (const terminal of objects.terminals([object])) own.at.set(terminal, value);
        if (object.kind !== 'clock') continue;
        const { maxSlew } = constraints.clocks[object.id];
        if (call.holds('clock_path', 'data_path')) maxSlew.clock = value;
        if (call.holds('data_path', 'clock_path')) maxSlew.data = value;
      }
    },
  };
}

/** Exceptions, limits, and what the optimiser must leave alone. */
export const PATH_COMMANDS: Record<string, SdcCommand> = {
  set_false_path: {
    flags: 'setup hold',
    keys: POINTS,
    count: [0, 0],
    run: (call, session) =>
      addException(call, session, {
        kind: 'false',
        setup: call.holds('setup', 'hold'),
        hold: call.holds('hold', 'setup'),
        value: 0,
      }),
  },
  set_multicycle_path: {
    flags: 'setup hold start end',
    keys: POINTS,
    count: [1, 1],
    run(call, session) {
      const value = numberOf(call.plain[0].text);
      if (!Number.isInteger(value)) throw new TclError('The cycles of a path must be a whole number.');
      const cyclesOf = call.has('start') ? 'start' : call.has('end') ? 'end' : undefined;
      addException(call, session, {
        kind: 'multicycle',
        setup: call.holds('setup', 'hold'),
        hold: call.has('hold'),
        value,
        cyclesOf,
      });
    },
  },
  set_max_delay: pathDelay(true),
  set_min_delay: pathDelay(false),
  set_case_analysis: {
    count: [2, 2],
    run(call, { constraints, objects }) {
      const level = ['0', '1', 'zero', 'one'].indexOf(call.plain[0].text);
      if (level < 0) throw new TclError('A case is 0 or 1.');
      for (const terminal of objects.terminals(call.objects(call.plain[1], 'port', 'pin')))
        constraints.cases.set(terminal, level % 2);
    },
  },
  set_disable_timing: {
    keys: 'from to',
    count: [1, 1],
    run(call, { constraints, objects, db }) {
      const [from, to] = [call.get('from')?.text, call.get('to')?.text];
      for (const object of call.objects(call.plain[0], 'cell', 'pin', 'port', 'lib_cell')) {
        const instances =
          object.kind === 'lib_cell'
            ? db.instances.all().flatMap(({ id, macro }) => (macro.name === objects.nameOf(object) ? id : []))
            : object.kind === 'cell' && [object.id];
        if (!instances) constraints.disabled.add(objects.terminals([object])[0]);
        for (const instance of instances || []) {
          const missing = [from, to].find((pin) => pin && !db.pinsOf(instance).some(({ name }) => name === pin));
          if (missing) throw new TclError(`${objects.nameOf(object)} has no pin ${missing}.`);
          constraints.disabledArcs.push({ instance, from, to });
        }
      }
    },
  },
  set_max_transition: limit('slew'),
  set_max_capacitance: limit('capacitance'),
  set_max_fanout: limit('fanout'),
  set_timing_derate: {
    flags: 'early late rise fall clock data cell_delay net_delay cell_check',
    count: [1, 2],
    run(call, { constraints: { derates } }) {
      const value = numberOf(call.plain[0].text);
      if (value <= 0) throw new TclError('A derate must be above zero.');
      if (call.plain.length > 1) call.objects(call.plain[1], 'design');
      if (call.has('cell_check')) call.fill(derates.check, value);
      for (const own of [call.holds('clock', 'data') && derates.clock, call.holds('data', 'clock') && derates.data]) {
        if (own && call.holds('cell_delay', 'net_delay', 'cell_check')) call.fill(own.cell, value);
        if (own && call.holds('net_delay', 'cell_delay', 'cell_check')) call.fill(own.net, value);
      }
    },
  },
  set_dont_touch: {
    count: [1, 2],
    run(call, { constraints: { dontTouch } }) {
      for (const { kind, id } of call.objects(call.plain[0], 'cell', 'net'))
        dontTouch[kind === 'cell' ? 'instances' : 'nets'][isTrue(call.plain[1]?.text ?? '1') ? 'add' : 'delete'](id);
    },
  },
  set_dont_use: {
    count: [1, 1],
    run: (call, { constraints, objects }) =>
      call.objects(call.plain[0], 'lib_cell').forEach((cell) => constraints.dontUse.add(objects.nameOf(cell))),
  },
};
