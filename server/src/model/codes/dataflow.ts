import { type Entry } from './entry';

export const DATAFLOW_CODES = {} satisfies Record<string, Entry>;
