import { entry, type Entry } from './entry';

export const ALLOCATE_CODES = {
  'allocate/too-few-steps': entry(
    'error',
    'The critical path needs more control steps than were given. The message lists the path.',
    '`--steps 2` for `a * b + c`',
  ),
  'allocate/registers': entry(
    'error',
    'No schedule was found that fits in the registers allowed.',
    '`--registers 1` for a filter with two state words',
  ),
  'allocate/unsupported': entry(
    'error',
    'The module does something that one iteration a clock cycle cannot express, or has nothing to allocate.',
    'Registers on two clocks',
  ),
  'allocate/limit': entry('error', 'The design is too large to allocate.', 'An addition of 1,024 bits'),
  'dot/syntax': entry('error', 'The text cannot be read as a Graphviz graph.', '`digraph { a -> }`'),
  'dot/not-dataflow': entry(
    'error',
    'The graph is undirected or empty, a node is no operation, port or constant, or an edge names an operand that is not free.',
    '`a [label=div]`',
  ),
  'dot/cycle': entry('error', 'An operation depends on its own result.', '`a -> b -> a`'),
  'dot/extra-edges': entry(
    'warning',
    'A node has more edges than operands; the later ones only order the operations.',
    'Three edges into an `add`',
  ),
} satisfies Record<string, Entry>;
