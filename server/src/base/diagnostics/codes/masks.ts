import { entry, type Entry } from './entry';

export const MASKS_CODES = {
  'cif/syntax': entry('error', 'A CIF command cannot be read, or the file ends before its `E`.', '`B 40 8 20;`'),
  'cif/undefined-symbol': entry('error', 'A CIF call names a symbol that is never defined.', '`C 7;` with no `DS 7`'),
  'cif/redefined-symbol': entry(
    'warning',
    'A CIF symbol is defined again with no `DD` between. Later calls get the new one.',
    '`DS 1; DF; DS 1; DF;`',
  ),
  'cif/early-end': entry(
    'warning',
    'Commands follow the `E` that ends a CIF file, and are not read.',
    'Two files joined end to end',
  ),
  'cif/ignored': entry(
    'warning',
    'Part of a CIF file is not followed: a user extension that may draw something, a direction of no length, or the deletion of a symbol that another still calls.',
    '`0 cells.cif;`',
  ),
  'gds/missing-structure': entry(
    'warning',
    'A GDSII file refers to a structure that it does not hold. An empty cell stands for it.',
    'A block written without its library cells',
  ),
  'gds/ignored': entry(
    'warning',
    'Part of a GDSII file is not followed: a second library or structure of one name, an absolute angle, size or width, an unknown type of path, or a database unit off the nanometre grid. Properties and nodes get only a note.',
    'Two libraries joined with both their `inv` cells',
  ),
  'masks/recursion': entry('error', 'A cell calls itself, directly or through others.', '`DS 1; C 1; DF;`'),
  'masks/unknown-cell': entry('error', 'The cell asked for is not in the file.', '`render chip.gds --top nothing`'),
  'def/syntax': entry('error', 'A DEF statement cannot be read, or the file is cut off.', '`DIEAREA ( 0 0 ) ( 10 ;`'),
  'def/no-library': entry(
    'warning',
    'A DEF file is drawn with no LEF, so the sizes of cells and the widths of wires are guesses.',
    '`render chip.def` with no `--lef`',
  ),
  'def/unknown-name': entry(
    'warning',
    'A DEF file names a cell, via, layer or rule that neither it nor the LEF files define.',
    '`- u1 NAND9 ;`',
  ),
} satisfies Record<string, Entry>;
