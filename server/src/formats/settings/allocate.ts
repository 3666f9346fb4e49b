import * as z from 'zod/mini';
import { ALLOCATION_LIMITS } from '../../base/limits';
import { between, optional, whole } from './fields';
import { DEFAULT_UNITS, UNIT_KINDS, type UnitKind } from './unit-kinds';

const upTo = (most: number): z.ZodMiniNumberFormat => z.int().check(z.gte(1), z.lte(most));

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the schema is the type
const unit = (kind: UnitKind) =>
  optional(
    z.strictObject({
      delay: optional(upTo(ALLOCATION_LIMITS.delay), `Its control steps. Default ${DEFAULT_UNITS[kind].delay}.`),
      pipelined: optional(z.boolean(), 'Whether it takes new operands in every step. Default false.'),
      size: optional(
        between(0.001, 1e6),
        'Its length along the stack. Default 1, or with a library its area in registers.',
      ),
      time: optional(
        between(0, 1),
        `The share of the clock period that its logic takes. Default ${DEFAULT_UNITS[kind].time}.`,
      ),
    }),
    `The ${kind} units.`,
  );

export const ALLOCATE = z.strictObject({
  steps: optional(
    upTo(ALLOCATION_LIMITS.steps),
    'The control steps of one iteration. By default, as many as the critical path needs.',
  ),
  period: optional(
    between(0.001, 1e6),
    "A clock period in nanoseconds. Each kind of unit then takes the steps that the library's delays need.",
  ),
  pipelined: optional(
    z.boolean(),
    'True pipelines every unit of several steps, and false none. By default, each kind decides.',
  ),
  width: optional(upTo(ALLOCATION_LIMITS.width), 'The bits in a word of a DOT graph. Default 16.'),
  units: optional(
    z.strictObject(
      Object.fromEntries(UNIT_KINDS.map((kind) => [kind, unit(kind)])) as Record<UnitKind, ReturnType<typeof unit>>,
    ),
    'Each kind of functional unit.',
  ),
  registers: optional(
    whole(1),
    'The most registers. By default, up to two more than the fewest found, where they save wires.',
  ),
  registerSize: optional(between(0.001, 1e6), 'The length of a register along the stack. Default 1.'),
  weights: optional(
    z.strictObject({
      muxInputs: optional(between(0, 1000), 'The cost of a multiplexer input. Default 5.'),
      wires: optional(between(0, 1000), 'The cost of a wire. Default 5.'),
      tracks: optional(between(0, 1000), 'The cost of a routing track. Default 0.5.'),
      longestWire: optional(between(0, 1000), "The cost of the longest wire, for each block's length. Default 0.5."),
      wireLength: optional(
        between(0, 1000),
        "The cost of all the nets' length along the stack. Default 0, or 1 with a library.",
      ),
      critical: optional(between(1, 1000), 'How many times its length a wire on a critical path counts. Default 1.5.'),
    }),
    'What the annealer minimises.',
  ),
  effort: optional(between(0, 100), 'A multiple of the usual number of annealing moves. Default 1.'),
  sweep: optional(
    z.boolean(),
    'False leaves the plots of area and of the weights, which allocate many times, out of the panel and of SVG. Default true.',
  ),
});
