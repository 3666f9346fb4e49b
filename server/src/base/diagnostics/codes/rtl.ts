import { entry, type Entry } from './entry';

export const RTL_CODES = {
  'rtl/error': entry(
    'error',
    'The RTL cannot be elaborated. The message is mostly that of Yosys.',
    'A loop whose bound is a signal',
  ),
  'rtl/missing-module': entry(
    'error',
    'The RTL instantiates a module that none of its files or libraries defines. A warning where the module can stand as a black box.',
    'One file of several, without `sources`',
  ),
  'rtl/warning': entry(
    'warning',
    'Yosys doubts something in the RTL, or an option has no effect on it. Synthesis goes on.',
    'A name that is used and never declared',
  ),
  'rtl/unsupported': entry(
    'error',
    'The RTL uses a construct that cannot be synthesised here. The message names it. A warning where the module can stand as a black box.',
    '`y = a inside {1, 2};`',
  ),
  'rtl/parameter': entry(
    'error',
    'A parameter that was given is not one of the top module, or its value is no number or string.',
    '`--param WIDHT=8`',
  ),
  'rtl/latch': entry(
    'warning',
    'A variable keeps its value in a block that has no clock, and is not an `always_latch`.',
    '`always @* if (en) q = d;`',
  ),
  'rtl/initial-value': entry(
    'warning',
    'A register has no reset, but an initial value, which no flip-flop on a chip takes.',
    '`reg [3:0] count = 0;`',
  ),
  'rtl/loop': entry(
    'warning',
    'A signal depends on itself through gates alone. The loop is built, with a buffer in it.',
    '`assign q = set | q & ~clear;`',
  ),
  'rtl/library': entry(
    'error',
    'The library lacks a cell that the design needs. A warning where the module can stand as a black box.',
    'A latch, on a library that has none',
  ),
  'rtl/simulated': entry(
    'information',
    'This part of the netlist was not proved equal to the RTL, and agreed with it in every simulated case.',
    'A 16 by 16 multiplier',
  ),
  'rtl/not-equivalent': entry(
    'error',
    'The synthesised netlist differs from the RTL. That is a fault of Slicewright, and nothing is laid out.',
    'None is known',
  ),
} satisfies Record<string, Entry>;
