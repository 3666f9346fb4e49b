import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

export interface EndPoint {
  name: string;
  setupSlackNs?: number;
  holdSlackNs?: number;
}

/** OpenSTA's slack at each end point, for `out.v` and `out.sdc` of a folder. `annotate` reads parasitics or delays. */
export function openStaSlacks(folder: string, top: string, libs: string[], annotate = 'read_spef out.spef') {
  const script = `${libs.map((lib) => `read_liberty ${lib}`).join('\n')}
read_verilog out.v
link_design ${top}
read_sdc out.sdc
${annotate}
foreach {name way} {setupSlackNs max holdSlackNs min} {
  foreach end [find_timing_paths -path_delay $way -group_count 1000000 -endpoint_count 1] {
    puts "END $name [get_full_name [[$end vertex] pin]] [expr [$end slack] * 1e9]"
  }
}
exit
`;
  writeFileSync(join(folder, 'time.tcl'), script);
  const { stdout, stderr } = spawnSync('sta', ['-no_splash', 'time.tcl'], {
    cwd: folder,
    input: '',
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  const complaints = `${stdout}${stderr}`.match(/^(Error.*|Warning.*out\.(v|sdc|spef|sdf).*)/gm);
  assert.equal(complaints?.slice(0, 3).join('\n'), undefined);
  const ends = new Map<string, EndPoint>();
  for (const [, key, spelt, slack] of stdout.matchAll(/^END (\w+) (\S+) (\S+)/gm)) {
    const name = spelt.replaceAll('\\', '');
    ends.set(name, { ...ends.get(name), name, [key]: Math.min(Number(slack), ends.get(name)?.[key] ?? Infinity) });
  }
  return ends;
}

/** The end point at which two timers differ most. One that only one of them checks differs without bound. */
export function widestGap(ours: EndPoint[], theirs: Map<string, EndPoint>) {
  const own = new Map(ours.map((end) => [end.name, end]));
  const gaps = [...new Set([...own.keys(), ...theirs.keys()])].flatMap((name) =>
    ['setupSlackNs', 'holdSlackNs'].map((key) => {
      const [a, b] = [own.get(name)?.[key], theirs.get(name)?.[key]];
      return { name, key, ours: a, theirs: b, gap: a === b ? 0 : Math.abs((a ?? Infinity) - (b ?? Infinity)) };
    }),
  );
  return gaps.reduce((a, b) => (b.gap > a.gap ? b : a));
}
