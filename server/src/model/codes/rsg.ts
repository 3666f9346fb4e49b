import { type Entry } from './entry';

export const RSG_CODES = {} satisfies Record<string, Entry>;
