import { type Entry } from './entry';

export const RULES_CODES = {} satisfies Record<string, Entry>;
