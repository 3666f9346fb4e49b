import { type Entry } from './entry';

export const COMPACT_CODES = {} satisfies Record<string, Entry>;
