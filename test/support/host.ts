import { resolve } from 'node:path';
import { analyse } from '../../server/src/jobs/analyse';
import { diskHost } from '../../server/src/jobs/host';
import { layOut } from '../../server/src/jobs/layout';
import { silent } from '../../server/src/model/progress';

export const ROOT = resolve(__dirname, '../..');
/** No folder of this name exists, so files under it come from the test alone. */
export const NOWHERE = resolve('/slicewright-test');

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
