import { formatsOf, type ToolName } from '../../base/target';

export const SETTINGS_NAME = 'slicewright.json';
export const KIT_ENDING = '.kit.json';

const ENDINGS = {
  verilog: /\.(v|vg|vh|sv|svh|gv)$/,
  lef: /\.t?lef$/,
  liberty: /\.(lib|liberty)$/,
  def: /\.def$/,
  sdc: /\.sdc$/,
  spef: /\.spef$/,
  cif: /\.cif$/,
  gds: /\.(gds|gds2|gdsii)$/,
  rsg: /\.rsg$/,
  parameters: /\.par$/,
  pla: /\.pla$/,
  spice: /\.(sp|spi|spice|cdl|cir|ckt)$/,
  dot: /\.dot$/,
  rules: /\.rules(\.jsonc?)?$/,
  settings: /\.jsonc?$/,
};

export type FileKind = keyof typeof ENDINGS;

/** As in "This is ...". */
export const KIND_NAMES: Record<FileKind, string> = {
  verilog: 'Verilog',
  lef: 'LEF',
  liberty: 'Liberty',
  def: 'DEF',
  sdc: 'SDC',
  spef: 'SPEF',
  cif: 'CIF',
  gds: 'GDSII',
  rsg: 'an RSG design',
  parameters: 'an RSG parameter file',
  pla: 'a PLA table',
  spice: 'SPICE',
  dot: 'a DOT graph',
  rules: 'a rule file',
  settings: 'JSON settings',
};

/** What a file holds, by its ending; `.gz` is looked through. */
export function kindOf(path: string): FileKind | undefined {
  const name = path.toLowerCase().replace(/\.gz$/, '');
  return (Object.keys(ENDINGS) as FileKind[]).find((kind) => ENDINGS[kind].test(name));
}

/** The tools that inspect each kind of file. Those for Verilog see only files with a behavioural module. */
export const INSPECTORS: Partial<Record<FileKind, ToolName[]>> = {
  verilog: ['map', 'allocate'],
  def: ['render'],
  cif: ['render', 'generate', 'compact'],
  gds: ['render'],
  rsg: ['generate'],
  parameters: ['generate'],
  pla: ['generate'],
  rules: ['compact'],
  spice: ['cell'],
  dot: ['allocate'],
};

/** The tool that shows a file when none is named. */
export function defaultTool(path: string): ToolName {
  const kind = kindOf(path) ?? 'verilog';
  return kind === 'verilog' ? 'layout' : (INSPECTORS[kind]?.[0] ?? 'layout');
}

/** The endings that a tool can write for this kind of file. Masks hold no DEF, and a sample is only shown. */
export function endingsFor(tool: ToolName, path: string): string[] {
  const endings = Object.keys(formatsOf(tool));
  if (kindOf(path) !== 'cif' && kindOf(path) !== 'gds') return endings;
  return tool === 'generate' ? ['.svg'] : endings.filter((ending) => ending !== '.def');
}

/** The tool that must be run, though it writes nothing, to find all of a file's faults. */
export function checkingTool(path: string): ToolName | undefined {
  return kindOf(path) === 'rsg' ? 'generate' : undefined;
}
