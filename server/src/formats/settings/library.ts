import * as z from 'zod/mini';
import { between, optional } from './fields';

export const LIBRARY = z.strictObject({
  rules: optional(z.string(), 'sky130, a built-in rule set, or a rule file. Default scmos.'),
  pitch: optional(between(0.01, 1000), 'The height of a row in microns. Default ten sites.'),
  subckts: optional(
    z.array(z.string()),
    "The subcircuits that become cells, as patterns with *. By default, all the file's own.",
  ),
});

export type LibrarySettings = z.infer<typeof LIBRARY>;
