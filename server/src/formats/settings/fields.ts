import * as z from 'zod/mini';

export function described<T extends z.ZodMiniType>(schema: T, description: string): T {
  z.globalRegistry.add(schema, { description });
  return schema;
}

export function optional<T extends z.ZodMiniType>(schema: T, description: string): z.ZodMiniOptional<T> {
  return described(z.optional(schema), description);
}

export const paths = (): z.ZodMiniArray<z.ZodMiniString<string>> => z.array(z.string());
export const between = (least: number, most: number): z.ZodMiniNumber<number> =>
  z.number().check(z.gte(least), z.lte(most));
export const whole = (least: number): z.ZodMiniNumberFormat => z.int().check(z.gte(least), z.lte(2 ** 31 - 1));
