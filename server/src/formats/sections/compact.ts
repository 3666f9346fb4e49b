import * as z from 'zod/mini';

export const COMPACT = z.strictObject({});
