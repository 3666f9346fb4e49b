import * as z from 'zod/mini';
import { between, described, optional, paths, whole } from '../settings/fields';

const numbers = z.tuple([whole(0), whole(0)]);
const microns = between(0.001, 1e6);
const tie = z.strictObject({ cell: z.string(), pin: z.string() });

/** What is known of a process kit beside its own files. Paths are from the kit's folder, and lengths are microns. */
export const KIT_FILE = z.strictObject({
  $schema: optional(z.string(), 'Where editors other than VS Code find this schema.'),
  version: optional(z.literal(1), 'The format version of this file.'),
  name: described(z.string(), "The name of the kit's folder in `PDK_ROOT`."),
  family: optional(z.string(), 'The name that ciel and volare know the kit by.'),
  volts: described(between(0.1, 100), 'The supply voltage.'),
  lef: described(paths(), 'The LEF files of the technology and the cells.'),
  gds: described(paths(), "The cells' masks."),
  spice: described(paths(), "The cells' subcircuits, which give the order of their pins."),
  corners: described(
    z.record(z.string(), paths()),
    'Liberty files by corner. The first is the typical one; any other counts where it is installed.',
  ),
  layers: described(
    z.record(z.string(), z.strictObject({ drawing: numbers, pin: z.optional(numbers), label: z.optional(numbers) })),
    "The GDSII layer and data type of each LEF layer's wires, and of a metal's pins and their names.",
  ),
  cellLayers: optional(
    z.record(z.string(), numbers),
    'Those of the masks below the metals, which the panel draws inside the cells. By default it draws all.',
  ),
  transistors: optional(
    z.strictObject({
      models: z.strictObject({ n: z.string(), p: z.string() }),
      nwell: numbers,
      diffusion: numbers,
      tap: numbers,
      poly: numbers,
      contact: numbers,
      others: z.array(numbers),
    }),
    'For `generate`: the subcircuits of the plain transistors, the masks that make them, and others that do not change them. `layers` must then list metals and cuts in turn, from the bottom.',
  ),
  boundary: described(numbers, "The GDSII layer and data type of a block's outline."),
  substrateLabel: optional(
    numbers,
    'Those of a label on the substrate, where extraction would otherwise name ground after it.',
  ),
  topSignalLayer: described(z.string(), 'The highest metal that signals may use.'),
  lowestPortLayer: described(z.string(), 'The lowest metal that a port may lie on.'),
  straps: described(
    z.strictObject({ layer: z.string(), width: microns, pitch: microns }),
    'The upright power straps. The pitch is from one pair to the next.',
  ),
  tap: optional(
    z.strictObject({ cell: z.string(), distance: microns }),
    'The well tap and how far a transistor may be from one, unless the cells have their own.',
  ),
  ties: described(z.strictObject({ power: tie, ground: tie }), 'The cell and pin that give each constant.'),
  buffer: described(z.string(), 'The buffer for an output that shares its net with another port.'),
  diode: optional(z.string(), 'The antenna diode.'),
  antennaShare: optional(
    between(0.01, 1),
    "The share of LEF's antenna ratios that may be used, where the kit's own check is stricter.",
  ),
  antennasThroughStacks: optional(
    z.boolean(),
    "Whether the kit's own check counts the metal beyond a stacked via toward an antenna, as Magic's does.",
  ),
  decaps: optional(z.array(z.string()), 'Decoupling cells, which fill whatever gaps they fit.'),
  fill: described(z.array(z.string()), 'Fill cells, one of them a single site wide.'),
  dontUse: optional(z.array(z.string()), 'Cells that closing timing may not add, as patterns with * and ?.'),
  tile: optional(
    z.strictObject({
      template: z.string(),
      power: z.string(),
      ground: z.string(),
      sizes: optional(z.record(z.string(), z.tuple([microns, microns])), 'The width and height of each size of tile.'),
      pins: optional(
        z.strictObject({ layer: z.string(), width: microns, height: microns, first: microns, pitch: microns }),
        'The pins along the upper edge, from the middle of the leftmost. With sizes, they stand in for the templates.',
      ),
    }),
    "Tiny Tapeout's template, with SIZE for the size, and the names of a tile's supplies.",
  ),
  librelane: optional(
    z.record(z.string(), z.union([z.string(), z.number()])),
    "What the kit sets LibreLane's variables to, for a project that leaves them out.",
  ),
});

export type KitFile = z.infer<typeof KIT_FILE>;
