import { type Entry } from './entry';

export const ALLOCATE_CODES = {} satisfies Record<string, Entry>;
