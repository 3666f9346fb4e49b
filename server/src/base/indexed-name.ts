const BRACKETED = /^(.+)[[<(](\d{1,7})[\]>)]([^[<(]*)$/;
const UNDERSCORED = /^(.*[^_]_*)_(\d{1,7})_?$/;
const BARE = /^(.*\D)(\d{1,7})$/;

/** Splits `a[3]`, `r[3]$_DFF_`, `a<3>` or `a_3` into a stem and a number; with `bare`, `a3` too. */
export function splitIndex(name: string, bare: boolean): { stem: string; index: number } | undefined {
  if (!bare && !/.[[<(_]\d/.test(name)) return undefined;
  const match = BRACKETED.exec(name) ?? UNDERSCORED.exec(name) ?? (bare ? BARE.exec(name) : null);
  return match ? { stem: match[1] + (match.at(3) ?? ''), index: Number(match[2]) } : undefined;
}

/** The runs of two or more members whose indexes follow one another. */
export function consecutiveRuns<T extends { index: number }>(members: T[]): T[][] {
  const runs: T[][] = [];
  for (const member of members.toSorted((a, b) => a.index - b.index)) {
    const run = runs.at(-1);
    if (run?.at(-1)?.index === member.index - 1) run.push(member);
    else runs.push([member]);
  }
  return runs.filter((run) => run.length > 1);
}
