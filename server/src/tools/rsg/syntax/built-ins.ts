export interface BuiltIn {
  /** One that ends in `...` stands for any number of arguments, or none. */
  parameters: string[];
  documentation: string;
  /** A special form decides which of its arguments are evaluated, and no design may define its name. */
  special?: true;
}

function form(parameters: string, documentation: string): BuiltIn {
  return { ...primitive(parameters, documentation), special: true };
}

function primitive(parameters: string, documentation: string): BuiltIn {
  return { parameters: parameters.match(/\(.*\)|\S+/g) ?? [], documentation };
}

export const SPECIAL_FORMS = {
  defun: form('name (formals) body...', 'Defines a function, which returns the value of its last statement.'),
  macro: form('name (formals) body...', 'Defines a macro, which returns its environment for subcell to look into.'),
  locals: form('variables...', 'Declares the variables of a function or macro. A name that ends in a dot is an array.'),
  local: form('variables...', 'The same as locals.'),
  setq: form('variable value', 'Gives a variable a value, and returns it.'),
  assign: form('variable value', 'The same as setq.'),
  cond: form('clauses...', 'Runs the first clause (test statements...) whose test is not false.'),
  do: form('(variable first next exit) body...', 'Runs the body again and again, until exit holds before a round.'),
  prog: form('statements...', 'Runs the statements, and returns the value of the last.'),
  and: form('tests...', 'False at the first test that is false, else the value of the last.'),
  or: form('tests...', 'The value of the first test that is not false.'),
  subcell: form('environment variable', 'The value of a variable in the environment that a macro returned.'),
  mk_instance: form(
    'variable cell',
    'Makes an instance of a cell, not yet placed; gives it to the variable and returns it.',
  ),
};

export const PRIMITIVES = {
  connect: primitive(
    'from to interface',
    'Joins two instances by a numbered interface. Of two of one cell, from is the reference.',
  ),
  mk_cell: primitive('name root', 'Makes a cell of all that is connected to root, with root upright at the origin.'),
  declare_interface: primitive(
    'cell1 cell2 number instance1 instance2 interface',
    'Gives two cells the interface that they have when an instance within each meet by an existing one.',
  ),
  array: primitive(
    'cell count interface',
    'Chains instances of a cell, and returns an environment that holds them as c.1 to c.count.',
  ),
  mk_label: primitive(
    'instance pin text',
    "Names a pin: the cell that takes the instance in gets a label where the instance's own label pin lies.",
  ),
  declare_delay: primitive(
    'from to delay slew per_picofarad',
    'Gives the timing model a path between two ports or buses: its longest delay and slew, and what a load adds, in picoseconds.',
  ),
  print: primitive('value values...', 'Prints its arguments on one line, and returns the last.'),
  error: primitive('value values...', 'Stops the design with an error, whose message is its arguments.'),
  read: primitive('', 'The next value of the input.'),
  '+': primitive('numbers...', 'The sum.'),
  '-': primitive('number numbers...', 'The first less the others; of one number, its negative.'),
  '*': primitive('numbers...', 'The product.'),
  '/': primitive('number divisor', 'The quotient, rounded down.'),
  '//': primitive('number divisor', 'The same as /.'),
  mod: primitive('number divisor', 'The remainder, with the sign of the divisor.'),
  expt: primitive('base exponent', 'The power.'),
  abs: primitive('number', 'The number without its sign.'),
  min: primitive('number numbers...', 'The least.'),
  max: primitive('number numbers...', 'The greatest.'),
  '=': primitive('left right', 'Whether the two are the same.'),
  '/=': primitive('left right', 'Whether the two differ.'),
  '<': primitive('left right', 'Whether left is less than right.'),
  '>': primitive('left right', 'Whether left is greater than right.'),
  '<=': primitive('left right', 'Whether left is at most right.'),
  '>=': primitive('left right', 'Whether left is at least right.'),
  not: primitive('test', 'Whether the test is false.'),
  concat: primitive('parts...', 'Joins strings and numbers into a string, such as the name of a cell.'),
  read_table: primitive('file', 'Reads a Berkeley .pla file as an encoding table.'),
  read_words: primitive(
    'file width',
    "Reads a memory's contents as a table, with a term for each address and the lowest bit as output 1.",
  ),
  table_inputs: primitive('table', 'How many inputs the table has.'),
  table_outputs: primitive('table', 'How many outputs the table has.'),
  table_terms: primitive('table', 'How many product terms the table has.'),
  table_input_name: primitive('table input', 'The name that .ilb gives an input, or in1, in2 and so on.'),
  table_output_name: primitive('table output', 'The name that .ob gives an output, or out1, out2 and so on.'),
  table_input: primitive(
    'table term input',
    '1 if the term takes the input, 0 if its complement, 2 if neither. Both count from 1.',
  ),
  table_output: primitive('table term output', '1 if the output takes the term, else 0. Both count from 1.'),
};

export const BUILT_INS = new Map<string, BuiltIn>(Object.entries({ ...SPECIAL_FORMS, ...PRIMITIVES }));

export const CONSTANTS = new Map([
  ['true', true],
  ['false', false],
  ['nil', false],
]);

export function accepts(parameters: string[], count: number): boolean {
  return parameters.at(-1)?.endsWith('...') ? count >= parameters.length - 1 : count === parameters.length;
}

export function signature(name: string, parameters: string[]): string {
  return `(${[name, ...parameters].join(' ')})`;
}
