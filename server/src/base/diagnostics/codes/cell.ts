import { entry, type Entry } from './entry';

export const CELL_CODES = {
  'spice/syntax': entry('error', 'A SPICE file, card or subcircuit is incomplete or malformed.', '`M1 y a gnd nfet`'),
  'spice/value': entry(
    'error',
    'A size, a count or a condition is missing, cannot be worked out, or is out of range.',
    '`w={2*wn}` without a parameter `wn`',
  ),
  'spice/unknown': entry(
    'error',
    'A subcircuit is not defined, or the polarity of a model cannot be told.',
    '`X1 a y vdd gnd invv`',
  ),
  'spice/unsupported': entry(
    'error',
    'A subcircuit holds an element that is not a transistor, or joins nets with `.connect`. It is a warning until that subcircuit is to be laid out.',
    '`R1 a y 10k`',
  ),
  'spice/ignored': entry(
    'warning',
    'A capacitor, a section of a library, or an included file that cannot be read, is left out.',
    '`C1 y gnd 1f`',
  ),
  'spice/duplicate': entry(
    'warning',
    'Two subcircuits, or two cards in one, have the same name.',
    'Two cards named `M1`',
  ),
  'cell/subcircuit': entry(
    'error',
    'The file has no subcircuit of the given name, or several and none is chosen.',
    '`--subckt NAND9`',
  ),
  'cell/rules': entry(
    'error',
    'The rules lack a layer or a contact that a CMOS cell needs.',
    'A rule file with metals alone',
  ),
  'cell/size': entry(
    'warning',
    'A transistor is drawn at another size, since the rules allow only whole lambdas from a least size up.',
    '`l=0.15u` at 0.1 µm a lambda',
  ),
  'cell/bulk': entry(
    'warning',
    "A transistor's bulk is not on the supply that its well or substrate is tied to. For a cell of a row, it is an error.",
    '`M1 y a gnd y nfet w=1u l=0.2u`',
  ),
  'cell/floating': entry(
    'warning',
    'A net drives gates but nothing drives it, or it ends at a single source or drain.',
    'A misspelt net',
  ),
  'cell/pitch': entry(
    'error',
    'A transistor does not fit the pitch. The message gives a pitch that does, or the heights that a row may have.',
    '`--pitch 1.2`',
  ),
  'cell/unroutable': entry(
    'error',
    'No placement could be wired at this pitch and with these bristles.',
    'A full adder at `--pitch 2.8`',
  ),
  'cell/folded': entry(
    'information',
    'Transistors are folded, so a netlist comparison must add up the widths of parallel fingers.',
    'A 4 µm transistor at `--pitch 5`',
  ),
  'cell/turn': entry(
    'information',
    'The LEF abstract has its rails along x, as rows do, and masks match it only if they are turned too.',
    '`-o x.lef -o x.gds` without `--turn`',
  ),
  'cell/gap': entry(
    'information',
    'The search stopped at its node limit. The result is legal, but a lower placement may exist.',
    '`--node-limit 1`',
  ),
  'cell/model': entry(
    'error',
    'A transistor needs an implant, an oxide or a well that a cell of the row cannot have.',
    'An `nfet_01v8_lvt` with `--rules sky130`',
  ),
  'library/name': entry(
    'error',
    "A cell's or a pin's name cannot stand in every view, or the views need it for something else.",
    'A port `A<0>`',
  ),
  'library/function': entry(
    'warning',
    'A cell is neither gates nor one flip-flop or latch, so its Liberty has only its pins.',
    'A ring oscillator',
  ),
  'library/delay': entry('error', 'No sizing of the cell meets the delay that is asked for.', '`--delay 0.001`'),
} satisfies Record<string, Entry>;
