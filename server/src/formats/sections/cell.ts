import * as z from 'zod/mini';

export const CELL = z.strictObject({});
