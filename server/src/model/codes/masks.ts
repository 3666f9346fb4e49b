import { type Entry } from './entry';

export const MASKS_CODES = {} satisfies Record<string, Entry>;
