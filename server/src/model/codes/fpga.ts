import { type Entry } from './entry';

export const FPGA_CODES = {} satisfies Record<string, Entry>;
