import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { openInServer, stopServers } from '../support/client';
import { corpusText } from '../support/corpus';
import { edited, OSU_EDITS } from '../support/edits';
import { example, scratch } from '../support/host';
import { OSU } from '../support/tools';
import { measure, quantile, SLICEWRIGHT, table } from './measure';

const EDITS = Number(process.env.EDITS ?? 50);
const DESIGNS = { riscdp: 14, regfile: 6 };
const wanted = Object.entries(DESIGNS).filter(([name]) => process.env.DESIGNS?.split(',').includes(name) ?? true);

/** From the save of a small edit to the routed, checked and timed picture. */
export async function saves() {
  const row = table('Design', 'Period ns', 'Saves', 'First picture, ms', 'After a save, ms', 'Slowest');
  const cases = wanted.flatMap(([name, period]) =>
    [undefined, period].map((own) => [name, own, corpusText(name), (text, k) => edited(text, k, OSU_EDITS)]),
  );
  // RTL is the user's own: RTL=FILE names it, and each edit changes the next decimal constant in it.
  const rtl = process.env.RTL ? readFileSync(process.env.RTL, 'utf8') : example('filter.v');
  cases.push(['RTL', Number(process.env.PERIOD ?? 40), rtl, nextConstant]);
  for (const [name, period, first, edit] of cases) {
    const settings = { lef: [OSU[1]], lib: [OSU[3]], timing: period && { period } };
    const { type, next, notify, watch, heard } = await openInServer({
      'a.v': first,
      'slicewright.json': JSON.stringify(settings),
    });
    const shown = async (start) => {
      const { state, message } = await next(({ state: own }) => own === 'done' || own === 'failed');
      if (state === 'failed') throw new Error(message);
      heard.forEach((one) => (one.scenes &&= 'seen'));
      return performance.now() - start;
    };
    const opened = performance.now();
    await watch();
    const times = [await shown(opened)];
    for (let [k, text] = [1, first]; k <= Math.min(EDITS, 10); k++) {
      await type((text = edit(text, k)));
      // A person saves a moment after the last key.
      await pause(500);
      const saved = performance.now();
      await notify('textDocument/didSave');
      times.push(await shown(saved));
    }
    const later = times.slice(1);
    row(name, period ?? 'none', later.length, Math.round(times[0]), quantile(later, 0.5), quantile(later, 1));
    stopServers();
  }
}

function nextConstant(text: string, count: number) {
  const all = [...text.matchAll(/(?<='d)\d+|(?<=<= ?)0(?=;)/g)];
  const { index, 0: digits } = all[count % all.length];
  return text.slice(0, index) + (Number(digits) ^ 1) + text.slice(index + digits.length);
}

/** What many small edits, each laid out with `--eco` from the last, cost beside one fresh layout of the result. */
export function drift() {
  const row = table('Design', 'Edits', 'Laid out anew', 'Cells moved, median', 'Wire ratio', 'Period ratio', 'Errors');
  for (const [name, period] of wanted) {
    const folder = scratch();
    const [netlist, defs] = [join(folder, 'a.v'), ['0.def', '1.def'].map((one) => join(folder, one))];
    const layOut = (text, ...more) => {
      writeFileSync(netlist, text);
      const flags = ['--period', String(period), '--json', ...more];
      return JSON.parse(measure([...SLICEWRIGHT, 'layout', netlist, ...OSU, ...flags]).stdout);
    };
    let text = corpusText(name);
    layOut(text, '-o', defs[0]);
    const reports = Array.from({ length: EDITS }, (_, k) =>
      layOut((text = edited(text, k + 1, OSU_EDITS)), '--eco', defs[k % 2], '-o', defs[(k + 1) % 2]),
    );
    const [last, fresh] = [reports.at(-1), layOut(text)];
    const reached = ({ timing }) => timing.periodNs - timing.setupSlackNs;
    row(
      name,
      EDITS,
      reports.filter(({ eco }) => eco.abandoned).length,
      quantile(
        reports.map(({ eco }) => eco.cellsMoved),
        0.5,
      ),
      (last.wireLength / fresh.wireLength).toFixed(3),
      (reached(last) / reached(fresh)).toFixed(3),
      reports.flatMap(({ diagnostics }) => diagnostics.filter(({ severity }) => severity === 'error')).length,
    );
  }
}
