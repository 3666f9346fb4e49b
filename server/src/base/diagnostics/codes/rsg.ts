import { entry, type Entry } from './entry';

export const RSG_CODES = {
  'rsg/stray-label': entry(
    'warning',
    'A numbered label in a sample lies on fewer or more than two instances, so it declares no interface.',
    '`94 1 0 0;` where three instances meet',
  ),
  'rsg/no-reference': entry(
    'hint',
    'An interface joins two instances of one cell and no label `ref` picks the reference, so the first called is.',
    '`C 1; C 1 T 400 0; 94 1 400 0;`',
  ),
  'rsg/syntax': entry('error', 'A part of a design file is not in the language.', '`(do (i 1 (+ i 1)) ...)`'),
  'rsg/parentheses': entry(
    'error',
    'A parenthesis is missing or is one too many. It is reported where indentation and argument counts say that it is.',
    '`(setq n (+ n 1)))`',
  ),
  'rsg/unknown-function': entry('error', 'A call names no function, macro or built-in.', '`(conect a b 1)`'),
  'rsg/argument-count': entry('error', 'A call has too few or too many arguments.', '`(connect a b)`'),
  'rsg/unknown-name': entry(
    'error',
    'A name is no variable, parameter or cell. It is a warning where the sample is missing, or a run never reached it.',
    '`(mk_instance c corecel)`',
  ),
  'rsg/defined-twice': entry(
    'error',
    'Two procedures or two formals share a name, or a procedure takes that of a special form.',
    '`(defun f (x x) x)`',
  ),
  'rsg/undeclared': entry(
    'hint',
    'A procedure assigns a variable that is neither declared nor global, so it is taken as a local.',
    '`(defun f () (setq x 1))`',
  ),
  'rsg/procedure-name': entry(
    'hint',
    'The original RSG would misread a call: it takes a name that starts with `m` for a macro, and no other.',
    '`(macro row (n) ...)`',
  ),
  'rsg/parameter-syntax': entry(
    'error',
    'A line of a parameter file, or a value of `--set`, cannot be read.',
    '`size 16`',
  ),
  'rsg/set-twice': entry(
    'warning',
    'A parameter file sets one name twice. The later value wins.',
    '`size=8`, then `size=16`',
  ),
  'rsg/unused-setting': entry('warning', '`--set` names a parameter that the design does not use.', '`--set sise=8`'),
  'rsg/unused-directive': entry(
    'information',
    'A directive of a parameter file has no use here.',
    '`.concept_file:mult.con`',
  ),
  'rsg/no-sample': entry(
    'error',
    'The design makes instances, and nothing names its sample layout. While editing, it is a warning.',
    'A parameter file without `.example_file`',
  ),
  'rsg/interface-conflict': entry(
    'error',
    'One number stands for two different interfaces between the same two cells.',
    'A label `1` on two pairs of `a` and `b` that lie differently',
  ),
  'rsg/no-interface': entry(
    'error',
    'Two cells have no interface of the number that joins their instances.',
    '`(connect a b 7)`',
  ),
  'rsg/cycle': entry(
    'error',
    'The interfaces around a cycle of the graph put an instance in two places.',
    '`(connect a b 1) (connect b a 1)`',
  ),
  'rsg/unplaced': entry(
    'warning',
    'An instance or a connection is made, and no cell takes it in.',
    'A `mk_instance` that is never connected',
  ),
  'rsg/unfitted': entry(
    'warning',
    'Two cells of a compacted sample meet in a way that `compact` did not allow for, so they may break a rule or short.',
    'Two overlays on one host that are too close in the sample as drawn',
  ),
  'rsg/no-value': entry(
    'error',
    'A variable or an element is read before it has a value, or `(read)` has no input left.',
    '`l.0` of an array that starts at `l.1`',
  ),
  'rsg/wrong-value': entry(
    'error',
    'A value is of the wrong kind, or out of range.',
    '`(connect (mrow 4) b 1)`, without `subcell`',
  ),
  'rsg/cell-redefined': entry(
    'warning',
    '`mk_cell` takes the name of a cell that exists. Instances that were made before keep the old cell.',
    '`(mk_cell "row" a)` in a macro that is called twice',
  ),
  'rsg/no-cell': entry(
    'warning',
    'The design makes no cell, so there is no layout to write. If it is empty, that is an error.',
    'A design without `mk_cell`',
  ),
  'rsg/unused-cell': entry(
    'information',
    'The design makes a cell that the top cell does not call, so it is not written.',
    'Two `mk_cell`s of separate graphs',
  ),
  'rsg/limit': entry(
    'error',
    'The design was stopped at its limit of steps, nested calls or instances.',
    '`(do (i 1 i (> i 2)))`',
  ),
  'rsg/printed': entry(
    'information',
    'What `print` last printed in a run that then failed.',
    '`(print i)` before an error',
  ),
  'rsg/open': entry(
    'warning',
    'What the labels say is one net is not, or a gate, a well or a tap is left unconnected. No netlist or abstract is written.',
    'An interface that puts a cell one lambda too far away',
  ),
  'rsg/short': entry(
    'warning',
    'Two ports or supplies are one net. No netlist or abstract is written.',
    'A row that is not mirrored, so that its power rail lies on the ground of the next',
  ),
  'rsg/unchecked': entry(
    'information',
    'A layout is too large to be checked for opens and shorts on every run. If it has layers that its rules lack, that is a warning.',
    'A multiplier of 64 by 64 bits',
  ),
  'rsg/contents': entry(
    'error',
    "A file of a memory's contents cannot be read, or has a word that is too wide.",
    '`1ff` among words of 8 bits',
  ),
  'pla/syntax': entry(
    'error',
    'A truth table cannot be read, is cut off, or is of a kind that no PLA is built from.',
    '`01- 1` after `.i 4`',
  ),
  'pla/count': entry('warning', "`.p`, `.ilb` or `.ob` disagrees with the table's size.", '`.p 8` above seven terms'),
  'pla/unused-keyword': entry('information', 'A keyword of a truth table has no use here.', '`.phase 01`'),
} satisfies Record<string, Entry>;
