import * as z from 'zod/mini';
import { optional, whole } from './fields';

const value = (): z.ZodMiniType<number | boolean | string> => z.union([z.int(), z.boolean(), z.string()]);

export const GENERATE = z.strictObject({
  params: optional(z.string(), "The parameter file. By default, the `.par` file of the design's base name."),
  sample: optional(z.string(), "The sample layout, in place of the parameter file's `.example_file`."),
  set: optional(
    z.record(z.string(), value()),
    "Parameters that take the place of the file's. A string is read as the text after `=` would be.",
  ),
  read: optional(z.array(value()), 'What `(read)` returns, in order.'),
  top: optional(z.string(), 'The cell to write. By default, the last that the design makes.'),
  rules: optional(
    z.string(),
    "The process that the circuit is extracted in: a built-in rule set, a rule file, `sky130` or a kit's `.kit.json` file. By default, the built-in one that has the sample's layers.",
  ),
  maxSteps: optional(whole(1), 'How many steps a design may take before it is stopped (20,000,000).'),
  maxDepth: optional(whole(1), 'How deep calls may nest (10,000).'),
  maxInstances: optional(whole(1), 'How many instances a design may make (5,000,000).'),
});
