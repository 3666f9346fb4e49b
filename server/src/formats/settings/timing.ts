import * as z from 'zod/mini';
import { between, optional, paths } from './fields';

export const TIMING = z.strictObject({
  sdc: optional(paths(), 'Files of constraints, read in order.'),
  clock: optional(
    z.string(),
    'The port of the clock, where no SDC defines one. By default, the one that reaches the registers.',
  ),
  period: optional(
    z.union([between(0.001, 1e9), z.literal('min')]),
    'The period of the first clock in nanoseconds, or min for the shortest that can be met.',
  ),
  env: optional(z.record(z.string(), z.string()), 'Values for `$::env(NAME)` in the constraints.'),
  corners: optional(
    z.record(z.string(), paths()),
    'Further corners by name, each with the Liberty files whose cells take the place of those in lib.',
  ),
  dontUse: optional(z.array(z.string()), 'Cells that closing timing may not add, as patterns with * and ?.'),
  rewrite: optional(
    z.boolean(),
    'False keeps the given gates: they are sized, copied and buffered, and never replaced by other logic. Default true.',
  ),
  spef: optional(z.string(), 'For the timing command: parasitics to use in place of its own.'),
  paths: optional(
    z.int().check(z.gte(0), z.lte(10_000)),
    'For the timing command: how many of the worst paths it shows. Default 1.',
  ),
});
