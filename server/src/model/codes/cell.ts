import { type Entry } from './entry';

export const CELL_CODES = {} satisfies Record<string, Entry>;
