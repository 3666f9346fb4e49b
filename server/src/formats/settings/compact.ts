import * as z from 'zod/mini';
import { between, optional, paths } from './fields';

export const COMPACT = z.strictObject({
  rules: optional(
    z.string(),
    'A built-in rule set (`scmos`, `coarse`) or the path of a rule file. By default `scmos`.',
  ),
  designs: optional(
    paths(),
    'Design files, or their parameter files, whose layouts must keep the rules however their cells meet. By default, those near the sample that use it.',
  ),
  frozen: optional(z.array(z.string()), 'Cells that stay as they are, with all that they call.'),
  sized: optional(
    z.record(z.string(), z.record(z.string(), between(0, 10_000))),
    "Least sizes in lambdas, by cell: `width`, `height`, `gateWidth`, `gateLength`, or a layer's name for the width of its wires.",
  ),
  weights: optional(
    z.record(z.string(), between(0, 10_000)),
    'How often an interface is expected in a layout, by `CELL:CELL:NUMBER`. By default 16 between two instances of one cell, and 2 otherwise.',
  ),
  keepTransistors: optional(
    z.boolean(),
    'Whether transistors keep their width and length in lambdas. By default they shrink to the least that the rules allow, with a warning; `false` leaves that out.',
  ),
  sampleLambda: optional(
    between(0.001, 1000),
    'The lambda that the sample is drawn in, in microns, for `keepTransistors`. By default that of the rules.',
  ),
});
