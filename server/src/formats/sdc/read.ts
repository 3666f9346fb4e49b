import type { Diagnostics } from '../../base/diagnostics/diagnostic';
import type { SourceFile, SourceRange } from '../../base/source';
import type { Database } from '../../db/database';
import { unitOf } from '../liberty/tables';
import type { TimingLibrary } from '../liberty/timing';
import { Call, type SdcCommand, type Session } from './call';
import { CLOCK_COMMANDS } from './clock-commands';
import { Constraints } from './constraints';
import { DesignObjects, type ObjectKind, objectsIn, type SdcObject } from './objects';
import { PATH_COMMANDS } from './path-commands';
import { PORT_COMMANDS } from './port-commands';
import { QUERIES } from './queries';
import { CONTROL_COMMANDS } from './tcl/control';
import { type Command, Tcl } from './tcl/interpreter';
import { TclError } from './tcl/lists';
import { VALUE_COMMANDS } from './tcl/values';

/** Commands for other steps than timing, or that could only make a check easier. */
const WITHOUT_EFFECT =
  `group_path set_max_area set_max_dynamic_power set_max_leakage_power set_operating_conditions set_voltage
   set_wire_load_model set_wire_load_mode set_wire_load_min_block_size set_wire_load_selection_group set_ideal_network
   set_ideal_net set_ideal_latency set_ideal_transition set_dont_touch_network set_fix_hold set_fanout_load
   set_port_fanout_number set_min_capacitance set_clock_sense set_sense set_logic_dc set_logic_one set_logic_zero`.split(
    /\s+/,
  );
const FORBIDDEN = ['exec', 'open', 'socket', 'file', 'cd', 'load', 'glob', 'exit', 'source', 'read_sdc'];

const SET_UNITS: SdcCommand = {
  keys: 'time capacitance resistance voltage current power distance',
  count: [0, 0],
  run(call, { units }) {
    for (const [kind, symbol, base] of [
      ['time', 's', 1e-9],
      ['capacitance', 'f', 1e-12],
      ['resistance', 'ohm', 1e3],
    ] as const) {
      const text = call.get(kind)?.text;
      const unit = text === undefined ? units[kind] : unitOf(text, symbol, base);
      if (!unit) throw new TclError(`'${text}' is not a unit of ${kind}.`);
      units[kind] = unit;
    }
  },
};

const CONSTRAINING = { ...CLOCK_COMMANDS, ...PORT_COMMANDS, ...PATH_COMMANDS };
const ASKING = { ...QUERIES, set_units: SET_UNITS };
export const SDC_COMMANDS: Record<string, SdcCommand> = { ...CONSTRAINING, ...ASKING };

/** Hears what each pattern of a command matches, and without a pattern, what each query finds and each clock that is made. */
export type MatchListener = (
  command: SourceRange,
  found: { kind: ObjectKind; name: string }[],
  pattern?: string,
) => void;

interface Options {
  env?: Record<string, string>;
  constraints?: Constraints;
  onMatch?: MatchListener;
}

/** Runs SDC against a design. A command that fails is reported on its line, and the rest still take effect. */
export function readSdc(
  file: SourceFile,
  db: Database,
  library: TimingLibrary,
  diagnostics: Diagnostics,
  { env = {}, constraints = new Constraints(), onMatch }: Options = {},
): Constraints {
  const tcl = plainTcl();
  const range = ({ start, end } = tcl.where): SourceRange => file.range(start, end);
  const tell = (pattern: string | undefined, found: SdcObject[]): void =>
    onMatch?.(
      range(),
      found.map((one) => ({ kind: one.kind, name: session.objects.nameOf(one) })),
      pattern,
    );
  const session: Session = {
    db,
    library,
    constraints,
    objects: new DesignObjects(
      db,
      library,
      constraints,
      (message) => diagnostics.add('sdc/no-match', range(), message),
      tell,
    ),
    units: { time: library.timeUnit, capacitance: library.capacitanceUnit, resistance: 1 },
    range,
    ignore: (message) => diagnostics.add('sdc/ignored', range(), message),
  };
  const bound =
    (name: string, command: SdcCommand, isKept: boolean): Command =>
    (words) => {
      const call = new Call(name, words, command, session);
      const result = command.run(call, session);
      if (isKept && !call.isVoid) constraints.statements.push({ words: call.words(), clock: call.made });
      const found = onMatch && !isKept && typeof result === 'string' ? objectsIn(result) : undefined;
      if (found) tell(undefined, found);
      if (call.made) onMatch?.(range(), [{ kind: 'clock', name: call.made.name }]);
      return result;
    };
  for (const [name, command] of Object.entries(ASKING)) tcl.commands.set(name, bound(name, command, false));
  for (const [name, command] of Object.entries(CONSTRAINING)) tcl.commands.set(name, bound(name, command, true));
  for (const name of WITHOUT_EFFECT) tcl.commands.set(name, () => session.ignore(`${name} has no effect here.`));
  for (const [name, value] of Object.entries(env)) tcl.globals.set(`env(${name})`, value);
  tcl.runFile(file.text, (error) => diagnostics.add('sdc/invalid', range(error.where), error.message));
  return constraints;
}

/** Finds the faults that need no design: those of Tcl, and unknown commands and options. Any query and `$::env` give 1. */
export function checkSdcAlone(file: SourceFile, diagnostics: Diagnostics): void {
  const tcl = plainTcl();
  for (const [name, command] of Object.entries(SDC_COMMANDS))
    tcl.commands.set(name, (words) => {
      // Reading the arguments asks nothing of the session.
      new Call(name, words, command, {} as Session);
      return '1';
    });
  for (const name of WITHOUT_EFFECT) tcl.commands.set(name, () => '');
  for (const [variable] of file.text.matchAll(/\benv\(\w+\)/g)) tcl.globals.set(variable, '1');
  tcl.runFile(file.text, ({ where: { start, end } = tcl.where, message }) =>
    diagnostics.add('sdc/invalid', file.range(start, end), message),
  );
}

function plainTcl(): Tcl {
  const tcl = new Tcl(new Map(Object.entries({ ...CONTROL_COMMANDS, ...VALUE_COMMANDS })));
  for (const name of FORBIDDEN)
    tcl.commands.set(name, () => {
      const advice = /source|read_sdc/.test(name) ? ' Give each file of constraints with an --sdc of its own.' : '';
      throw new TclError(`${name} is not allowed: constraints cannot run a program or touch a file.${advice}`);
    });
  return tcl;
}
