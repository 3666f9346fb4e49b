import { ALLOCATE_CODES } from './codes/allocate';
import { CELL_CODES } from './codes/cell';
import { COMPACT_CODES } from './codes/compact';
import { DATAFLOW_CODES } from './codes/dataflow';
import { FILES_CODES } from './codes/files';
import { FPGA_CODES } from './codes/fpga';
import { LAYOUT_CODES } from './codes/layout';
import { MASKS_CODES } from './codes/masks';
import { NETLIST_CODES } from './codes/netlist';
import { RSG_CODES } from './codes/rsg';
import { RTL_CODES } from './codes/rtl';
import { RULES_CODES } from './codes/rules';
import { TIMING_CODES } from './codes/timing';

/** Every diagnostic that the product gives. docs/diagnostics.md is written from this table. */
export const DIAGNOSTICS = {
  ...FILES_CODES,
  ...NETLIST_CODES,
  ...RTL_CODES,
  ...LAYOUT_CODES,
  ...TIMING_CODES,
  ...MASKS_CODES,
  ...RSG_CODES,
  ...RULES_CODES,
  ...COMPACT_CODES,
  ...CELL_CODES,
  ...DATAFLOW_CODES,
  ...FPGA_CODES,
  ...ALLOCATE_CODES,
};

export type Code = keyof typeof DIAGNOSTICS;
