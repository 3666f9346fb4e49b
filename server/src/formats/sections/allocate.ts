import * as z from 'zod/mini';

export const ALLOCATE = z.strictObject({});
