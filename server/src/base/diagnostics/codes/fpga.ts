import { entry, type Entry } from './entry';

export const FPGA_CODES = {
  'fpga/too-large': entry(
    'warning',
    'The mapped design needs more tiles, RAM blocks or pins than the device has. It is still written, without places if they ran out.',
    'A 128-bit multiplier on `ice40`',
  ),
  'fpga/too-slow': entry(
    'error',
    'No cover keeps within the delay that was asked for; the fastest is given.',
    '`--max-delay 0.5`',
  ),
  'fpga/starts-high': entry(
    'information',
    'A register with no initial value is stored inverted to save cells, so it reads as all ones until its first clock edge.',
    '`always @(posedge clk) {a, b, y} <= {p, q, a - b};` on `ice40`',
  ),
  'fpga/clocks': entry(
    'error',
    'The target has one clock, and the design has several, or a clock or asynchronous reset that comes from logic.',
    'Two clocks on `garp`',
  ),
} satisfies Record<string, Entry>;
