import { didYouMean } from '../../base/wording';
import { FALL, four, RISE } from '../liberty/timing';
import type { Call, SdcCommand, Session } from './call';
import type { PortSurroundings } from './constraints';
import { TclError } from './tcl/lists';

const BOUNDS = 'rise fall min max';

function portsOf(call: Call, { constraints }: Session): PortSurroundings[] {
  return call.objects(call.plain.at(-1)!, 'port').map(({ id }) => constraints.surroundings(id));
}

function portDelay(list: 'inputDelays' | 'outputDelays'): SdcCommand {
  return {
    flags: `${BOUNDS} clock_fall add_delay source_latency_included network_latency_included`,
    keys: 'clock',
    count: [2, 2],
    run(call, session) {
      const value = call.figure(call.plain[0], 'time');
      const clocks = call.has('clock') ? call.clocks(call.needs('clock')) : [undefined];
      if (clocks.length !== 1) throw new TclError('-clock must name one clock that is already defined.');
      const [clock, clockEdge] = [clocks[0], call.has('clock_fall') ? FALL : RISE] as const;
      const includes = { source: call.has('source_latency_included'), network: call.has('network_latency_included') };
      for (const { id } of call.objects(call.plain[1], 'port')) {
        const { name, direction } = session.db.ports.get(id);
        if (direction === (list === 'inputDelays' ? 'output' : 'input')) {
          session.ignore(`${name} is an ${direction}, so ${call.name} does nothing to it.`);
          continue;
        }
        const port = session.constraints.surroundings(id);
        const same = port[list].find((one) => one.clock === clock && one.clockEdge === clockEdge);
        const own = same ?? { clock, clockEdge, delay: four(NaN), includes };
        port[list] = [...(call.has('add_delay') ? port[list].filter((one) => one !== own) : []), own];
        call.fill(own.delay, value);
      }
    },
  };
}

function portFigure(field: 'slew' | 'resistance', kind: 'time' | 'resistance'): SdcCommand {
  return {
    flags: BOUNDS,
    count: [2, 2],
    run(call, session) {
      const value = call.figure(call.plain[0], kind, 0);
      for (const port of portsOf(call, session)) {
        call.fill(port[field], value);
        for (const place of call.places()) port.drivers[place] = undefined;
      }
    },
  };
}

/** The commands that describe what lies around the design. */
export const PORT_COMMANDS: Record<string, SdcCommand> = {
  set_input_delay: portDelay('inputDelays'),
  set_output_delay: portDelay('outputDelays'),
  set_input_transition: portFigure('slew', 'time'),
  set_drive: portFigure('resistance', 'resistance'),
  set_driving_cell: {
    flags: `${BOUNDS} dont_scale no_design_rule`,
    keys: 'lib_cell library pin from_pin input_transition_rise input_transition_fall',
    count: [1, 1],
    run(call, session) {
      const { library } = session;
      const [cell, pin, fromPin] = [call.needs('lib_cell').text, call.get('pin')?.text, call.get('from_pin')?.text];
      const sets = library.find(cell)?.arcSets;
      if (!sets) throw new TclError(`No library has the cell ${cell}.${didYouMean(cell, library.names())}`);
      if (!sets.some(({ from, to }) => (pin ?? to) === to && (fromPin ?? from) === from))
        throw new TclError(`${cell} has no delay${fromPin ? ` from ${fromPin}` : ''} to ${pin ?? 'any output'}.`);
      const slews = ['rise', 'fall'].map((edge) => {
        const given = call.get(`input_transition_${edge}`);
        return given ? call.figure(given, 'time', 0) : 0;
      });
      for (const port of portsOf(call, session))
        for (const place of call.places()) port.drivers[place] = { cell, pin, fromPin, slews };
    },
  },
  set_load: {
    flags: `${BOUNDS} pin_load wire_load`,
    count: [2, 2],
    run(call, { constraints }) {
      const value = call.figure(call.plain[0], 'capacitance', 0);
      for (const { kind, id } of call.objects(call.plain[1], 'port', 'net')) {
        if (kind === 'net') constraints.netLoads.set(id, value);
        else call.fill(constraints.surroundings(id)[call.has('wire_load') ? 'wireLoad' : 'load'], value);
      }
    },
  },
};
