import { entry, type Entry } from './entry';

export const NETLIST_CODES = {
  'verilog/syntax': entry('error', 'The text is not Verilog, or is cut off.', '`INV g1 (.A(a) .Y(y));`'),
  'verilog/directive': entry(
    'error',
    'A macro is undefined, an include is missing, or a conditional is not closed.',
    '``wire [`WIDTH:0] w;`` with no `` `define``',
  ),
  'verilog/unsupported': entry(
    'error',
    'The construct is Verilog, but has no meaning in a netlist that Slicewright can lay out.',
    '`tranif1 t (a, b, g);`',
  ),
  'verilog/not-constant': entry(
    'error',
    'A range, an index, a parameter or a generate condition has no constant value.',
    '`wire [n:0] w;` where `n` is a net',
  ),
  'verilog/behavioural': entry(
    'information',
    'The module holds procedural code or arithmetic and is not synthesised: there is a LEF file but no Liberty file, or the design has no ports.',
    '`always @(posedge clk) q <= d;`',
  ),
  'netlist/no-module': entry(
    'error',
    'The files hold no module, or none with the name given as the top.',
    'A file of only comments',
  ),
  'netlist/several-tops': entry(
    'warning',
    'More than one module is instantiated nowhere. The largest is taken; `--top` or `top` chooses another.',
    'Two unrelated modules in one file',
  ),
  'netlist/recursion': entry(
    'error',
    'A module holds itself, directly or through others.',
    '`module m; m inner (); endmodule`',
  ),
  'netlist/duplicate': entry('error', 'A module, net, instance or connection is declared twice.', '`wire n; wire n;`'),
  'netlist/port-direction': entry(
    'error',
    'A port is in the port list but is never declared `input`, `output` or `inout`.',
    '`module m (a); endmodule`',
  ),
  'netlist/not-a-port': entry(
    'error',
    'A name is declared as a port, or given a side or position, but is not in the port list.',
    '`module m (a); input a, b;`',
  ),
  'netlist/empty-port': entry('warning', 'A port list has a comma too many.', '`module m (a, , b);`'),
  'netlist/undeclared': entry(
    'error',
    'A name is indexed, or used under `` `default_nettype none``, but is never declared; or a `defparam` names no instance.',
    '`INV g (.A(bus[3]));` with no `bus`',
  ),
  'netlist/index': entry(
    'error',
    'An index or range lies outside the declaration or runs against it.',
    '`a[8]` of `input [7:0] a`',
  ),
  'netlist/port-count': entry(
    'error',
    'An instance lists more connections than there are ports. Fewer is a warning.',
    '`half_adder h (a, b, s, c, extra);`',
  ),
  'netlist/width': entry(
    'warning',
    'A connection and its port, or the two sides of an assign, differ in width. They are joined from the lowest bit, and what is driven is extended with zeros or the sign. An error on an array of instances.',
    '`.d(bus[2:0])` on `input [3:0] d`',
  ),
  'netlist/unknown-cell': entry(
    'warning',
    'No module or library defines this cell. It gets an estimated footprint and inferred pin directions.',
    '`x101 inv1 (y, a);`',
  ),
  'netlist/unknown-pin': entry(
    'error',
    'The cell or module has no such pin or parameter.',
    '`INVX1 g (.IN(a), .Y(y));`',
  ),
  'netlist/undriven': entry(
    'warning',
    'A net is read, or a cell input is left open, and nothing drives it.',
    'A misspelt net name on an input',
  ),
  'netlist/unloaded': entry(
    'warning',
    'Nothing reads any output of a cell. Information in an end slice, and for an unused input port.',
    'A misspelt net name on an output',
  ),
  'netlist/multiple-drivers': entry(
    'error',
    'Two outputs that are not three-state, input ports or constants drive one net. A warning where a direction was only inferred.',
    '`not (y, a); not (y, b);`',
  ),
  'netlist/supply': entry(
    'error',
    "The cells' supply pins are on more than one ground, on the wrong supply, or on two power supplies at once; or a signal has a supply's name.",
    '`.VGND(vssd1)` on one cell and `.VGND(vssd2)` on another',
  ),
  'netlist/feed-through': entry(
    'information',
    'A net joins ports and touches no cell. It is routed from port to port.',
    '`assign out = in;`',
  ),
  'regularity/cell-type': entry(
    'warning',
    'One slice has a cell of another function where the others agree.',
    'A NOR in slice 5 where every other slice has a NAND',
  ),
  'regularity/missing-cell': entry(
    'warning',
    'One slice lacks a cell that the others have.',
    'An inverter left out of slice 5',
  ),
  'regularity/extra-cell': entry(
    'warning',
    'One slice has a cell that the others lack.',
    'An inverter added in slice 5',
  ),
  'regularity/bus-bit': entry(
    'warning',
    'One slice is connected to another bit than its place calls for, or two slices have their bits swapped.',
    '`a[6]` in slice 5',
  ),
  'regularity/control': entry(
    'warning',
    'One slice is on another control or clock net than the others.',
    '`clk2` in slice 5 where the others have `clk`',
  ),
  'regularity/chain': entry(
    'warning',
    'A carry or shift chain skips a slice or is cut.',
    'Slice 5 takes the carry of slice 3',
  ),
  'regularity/connection': entry(
    'warning',
    'A pin of one slice is connected to another stage than in the other slices.',
    'Slice 5 reads the sum where the others read the carry',
  ),
  'regularity/pairing': entry(
    'warning',
    'A gate of one slice has the right signals, but pairs them otherwise.',
    'An AOI22 with its second and third inputs exchanged',
  ),
  'regularity/end-slice': entry(
    'information',
    'The first or last slice differs from the rest, as end slices often must.',
    'A half adder in slice 0',
  ),
  'regularity/same-function': entry(
    'information',
    'A slice is built differently from the rest, and is proved to compute the same.',
    'A NAND and an inverter where the others have an AND',
  ),
  'regularity/irregular': entry(
    'information',
    'The slices of a datapath differ in many places, as synthesis leaves them, so single differences are not reported.',
    'A datapath flattened before mapping',
  ),
} satisfies Record<string, Entry>;
