import * as z from 'zod/mini';
import { between, optional } from './fields';

export const MAP = z.strictObject({
  target: optional(z.enum(['ice40', 'up5k', 'xc4000', 'garp']), 'The architecture. Default ice40, which is the HX8K.'),
  goal: optional(
    z.enum(['delay', 'area']),
    'What to make least. Default delay, with area saved off the critical path.',
  ),
  maxDelay: optional(
    between(0.01, 1e9),
    'A bound in nanoseconds. With it, the goal is the least area that keeps within it.',
  ),
  duplicate: optional(
    z.int().check(z.gte(0), z.lte(64)),
    'The most operators that a shared subtree may have and still be copied for each user. Default 2.',
  ),
  compound: optional(z.boolean(), 'False gives each operator a module of its own. Default true.'),
  rearrange: optional(z.boolean(), 'False leaves the modules in the order that the covering chose. Default true.'),
});
