import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { silent } from '../../server/src/base/progress';
import { analyse } from '../../server/src/flow/analyse';
import { layOut } from '../../server/src/flow/layout';
import { diskHost } from '../../server/src/runtime/disk-host';

export const ROOT = resolve(__dirname, '../..');
export const CLI = resolve(ROOT, 'dist/cli.js');
/** No folder of this name exists, so files under it come from the test alone. */
export const NOWHERE = resolve('/slicewright-test');

const SCRATCH = mkdtempSync(join(tmpdir(), 'slicewright-'));
process.on('exit', () => rmSync(SCRATCH, { recursive: true, force: true }));

export function hostWith(files: Record<string, string>) {
  const overlays = Object.fromEntries(Object.entries(files).map(([name, text]) => [resolve(NOWHERE, name), text]));
  return diskHost({ assets: resolve(ROOT, 'dist'), overlays });
}

/** Analyses `design.v`, with any other files beside it. Libraries among them are used. */
export function analyseText(text: string, overrides = {}, others: Record<string, string> = {}) {
  const named = (ending) =>
    Object.keys(others)
      .filter((name) => name.endsWith(ending))
      .map((name) => resolve(NOWHERE, name));
  const libraries = 'slicewright.json' in others ? {} : { lef: named('.lef'), lib: named('.lib') };
  const request = { files: [resolve(NOWHERE, 'design.v')], overrides: { ...libraries, ...overrides } };
  return analyse(request, hostWith({ 'design.v': text, ...others }), silent);
}

export async function layOutText(text: string, layout = {}, others = {}) {
  const analysis = await analyseText(text, { layout }, others);
  return { analysis, result: layOut(analysis, silent) };
}

/** Errors and warnings, as `line code`. */
export function problems({ diagnostics }) {
  return diagnostics
    .sorted()
    .filter(({ severity }) => severity === 'error' || severity === 'warning')
    .map(({ line, code }) => `${line} ${code}`);
}

/**
 * Checks a marked fixture: each line that should get an error or a warning ends in `//! code`, and no other may get one.
 * Returns the analysis for further checks.
 */
export async function checkMarked(text: string, overrides = {}, others: Record<string, string> = {}) {
  const analysis = await analyseText(text, overrides, others);
  const marked = text
    .split(/\r?\n/)
    .flatMap((line, k) => (/\/\/! (.*)/.exec(line)?.[1].split(' ') ?? []).map((code) => `${k + 1} ${code}`));
  assert.deepEqual(
    [...new Set(problems(analysis))].sort(),
    marked.sort(),
    analysis.diagnostics.all.map(({ line, message }) => `${line}: ${message}`).join('\n'),
  );
  return analysis;
}

/** Each cell as `name type pin=net ...`, in the netlist's order. */
export function cellsOf({ design: { netlist } }) {
  return netlist.cellNames.map((name, cell) => {
    const type = netlist.types[netlist.cellTypes[cell]];
    const nets = type.pins.map((pin, k) => [pin.name, netlist.pinNets[netlist.firstPins[cell] + k]]);
    return [name, type.name, ...nets.map(([pin, net]) => `${pin}=${net < 0 ? '' : netlist.netName(net)}`)].join(' ');
  });
}

export function example(name: string) {
  return readFileSync(resolve(ROOT, 'examples', name), 'utf8');
}

/** A new folder that is removed when the tests end. */
export function scratch() {
  return mkdtempSync(join(SCRATCH, 'case-'));
}

/** Runs the built command. */
export function slicewright(args: string[], cwd = ROOT) {
  return spawnSync(process.execPath, [CLI, ...args], {
    cwd,
    encoding: 'utf8',
    maxBuffer: 1 << 30,
  });
}
