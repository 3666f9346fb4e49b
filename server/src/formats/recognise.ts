/** Lines that only a file of one format has. None is required of a file, so a sign can only speak for its format. */
const SIGNS = {
  verilog:
    /^[ \t]*(?:\(\*.{0,200}\*\) *)?(?:module|macromodule|primitive)\s+[\w\\]|\bendmodule\b|^[ \t]*`(?:define|include)\b/m,
  def: /^[ \t]*(?:DESIGN +\S+ *;|DIEAREA\b|COMPONENTS +\d)/im,
  lef: /^[ \t]*(?:(?:MACRO|LAYER|SITE)[ \t]+\S+[ \t]*(?:$|#|TYPE|CLASS)|END +LIBRARY|DATABASE +MICRONS)/im,
  liberty: /^[ \t]*(?:library|cell) *\([^()\n]*\)\s*\{/m,
  spef: /^[ \t]*\*(?:SPEF|D_NET)\b/m,
  sdc: /^[ \t]*(?:create_clock|set_(?:in|out)put_delay)\b/m,
  dot: /^[ \t]*(?:strict\s+)?(?:di)?graph\b[^{;]{0,200}\{/im,
  spice: /^[ \t]*\.(?:subckt|ends|model|include|param)\b/im,
  pla: /^[ \t]*\.[io][ \t]+\d/m,
  parameters: /^[ \t]*\.(?:example|design|output)_file\b/m,
  rsg: /^[ \t]*\((?:defun|macro|setq|assign|connect|mk_cell|mk_instance)\s/m,
  cif: /(?:^|;)[ \t]*(?:DS *\d[\d ]*|DF *|L +[A-Z]\w{0,7} *);/m,
  rules: /"lambda" *:|"role" *:/,
  settings: /^[ \t]*\{\s*(?:"|\/\/|\/\*|\})/m,
};

export type TextKind = keyof typeof SIGNS;

/** Enough to get past any licence. */
const HEAD = 1 << 16;

export function hasSignOf(kind: TextKind, text: string): boolean {
  return SIGNS[kind].test(text);
}

/** The format that the start of a text looks like, if any. */
export function recognise(text: string): TextKind | undefined {
  const head = text.slice(0, HEAD);
  return (Object.keys(SIGNS) as TextKind[]).find((kind) => hasSignOf(kind, head));
}
