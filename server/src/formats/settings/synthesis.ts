import * as z from 'zod/mini';
import { optional } from './fields';

export const SYNTHESIS = z.strictObject({
  latches: optional(
    z.boolean(),
    'Whether the words of an array are held in latches, behind one shared master. Default false.',
  ),
  clockGates: optional(
    z.boolean(),
    'Whether registers that share an enable get a clock gate. By default, in `synth` and wherever there are constraints.',
  ),
});
