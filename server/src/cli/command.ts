import { type Command, InvalidArgumentError } from 'commander';
import type { Settings } from '../formats/settings/settings';

/** How a tool is called. `-o`, `--seed` and `--json` are added to every one. */
export interface ToolCommand<Flags> {
  description: string;
  /** Such as `<design>` or `<netlists...>`. */
  argument: string;
  options(command: Command): Command;
  /** What is undefined here comes from slicewright.json. */
  overrides(flags: Flags): Settings;
}

export function repeated<T = string>(
  parse: (value: string) => T = (value) => value as T,
): (value: string, earlier?: T[]) => T[] {
  return (value, earlier = []) => [...earlier, parse(value)];
}

export function number(least: number, most: number, whole = false): (value: string) => number {
  return (value) => {
    const parsed = value.trim() === '' ? NaN : Number(value);
    if (parsed >= least && parsed <= most && (!whole || Number.isInteger(parsed))) return parsed;
    throw new InvalidArgumentError(`It must be a ${whole ? 'whole ' : ''}number from ${least} to ${most}.`);
  };
}

/** A `--no-` option is true unless it is given, and must then leave the stored setting alone. */
export function ifOff(value: boolean | undefined): false | undefined {
  return value === false ? false : undefined;
}
