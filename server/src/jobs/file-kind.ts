export const SETTINGS_NAME = 'slicewright.json';

const ENDINGS = {
  verilog: /\.(v|vg|vh|sv|svh|gv)$/,
  lef: /\.t?lef$/,
  liberty: /\.(lib|liberty)$/,
  settings: /\.jsonc?$/,
};

export type FileKind = keyof typeof ENDINGS;

/** What a file holds, by its ending; `.gz` is looked through. */
export function kindOf(path: string): FileKind | undefined {
  const name = path.toLowerCase().replace(/\.gz$/, '');
  return (Object.keys(ENDINGS) as FileKind[]).find((kind) => ENDINGS[kind].test(name));
}
