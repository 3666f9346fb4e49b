export const SETTINGS_NAME = 'slicewright.json';

const ENDINGS = {
  verilog: /\.(v|vg|vh|sv|svh|gv)$/,
  lef: /\.t?lef$/,
  liberty: /\.(lib|liberty)$/,
  def: /\.def$/,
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

/** What a file holds, by its ending; `.gz` is looked through. */
export function kindOf(path: string): FileKind | undefined {
  const name = path.toLowerCase().replace(/\.gz$/, '');
  return (Object.keys(ENDINGS) as FileKind[]).find((kind) => ENDINGS[kind].test(name));
}
