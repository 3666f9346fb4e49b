const TIMED_FORMATS = { '.v': 'Verilog as built', '.spef': 'SPEF', '.sdf': 'SDF', '.sdc': 'SDC' };

/** What each tool writes, by ending; the first is what an export suggests. Every tool also writes SVG. */
export const FORMATS = {
  layout: { '.def': 'DEF', '.gds': 'GDSII', '.cif': 'CIF', '.lef': 'LEF of the cells', ...TIMED_FORMATS },
  generate: { '.cif': 'CIF', '.gds': 'GDSII', '.lef': 'LEF abstract', '.spice': 'SPICE netlist' },
  compact: { '.cif': 'CIF', '.gds': 'GDSII' },
  cell: {
    '.cif': 'CIF',
    '.gds': 'GDSII',
    '.lef': 'LEF abstract',
    '.sample.cif': 'RSG sample in CIF',
    '.sample.gds': 'RSG sample in GDSII',
  },
  map: { '.v': 'Verilog' },
  allocate: { '.v': 'Verilog', '.gates.v': 'Gate-level Verilog' },
  render: { '.svg': 'SVG', '.gds': 'GDSII', '.cif': 'CIF', '.def': 'DEF' },
} satisfies Record<string, Record<string, string>>;

export type ToolName = keyof typeof FORMATS;

/** These commands have no panel, so they are jobs and no tools of the editor. */
export type JobName = ToolName | 'timing' | 'synth' | 'library';

export function formatsOf(tool: JobName): Record<string, string> {
  if (tool === 'timing') return TIMED_FORMATS;
  if (tool === 'synth') return { '.v': 'Gate-level Verilog' };
  if (tool === 'library')
    return {
      '.gds': 'GDSII',
      '.cif': 'CIF',
      '.lef': 'LEF',
      '.lib': 'Liberty',
      '.v': 'Verilog',
      '.spice': 'SPICE',
      '.svg': 'SVG',
    };
  return { ...FORMATS[tool], '.svg': 'SVG' };
}

/** The longest of the endings that the path has, so that `.gates.v` wins over `.v`. */
export function endingOf(path: string, endings: string[]): string | undefined {
  return endings.filter((ending) => path.toLowerCase().endsWith(ending)).sort((a, b) => b.length - a.length)[0];
}

/** Settings in the shape of slicewright.json, which take the place of those stored there. */
export type Overrides = Record<string, unknown>;

/** What a lens or a panel asks to have done with its file. */
export interface Target {
  tool: ToolName;
  /** Which of several things in the file it is about, such as a subcircuit; each gets its own panel. */
  subject?: string;
  overrides?: Overrides;
}

/** Lays one set of settings over another. Sections are merged; lists and plain values are replaced, but not by undefined. */
export function overlay(below: Overrides, above: Overrides): Overrides {
  const isSection = (value: unknown): value is Overrides =>
    typeof value === 'object' && value !== null && !Array.isArray(value);
  const merged = Object.entries(above)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => [key, isSection(value) ? overlay(isSection(below[key]) ? below[key] : {}, value) : value]);
  return { ...below, ...(Object.fromEntries(merged) as Overrides) };
}
