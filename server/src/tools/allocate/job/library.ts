import { Refusal } from '../../../base/diagnostics/diagnostic';
import { ALLOCATION_LIMITS } from '../../../base/limits';
import { fitsGlob } from '../../../formats/sdc/tcl/lists';
import type { Settings } from '../../../formats/settings/settings';
import { DEFAULT_UNITS, UNIT_KINDS, type UnitKind, type UnitOptions } from '../../../formats/settings/unit-kinds';
import { type Cells, cellsOf } from '../../../frontend/synthesis/cells';
import { loadCorners } from '../../job/corners';
import type { Host } from '../../job/host';
import { loadLibraries } from '../../job/libraries';
import type { Project } from '../../job/project';
import type { Reading } from '../../job/tool';
import type { Behaviour } from '../engine/behaviour';
import { dutyOfKind, type Prices } from '../engine/prices';
import { unitNoun } from './wording';

/** Before binding, each operand is taken to come through a multiplexer of this many ways, and each result too. */
const USUAL_WAYS = { operand: 6, result: 2 };

/** Whether the library decides the allocation. Otherwise the built-in cells only put a price on it. */
export function isPriced({ lib = [], allocate }: Settings): boolean {
  return lib.length > 0 || allocate?.period !== undefined;
}

/** The project's cells at their slowest corner, or the built-in ones. Throws a `Refusal` if they are too few. */
export function cellsFor(project: Project, host: Host, reading: Reading): Cells | undefined {
  const { lib = [], lef = [], timing } = project.settings;
  // LEF alone does not tell what a cell computes.
  const own = lib.length > 0 ? project : { ...project, kit: undefined, settings: {} };
  const corners = Object.values(own.settings.timing?.corners ?? {}).flat();
  const files = lib.length > 0 ? [...lef, ...lib, ...corners] : [];
  reading.inputs.push(...files);
  const catalogue = loadLibraries(own, host, reading.diagnostics);
  if (reading.diagnostics.hasErrors) return undefined;
  const barred = timing?.dontUse ?? [];
  return host.cached('allocation', JSON.stringify([barred, files.map((path) => [path, host.version(path)])]), () =>
    loadCorners(own, host, reading)
      .map(({ library }) =>
        cellsOf(catalogue, library, ({ name }) => !barred.some((pattern) => fitsGlob(name, pattern))),
      )
      .reduce((slowest, cells) => (cells.inverter.drive > slowest.inverter.drive ? cells : slowest)),
  );
}

/** Each kind's length in registers, with a multiplexer, its steps at the period if there is one, and the share of the clock that it takes. */
export function pricedUnits(
  behaviour: Behaviour,
  prices: Prices,
  section: NonNullable<Settings['allocate']>,
): Record<UnitKind, UnitOptions> {
  const { register } = prices;
  const around =
    register.delay + prices.multiplexer(USUAL_WAYS.operand).delay + prices.multiplexer(USUAL_WAYS.result).delay;
  const units = { ...DEFAULT_UNITS };
  const times = new Map<UnitKind, number>();
  for (const kind of UNIT_KINDS) {
    const duty = dutyOfKind(behaviour, kind);
    if (kind === 'memory' || duty.actions.size === 0) continue;
    const { area, delay } = prices.unit(kind, duty);
    const { period, units: given } = section;
    const isPipelined = section.pipelined ?? given?.[kind]?.pipelined;
    // Each stage of a pipeline passes a register of its own.
    const needed = period && (isPipelined ? delay / Math.max(0, period - around) : (around + delay) / period);
    const steps = given?.[kind]?.delay ?? (needed ? Math.ceil(needed) : units[kind].delay);
    if (steps > ALLOCATION_LIMITS.delay)
      throw new Refusal(
        'allocate/unsupported',
        `A period of ${period} ns is too short: the ${unitNoun(kind)} takes ${delay.toFixed(2)} ns, and a register and the multiplexers ${around.toFixed(2)} ns.`,
      );
    times.set(kind, (around + delay) / steps);
    const length = (area + prices.multiplexer(USUAL_WAYS.operand).area) / register.area;
    units[kind] = { ...units[kind], delay: steps, size: Math.round(100 * length) / 100 };
  }
  const slowest = Math.max(...times.values());
  for (const [kind, time] of times) units[kind].time = time / slowest;
  return units;
}
