import * as z from 'zod/mini';

export const MAP = z.strictObject({});
