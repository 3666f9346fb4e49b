import * as z from 'zod/mini';

export const GENERATE = z.strictObject({});
