import { entry, type Entry } from './entry';

export const COMPACT_CODES = {
  'compact/no-cells': entry(
    'error',
    'The file has nothing to compact: no cell draws on a layer of the rules.',
    'An nMOS sample with `--rules scmos`',
  ),
  'compact/no-interfaces': entry(
    'warning',
    'The file declares no interface, so each cell is compacted alone.',
    'A finished layout given in place of its sample',
  ),
  'compact/slanted': entry(
    'error',
    'A cell to be compacted has an edge that is neither level nor upright.',
    '`P 0 0 100 0 0 100;`',
  ),
  'compact/unknown-layer': entry(
    'warning',
    'A cell draws on a layer that the rules do not know. Its edges keep their order among all others.',
    '`L XP; B 400 400 200 200;`',
  ),
  'compact/unknown-name': entry(
    'error',
    'An option names a cell, an interface or a layer that the sample does not have.',
    '`--freeze sense` with no cell `sense`',
  ),
  'compact/design': entry(
    'warning',
    'A design that uses the sample cannot be generated, so the result is not fitted to it.',
    'A design beside the sample that reads from its console',
  ),
  'compact/infeasible': entry(
    'error',
    'The rules cannot all be met while the layout keeps its shape.',
    'Two wires that run into a frozen cell closer together than the new rules allow',
  ),
  'compact/fault': entry(
    'error',
    'The compacted sample still breaks a rule, within a frozen cell or where layers overlap that may not.',
    'A cell drawn for `scmos`, frozen under `--rules coarse`',
  ),
  'compact/resized': entry(
    'warning',
    'Transistors have shrunk or changed their ratio of width to length, and no option says whether they may.',
    "A RAM's bit without `--keep-transistors`",
  ),
  'compact/uncovered': entry(
    'warning',
    'A shape lies off a layer that must enclose it. Compaction moves edges, and adds no shapes.',
    'A via in an overlay, with no metal under it in the host',
  ),
} satisfies Record<string, Entry>;
