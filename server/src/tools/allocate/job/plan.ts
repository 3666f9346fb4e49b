import type { Severity } from '../../../base/diagnostics/codes/entry';
import type { Diagnostics } from '../../../base/diagnostics/diagnostic';
import { plural } from '../../../base/wording';
import type { Settings } from '../../../formats/settings/settings';
import { DEFAULT_UNITS, UNIT_KINDS } from '../../../formats/settings/unit-kinds';
import type { Behaviour } from '../engine/behaviour';
import { type CriticalPath, criticalPath } from '../engine/frames';
import { isWithin } from '../engine/limits';
import { type AllocateOptions, AREAS, DEFAULT_WEIGHTS, PRICED_WEIGHTS } from '../engine/options';
import type { Prices } from '../engine/prices';
import { problemOf } from '../engine/problem';
import { pricedUnits } from './library';
import { formula, stepsText } from './wording';

/** A behaviour with its settings, before any costly work. */
export interface Plan {
  behaviour: Behaviour;
  options: AllocateOptions;
  critical: CriticalPath;
}

/** With `prices`, the library decides what the settings leave open. That may throw a `Refusal`. */
export function planOf(behaviour: Behaviour, { allocate: section = {}, seed = 1 }: Settings, prices?: Prices): Plan {
  const units = prices ? pricedUnits(behaviour, prices, section) : { ...DEFAULT_UNITS };
  const areas = { ...AREAS };
  for (const kind of UNIT_KINDS) {
    if (prices && kind !== 'memory') areas[kind] = units[kind].size;
    const unit = { ...units[kind], ...section.units?.[kind] };
    units[kind] = { ...unit, pipelined: unit.delay > 1 && (section.pipelined ?? unit.pipelined) };
  }
  const critical = criticalPath(problemOf(behaviour, units));
  const { steps = critical.steps, registers, registerSize = 1, effort = 1 } = section;
  const weights = { ...(prices ? PRICED_WEIGHTS : DEFAULT_WEIGHTS), ...section.weights };
  const given = [
    ...UNIT_KINDS.filter((kind) => section.units?.[kind]?.size),
    ...(section.registerSize ? (['register'] as const) : []),
  ];
  const sizing = prices && { prices, given };
  return {
    behaviour,
    critical,
    options: { steps, units, areas, registers, registerSize, sizing, weights, effort, seed },
  };
}

/** Whether any number of steps would do; if not, says why. */
export function isAllocable({ behaviour, critical }: Plan, diagnostics: Diagnostics): boolean {
  const { name, source, values, operations } = behaviour;
  if (values.length + operations.length === 0)
    diagnostics.add(
      'allocate/unsupported',
      source,
      `No output of ${name} depends on an input or a register, so there is nothing to allocate.`,
    );
  return isWithin('steps', critical.steps, source, diagnostics) && !diagnostics.hasErrors;
}

const MOST_SHOWN = 40;

/** Whether the critical path fits; if not, says so. */
export function checkSteps(
  { behaviour, options, critical }: Plan,
  diagnostics: Diagnostics,
  severity?: Severity,
): boolean {
  if (options.steps >= critical.steps) return true;
  const path = critical.path.map(({ operation, first, last }) => ({
    operation: behaviour.operations[operation],
    when: stepsText(first, last),
  }));
  const shown = path
    .slice(0, MOST_SHOWN)
    .map(({ operation, when }) => `${operation.name} (line ${operation.source.line}, ${when})`);
  if (path.length > MOST_SHOWN) shown.push(plural(path.length - MOST_SHOWN, 'more operation'));
  const message = `The critical path needs ${critical.steps} steps, and ${behaviour.name} has ${options.steps}: ${shown.join(' -> ')}.`;
  const related = path.map(({ operation, when }) => ({
    range: operation.source,
    message: `${formula(behaviour, operation)}: ${when}`,
  }));
  diagnostics.add('allocate/too-few-steps', behaviour.source, message, {
    related: related.slice(0, MOST_SHOWN),
    severity,
  });
  return false;
}
