import * as z from 'zod/mini';
import { between, optional } from '../settings/fields';
import { ROLES } from './rules';

const lambdas = (least: number): z.ZodMiniNumberFormat => z.int().check(z.gte(least), z.lte(10_000));
const gdsNumber = z.int().check(z.gte(0), z.lte(32_767));
const name = z.string().check(z.minLength(1));
const list = <T extends z.ZodMiniType>(item: T): z.ZodMiniArray<T> => z.array(item).check(z.maxLength(500));

export const RULE_FILE = z.strictObject({
  $schema: optional(z.string(), 'Where editors other than VS Code find this schema.'),
  version: z.literal(1),
  name,
  description: optional(z.string(), 'What the rules are for.'),
  lambda: between(0.001, 100),
  layers: list(
    z.strictObject({
      name,
      cif: z.string().check(z.regex(/^[A-Z0-9]{1,16}$/, 'Use capitals and digits')),
      gds: z.tuple([gdsNumber, gdsNumber]),
      role: z.enum(ROLES),
      width: lambdas(1),
      spacing: lambdas(1),
      area: optional(lambdas(0), 'The least area of a piece, in square lambdas.'),
    }),
  ).check(z.minLength(1)),
  derived: optional(
    list(z.strictObject({ name, all: list(name).check(z.minLength(1)), none: z.optional(list(name)) })),
    'Layers that lie where all of some drawn layers do, and none of some others.',
  ),
  gates: optional(
    list(z.strictObject({ name, poly: name, active: name, polyExtension: lambdas(0), activeExtension: lambdas(0) })),
    'Crossings that make a transistor, and how far each layer runs on past the crossing.',
  ),
  contacts: optional(
    list(
      z.strictObject({ cut: name, lower: name, upper: name, lowerEnclosure: lambdas(0), upperEnclosure: lambdas(0) }),
    ),
    'Cuts, the two layers that each joins, and how far those enclose it.',
  ),
  spacings: optional(
    list(
      z.strictObject({
        between: z.tuple([name, name]),
        distance: lambdas(0),
        touching: optional(z.boolean(), 'Whether the two layers may overlap or abut. Default false.'),
      }),
    ),
    'Least distances between two layers.',
  ),
  enclosures: optional(
    list(z.strictObject({ outer: name, inner: name, by: lambdas(0) })),
    'Layers that must lie around others.',
  ),
});

export type RuleFile = z.infer<typeof RULE_FILE>;
