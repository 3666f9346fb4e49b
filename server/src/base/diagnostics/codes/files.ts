import { entry, type Entry } from './entry';

export const FILES_CODES = {
  'file/unreadable': entry(
    'error',
    'A file is missing, is empty, is not text, or is of another kind than expected.',
    '`--lef cells.gds`',
  ),
  'file/unwritable': entry(
    'error',
    'An output could not be written. An earlier file of that name stays whole.',
    '`-o /no/such/device/out.def`',
  ),
  'file/untrusted': entry(
    'error',
    'The workspace is not trusted, and a file outside it is named.',
    '`"lef": ["/pdk/cells.lef"]`',
  ),
  'file/limit': entry('error', 'The input is past one of the stated limits.', '`wire [99999999:0] w;`'),
  'kit/missing': entry(
    'error',
    'The process kit, or the template of a tile, is not found.',
    '`--pdk sky130A` with none installed',
  ),
  'kit/invalid': entry(
    'error',
    "A kit's file is malformed, or names what its libraries lack.",
    '`"buffer": "no_such_cell"`',
  ),
  'settings/invalid': entry(
    'error',
    '`slicewright.json` is not valid JSON, or a value does not fit the schema or the design.',
    '`{ "layout": { "aspect": "wide" } }`',
  ),
  'settings/unknown-key': entry('warning', '`slicewright.json` has a key that means nothing here.', '`{ "leff": [] }`'),
  'project/invalid': entry(
    'error',
    'A Tiny Tapeout or LibreLane project cannot be read, or asks for what cannot be laid out.',
    '`tiles: big` in `info.yaml`',
  ),
  'project/unused': entry(
    'information',
    'Keys of such a project have no effect here. A warning where the cells or the clocks differ from those asked for.',
    '`"PL_TARGET_DENSITY_PCT": 60`',
  ),
  'lef/syntax': entry('error', 'A LEF statement cannot be read, or the file is cut off.', '`SIZE 2.4 BY ;`'),
  'lef/incomplete': entry(
    'error',
    'The LEF files together lack something that layout needs: layers, vias, a site, supply pins or likely sizes.',
    'A cell LEF given without its technology LEF',
  ),
  'liberty/syntax': entry(
    'error',
    'A Liberty file cannot be read. A warning where it includes another.',
    '`cell (INV) { pin (A) {`, then the end of the file',
  ),
  'internal/failure': entry(
    'error',
    'Slicewright itself failed or ran out of memory. The next save starts afresh.',
    'A worker that was killed',
  ),
} satisfies Record<string, Entry>;
