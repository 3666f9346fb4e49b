import { execFileSync } from 'node:child_process';
import { appendFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sum } from '../../server/src/base/collections';
import { corpusPath, corpusText, SLICED, SYNTHESISED } from '../support/corpus';
import { ROOT, scratch } from '../support/host';
import { judge, OSU, PUBLIC_NETLISTS, publicNetlist, report } from '../support/tools';
import { measure, SLICEWRIGHT, table } from './measure';

export function labelled() {
  const row = table('Netlist', 'Cells', 'Labelled', 'Score');
  const inputs = [
    ...[...SLICED, ...SYNTHESISED].map((name) => ({ name, path: corpusPath(name), library: OSU })),
    ...PUBLIC_NETLISTS.map((name) => ({ name, ...publicNetlist(name) })),
  ];
  for (const { name, path, library } of inputs) {
    const found = report('extract', path, ...library);
    const saved = join(scratch(), 'report.json');
    writeFileSync(saved, JSON.stringify(found));
    const score = SLICED.includes(name)
      ? judge('score-extraction', corpusPath(name, '.truth.json'), saved).score.toFixed(2)
      : '';
    row(name, found.cellCount, `${Math.round((100 * found.labelledCount) / found.cellCount)}%`, score);
  }
}

/** The corpus's sources at several widths, flattened by Yosys. None has a fault. */
export function synthesised() {
  const folders = ['kernels', 'dataflow', 'rtl'].map((folder) => join(ROOT, 'test/corpus', folder));
  const sources = folders.flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)));
  const netlist = join(scratch(), 'mapped.v');
  const row = table('Bits', 'Netlists', 'With a regularity warning', 'Warnings', 'Slices proved the same', 'Warned of');
  for (const bits of [8, 16, 32]) {
    const results = sources.flatMap((source) => {
      const text = readFileSync(source, 'utf8');
      if (!/parameter.* W\b/.test(text)) return [];
      const top = text.match(/(?<=^module )\w+/gm)!.at(-1);
      const script = `read_verilog -sv ${source}; chparam -set W ${bits} ${top}; synth -flatten -top ${top};
        dfflibmap -liberty ${OSU[3]}; abc -liberty ${OSU[3]}; opt_clean -purge; write_verilog -noattr ${netlist}`;
      execFileSync('yosys', ['-qq', '-p', script.replace(/\s+/g, ' ')], { stdio: 'ignore' });
      const found = report('extract', netlist, ...OSU).diagnostics.filter(({ code }) => code.startsWith('regularity'));
      const warnings = found.filter(({ severity }) => severity === 'warning').length;
      return [{ top, warnings, same: found.filter(({ code }) => code.endsWith('same-function')).length }];
    });
    const warned = results.filter(({ warnings }) => warnings > 0).map(({ top }) => top);
    const totals = ['warnings', 'same'].map((key) => sum(results, (result) => result[key]));
    row(bits, results.length, warned.length, ...totals, warned.join(', '));
  }
}

/** One flat module of at least `cells` cells: the given corpus designs over and over, each copy under its own names. */
export function writeLargeNetlist(path: string, designs: string[], cells: number) {
  const parts = designs.map((name) => {
    const [, ports, body] = /module \w+ ?\(([^)]*)\);([^]*)endmodule/.exec(
      corpusText(name).replace(/\(\*[^]*?\*\)/g, ''),
    )!;
    return { ports, body, cells: body.match(/^ {2}[A-Z]\w+ /gm)!.length };
  });
  const copies = [];
  for (let total = 0; total < cells; total += copies.at(-1).cells) copies.push(parts[copies.length % parts.length]);
  const renamed = (text, copy) =>
    text.replace(/\\\S+|(?<![\w.'])(?!(?:input|output|wire|assign)\b)[a-z_]\w*/g, (name) =>
      name[0] === '\\' ? `\\c${copy}${name.slice(1)}` : `c${copy}${name}`,
    );
  writeFileSync(path, `module large (${copies.map(({ ports }, copy) => renamed(ports, copy)).join(', ')});`);
  copies.forEach(({ body }, copy) => appendFileSync(path, renamed(body, copy)));
  appendFileSync(path, 'endmodule\n');
}

export function scale() {
  const row = table('Netlist', 'Seconds', 'MB', 'OpenSTA seconds', 'Ratio');
  const folder = scratch();
  const [netlist, script] = [join(folder, 'large.v'), join(folder, 'link.tcl')];
  writeFileSync(script, `read_liberty ${OSU[3]}\nread_verilog ${netlist}\nlink_design large\n`);
  for (const [title, designs] of [
    ['sliced', SLICED],
    ['whole', [...SLICED, ...SYNTHESISED]],
  ] as const) {
    for (const cells of [100_000, 1_000_000]) {
      writeLargeNetlist(netlist, [...designs], cells);
      const runs = cells > 100_000 ? 1 : 5;
      const ours = measure([...SLICEWRIGHT, 'extract', netlist, ...OSU], runs);
      const theirs = measure(['sta', '-no_splash', '-exit', script], runs);
      if (ours.status !== 0 || theirs.status !== 0) throw new Error('A reader failed on the large netlist.');
      row(
        `${cells.toLocaleString('en-US')} cells of the ${title} corpus`,
        ours.seconds,
        ours.megabytes,
        theirs.seconds,
        (ours.seconds / theirs.seconds).toFixed(1),
      );
    }
  }
}
