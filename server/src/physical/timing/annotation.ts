import { EARLY, EDGES, LATE, lookUp } from '../../formats/liberty/timing';
import type { CellDelays, DesignDelays, Spread } from '../../formats/sdf/write';
import { type Gate, type Link, PAIRS, SWITCHING } from './graph';
import type { Timer } from './timer';

/** Every delay and check that the timer has worked out, for a simulator or another timer. */
export function delaysOf({ order, graph }: Timer): DesignDelays {
  const wires = order.flatMap(({ drivers, sinks, level }) =>
    (level === SWITCHING ? drivers : []).flatMap((driver) =>
      sinks.flatMap(({ terminal, delay }) => {
        const delays = EDGES.map((edge) => spread([EARLY + edge, LATE + edge].map((k) => delay[k] + driver.delay[k])));
        return terminal === driver.terminal ? [] : { from: driver.terminal, to: terminal, delays };
      }),
    ),
  );
  const gates = [...graph.gates.values()].sort((a, b) => a.instance - b.instance);
  return {
    wires,
    cells: gates.map((gate) => ({
      instance: gate.instance,
      paths: gate.drivers.flatMap(({ links }) => links.flatMap(pathsOf)),
      checks: checksOf(gate),
    })),
  };
}

function spread(values: number[]): Spread {
  const known = values.filter((value) => !Number.isNaN(value));
  return known.length > 0 ? [Math.min(...known), Math.max(...known)] : undefined;
}

function pathsOf({ set, delays }: Link): CellDelays['paths'] {
  const own = EDGES.map((edge) => spread([edge, 2 + edge].flatMap((pair) => [delays[pair], delays[PAIRS + pair]])));
  const fromEdge = set.kind === 'launch' ? set.arcs[0].fromEdge : undefined;
  return own.some(Boolean) ? [{ from: set.from, fromEdge, to: set.to, delays: own }] : [];
}

function checksOf({ sinks }: Gate): CellDelays['checks'] {
  return sinks.flatMap(({ checks, slew }) =>
    checks.flatMap(({ kind, pin, clockPin, clockEdge, tables }) => {
      const clock = sinks.find((one) => one.pin?.name === clockPin);
      return EDGES.flatMap((edge) => {
        const table = tables[edge];
        if (!table || !clock) return [];
        const values = [LATE, EARLY].map((bound) =>
          lookUp(table, clock.slew[EARLY - bound + clockEdge], slew[bound + edge]),
        );
        return { kind, pin, edge, clockPin, clockEdge, value: spread(values) };
      });
    }),
  );
}
