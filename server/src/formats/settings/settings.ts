import * as z from 'zod/mini';
import type { Diagnostics } from '../../base/diagnostics/diagnostic';
import type { SourceFile, SourceRange } from '../../base/source';
import { SIDES } from '../../db/objects';
import { publishedSchema, readJson } from '../json';
import { ALLOCATE } from './allocate';
import { CELL } from './cell';
import { COMPACT } from './compact';
import { between, optional, paths, whole } from './fields';
import { GENERATE } from './generate';
import { LIBRARY } from './library';
import { MAP } from './map';
import { SYNTHESIS } from './synthesis';
import { TIMING } from './timing';

const side = z.enum(SIDES);

/** The one description of slicewright.json: the reader, the published schema and the docs all come from it. */
export const SETTINGS = z.strictObject({
  $schema: optional(z.string(), 'Where editors other than VS Code find this schema.'),
  version: optional(z.literal(1), 'The format version of this file.'),
  top: optional(z.string(), 'The top module. By default, the largest that nothing instantiates.'),
  sources: optional(paths(), 'The Verilog files of the design. Opening or naming one of them reads them all.'),
  fileLists: optional(paths(), 'Lists of sources, `+incdir+` and `+define+`, as simulators take with `-f`.'),
  includeDirs: optional(paths(), 'Folders to search for included files, after the folder of the including file.'),
  defines: optional(z.record(z.string(), z.string()), 'Verilog macros and their values.'),
  parameters: optional(
    z.record(z.string(), z.union([z.int(), z.string()])),
    "Values for the parameters of the top module: whole numbers, or Verilog literals such as 8'hff.",
  ),
  lef: optional(paths(), 'LEF files: the technology and the cells. Without any, the built-in library is used.'),
  lib: optional(paths(), 'Liberty files, which tell what each cell computes.'),
  gds: optional(paths(), "GDSII files with the cells' masks, merged into GDSII output."),
  pdk: optional(z.string(), 'A process kit: sky130A, ihp-sg13g2, its folder, or a `.kit.json` file.'),
  libraries: optional(paths(), 'Folders of views that `library` or `cell` wrote, or the LEF files in them.'),
  macros: optional(paths(), 'Hard macros: LEF files or folders of them, with their other views beside them.'),
  seed: optional(whole(0), 'The seed of all random choices. Default 1.'),
  synthesis: optional(SYNTHESIS, 'How RTL is synthesised.'),
  extract: optional(
    z.strictObject({
      method: optional(z.enum(['auto', 'wave', 'trace', 'hierarchy']), 'How slices are found. Default auto.'),
      seeds: optional(z.array(z.string()), 'Buses or registers to start the search from.'),
      maxIrregularity: optional(
        between(0, 1e9),
        "The upper limit on Nijssen's regularity metric. Default 1; 0 takes only perfect stages.",
      ),
      minSlices: optional(whole(2), 'The fewest slices that a stage may have. Default 3.'),
      minShare: optional(
        between(0, 1),
        "The share of the stage before it that a stage must span (Ogawa's TH). Default 0.6.",
      ),
    }),
    'How slices and stages are found.',
  ),
  layout: optional(
    z.strictObject({
      style: optional(
        z.enum(['rows', 'channels']),
        'Abutting rows routed over the cells, or rows in the order of the data, with routing channels where the wires need them. Default rows.',
      ),
      layers: optional(
        whole(2),
        'How many metals the rows style uses, counted from the lowest. By default, all but the very coarse ones.',
      ),
      aspect: optional(between(0.02, 50), 'Core width over height. By default, whatever is best between 0.5 and 2.'),
      utilisation: optional(
        between(0.05, 1),
        'The share of the core that cells take at most. By default, as much as can be routed.',
      ),
      route: optional(z.boolean(), 'False stops after placement. Default true.'),
      eco: optional(z.string(), 'The DEF of an earlier layout. All of it that still serves is kept.'),
      threads: optional(
        whole(1).check(z.lte(64)),
        'How many threads route. The layout is the same for any number. By default a large design gets one a core, up to 8.',
      ),
      stack: optional(z.boolean(), 'False ignores the order of the stack in a datapath from `allocate`. Default true.'),
      regularity: optional(z.boolean(), 'False synthesises and places the design as random logic. Default true.'),
      ports: optional(
        z.record(z.string(), z.union([side, z.strictObject({ side, at: z.optional(between(0, 1e6)) })])),
        'The side of a port or bus, and for one bit its distance in microns along that side from the lower left corner of the core.',
      ),
      die: optional(
        z.union([z.literal('min'), z.tuple([between(1, 1e5), between(1, 1e5)])]),
        'The width and height of the die in microns, or min for the smallest that can be finished.',
      ),
      floorplan: optional(z.string(), 'A DEF file with the die, and any pins, blockages, rows and placed macros.'),
      tile: optional(z.string().check(z.regex(/^\d+x\d+$/)), 'The size of a Tiny Tapeout tile, such as 1x1.'),
      tileTemplates: optional(z.string(), "The folder of Tiny Tapeout's DEF templates, or one above it."),
      strapLayer: optional(z.string(), "The metal of a block's power straps, in place of the kit's own."),
      macroPlaces: optional(
        z.record(
          z.string(),
          z.strictObject({
            x: between(0, 1e5),
            y: between(0, 1e5),
            orientation: z.optional(z.enum(['N', 'S', 'FN', 'FS'])),
          }),
        ),
        'The lower left corner of a macro instance in microns, and how it is flipped. Others are placed for you.',
      ),
      gdsLayers: optional(
        z.record(z.string(), z.tuple([whole(0), whole(0)])),
        'The GDSII layer and data type of each LEF layer. By default its position in the LEF, from 1, and 0; with built-in cells, that of the rules scmos.',
      ),
      channels: optional(
        z.strictObject({
          merge: optional(z.boolean(), 'Whether short neighbouring rows are merged. Default true.'),
          widthFactor: optional(
            between(0.1, 1000),
            "How wide a merged row may be, as a multiple of the slice's widest row. By default, what suits the aspect ratio.",
          ),
          window: optional(whole(1), 'The width of the global routing window, in columns. Default 32.'),
          minDensity: optional(whole(0), 'The fewest tracks in a channel. Default 0.'),
          related: optional(z.array(z.array(z.string())), 'Sets of control nets to treat as one signal.'),
          priorities: optional(z.array(z.string()), 'Nets to route first, the most critical first.'),
          dataOrder: optional(z.array(z.string()), 'Input buses in the order that rows are filled from them.'),
          feedCell: optional(
            z.string(),
            'The cell that carries the supplies across a feed-through or a gap. By default, the fillers of the library.',
          ),
        }),
        'Options of the channels style.',
      ),
    }),
    'How the design is placed and routed.',
  ),
  timing: optional(
    TIMING,
    'The constraints that a design is timed against. With any of sdc, clock and period, a layout closes timing.',
  ),
  generate: optional(GENERATE, 'How RSG designs are generated.'),
  compact: optional(COMPACT, 'How sample layouts are compacted.'),
  cell: optional(CELL, 'How the transistors of a cell are laid out.'),
  library: optional(LIBRARY, 'How subcircuits become a library.'),
  map: optional(MAP, 'How word-level modules are mapped to an FPGA.'),
  allocate: optional(ALLOCATE, 'How datapaths are scheduled and allocated.'),
});

export type Settings = z.infer<typeof SETTINGS>;

export interface SettingsFile {
  settings: Settings;
  /** Where the value at a path of keys is written. */
  locate(path: (string | number)[]): SourceRange;
}

export function settingsSchema(): object {
  return publishedSchema('slicewright.json', SETTINGS);
}

/** With any error the settings are empty; an unknown key is only a warning. */
export function readSettings(file: SourceFile, diagnostics: Diagnostics): SettingsFile {
  const kind = {
    schema: SETTINGS,
    invalid: 'settings/invalid',
    unknownKey: 'settings/unknown-key',
    key: 'a setting',
  } as const;
  const { value = {}, locate } = readJson(file, kind, diagnostics);
  return { settings: value, locate };
}
