import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { openInServer, stopServers } from '../support/client';
import { corpusText, SLICED, SYNTHESISED } from '../support/corpus';
import { scratch } from '../support/host';
import { OSU } from '../support/tools';
import { writeLargeNetlist } from './extraction';
import { quantile, table } from './measure';

export const OSU_SETTINGS = JSON.stringify({ lef: [OSU[1]], lib: [OSU[3]] });
const isAnalysed = ({ method }) => method === 'slicewright/analysed';

export function largeNetlist(designs: string[], cells: number) {
  const path = join(scratch(), 'large.v');
  writeLargeNetlist(path, designs, cells);
  return readFileSync(path, 'utf8');
}

async function timed(action: () => Promise<unknown>) {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

const instanceLines = (text: string) => text.split('\n').flatMap((line, k) => (/^ {2}[A-Z]\w+ /.test(line) ? [k] : []));

/** From a keystroke to its diagnostics, and from the start of a fresh layout to its first picture. */
export async function typing() {
  const row = table(
    'Netlist',
    'Cells',
    'Diagnostics, ms',
    'Slowest',
    'First placement, ms',
    'Slowest',
    'Final placement, ms',
  );
  for (const [name, text] of [
    ['regfile', corpusText('regfile')],
    ['riscdp', corpusText('riscdp')],
    ['five small designs as one', largeNetlist(['alu', 'fifo', 'gfdiv', 'arraymul', 'noise'], 3000)],
  ]) {
    const { type, next, watch, ask, heard } = await openInServer({
      'a.v': text,
      'slicewright.json': OSU_SETTINGS,
    });
    await next(isAnalysed);
    const lines = instanceLines(text);
    const keystrokes = [];
    for (let k = 0; k < 20; k++) {
      // A stray sign, and then its removal: each changes the diagnostics.
      const start = { line: lines[(97 * (k >> 1)) % lines.length], character: 2 };
      const range = { start, end: { ...start, character: 2 + (k % 2) } };
      keystrokes.push(
        await timed(() => type(k % 2 ? '' : '=', range).then(() => next(({ diagnostics }) => diagnostics))),
      );
      await ask('textDocument/documentSymbol');
      await pause(100);
    }
    await watch();
    await next(({ scenes }) => scenes);
    const [first, final] = [[], []];
    for (let k = 0; k < 5; k++) {
      await pause(500);
      const start = { line: lines[0], character: 0 };
      await type(' ', { start, end: start });
      const saved = performance.now();
      // A save would go on from the last layout.
      await watch();
      await next(({ state }) => state === 'started');
      await next(({ scenes }) => scenes);
      first.push(performance.now() - saved);
      await next(({ message, state }) => message?.startsWith('Routing') || state === 'done');
      final.push(performance.now() - saved);
      heard.forEach((message) => (message.scenes &&= 'seen'));
    }
    row(
      name,
      lines.length,
      ...[keystrokes, first].flatMap((all) => [quantile(all, 0.5), quantile(all, 1)]),
      quantile(final, 0.5),
    );
    stopServers();
  }
}

/** Hovers on instances and nets all over a large netlist, while it is being laid out and while an edit is being analysed. */
export async function hovering() {
  const row = table('When', 'Cells', 'Hovers', 'Median, ms', '95%', 'Slowest');
  const text = largeNetlist([...SLICED, ...SYNTHESISED], 100_000);
  const { next, watch, ask, type, heard } = await openInServer({ 'a.v': text, 'slicewright.json': OSU_SETTINGS });
  await next(isAnalysed);
  // An editor asks for this on opening a file.
  await ask('textDocument/foldingRange');
  await watch();
  const [all, lines, times] = [text.split('\n'), instanceLines(text), []];
  for (let k = 0; k < 300; k++) {
    const line = lines[(7919 * k) % lines.length];
    const position = k % 2 ? { line: line + 1, character: all[line + 1].indexOf('(') + 2 } : { line, character: 3 };
    times.push(
      await timed(async () => {
        if (!(await ask('textDocument/hover', { position }))) throw new Error(`No hover on line ${position.line + 1}.`);
      }),
    );
    await pause(100);
  }
  if (heard.some(({ state }) => state === 'done' || state === 'failed')) throw new Error('The layout did not last.');
  await watch({ watch: false });
  const afterEdits = [];
  for (let k = 0; k < 10; k++) {
    const start = { line: lines[0], character: 0 };
    await type(' ', { start, end: start });
    await pause(100 + 200 * k);
    afterEdits.push(await timed(() => ask('textDocument/hover', { position: { line: lines[1000], character: 3 } })));
    await ask('textDocument/foldingRange');
  }
  for (const [when, all] of Object.entries({ 'During a layout': times, 'Within 2 s of an edit': afterEdits }))
    row(when, lines.length, all.length, ...[0.5, 0.95, 1].map((share) => quantile(all, share)));
  stopServers();
}
