import { entry, type Entry } from './entry';

export const DATAFLOW_CODES = {
  'dataflow/unsupported': entry(
    'error',
    'A construct has no place in a word-level dataflow graph. It stops `map` and `allocate`; elsewhere it is a hint.',
    '`assign q = a / b;`',
  ),
  'dataflow/latch': entry(
    'error',
    'A function, or a block without a clock, leaves a variable unassigned on some path, which would take a latch.',
    '`always @* if (en) q = d;`',
  ),
  'dataflow/loop': entry('error', 'A word depends on itself with no register between.', '`assign a = a + 1;`'),
  'dataflow/parameter': entry(
    'error',
    'A value is given for a parameter that the module lacks, or it is not a number.',
    '`--set WIDHT=8`',
  ),
} satisfies Record<string, Entry>;
