import * as z from 'zod/mini';
import { between, optional, whole } from './fields';

const names = (): z.ZodMiniArray<z.ZodMiniString<string>> => z.array(z.string());

/** What belongs to one subcircuit. */
const HINTS = {
  power: optional(
    z.string(),
    'The power net. By default, it is found by its name or as the bulk of the p transistors.',
  ),
  ground: optional(
    z.string(),
    'The ground net. By default, it is found by its name or as the bulk of the n transistors.',
  ),
  bristles: optional(
    z.record(z.string(), z.strictObject({ side: z.enum(['top', 'bottom', 'through', 'across']), at: between(0, 1e4) })),
    'By port, where its line lies on the second metal. `at` is in microns from the ground rail; for `across`, from the bottom edge.',
  ),
  dynamic: optional(
    names(),
    'Nets whose diffusion is kept small: it is shared where it can be, and folding leaves it between gates.',
  ),
  critical: optional(names(), 'Nets whose length counts four times.'),
  chains: optional(z.array(names()), 'Lists of transistors that are laid side by side, in order.'),
};

export const CELL = z.strictObject({
  subckt: optional(z.string(), 'The subcircuit to lay out. By default, the only one that no other calls.'),
  pitch: optional(
    between(0.01, 1000),
    'Microns from the middle of one rail to that of the other. Default 100 lambdas.',
  ),
  rules: optional(z.string(), 'sky130, a built-in rule set, or a rule file. Default scmos.'),
  delay: optional(between(0.001, 1000), 'With sky130: transistors are widened until no arc takes more nanoseconds.'),
  load: optional(
    between(0, 100),
    'With sky130: the picofarads on each output at which the delay counts. Default 0.02.',
  ),
  wellEdge: optional(
    between(0, 1000),
    'Microns from the ground rail to the well, at the top and bottom edges. Default 0.44 of the pitch.',
  ),
  fold: optional(
    z.enum(['needed', 'free']),
    'Whether devices are folded only where the pitch needs it, or wherever that lowers the cell. Default needed.',
  ),
  turn: optional(z.boolean(), 'Whether the masks lie as the LEF abstract does, with the rails along x. Default false.'),
  metals: optional(
    z.literal([2, 3]),
    'The most metals that the wiring may use. By default two, and a third where two will not do.',
  ),
  integerBudget: optional(
    whole(1),
    'The most integer variables in one placement; components are grouped to keep to it. Default 60.',
  ),
  nodeLimit: optional(whole(1), 'The most branch-and-bound nodes in one placement. Default 300.'),
  ...HINTS,
  subckts: optional(
    z.record(z.string(), z.strictObject(HINTS)),
    'By subcircuit, its own power, ground, bristles, dynamic, critical and chains.',
  ),
});

export type CellSettings = z.infer<typeof CELL>;
