import { Diagnostics } from '../../../base/diagnostics/diagnostic';
import { wholeFile } from '../../../base/source';
import { listed, plural } from '../../../base/wording';
import type { Host } from '../../job/host';
import { openText } from '../../job/open';
import type { Inspection } from '../../job/tool';
import { readPla, type Term, type TruthTable } from '../syntax/pla';

const MOST_HOVERS = 2000;

export function tableText({ inputs, outputs, terms }: TruthTable): string {
  return `A table of ${plural(inputs, 'input')}, ${plural(outputs, 'output')} and ${plural(terms.length, 'term')}`;
}

export function inspectTable(path: string, host: Host): Inspection {
  const diagnostics = new Diagnostics();
  const file = openText(path, 'pla', host, diagnostics);
  const table = file && readPla(file, diagnostics);
  if (!table) return { diagnostics, inputs: [path] };
  const hovers = table.terms
    .slice(0, MOST_HOVERS)
    .map((term, k) => ({ range: term.source, title: `term ${k + 1}`, lines: termLines(term, table) }));
  return {
    diagnostics,
    inputs: [path],
    annotations: { hovers, lenses: [{ range: wholeFile(path), title: tableText(table) }] },
  };
}

function termLines({ inputs, outputs }: Term, { inputNames, outputNames }: TruthTable): string[] {
  const literals = [...inputs].flatMap((digit, k) =>
    digit === '2' ? [] : [`${digit === '0' ? '!' : ''}${inputNames[k]}`],
  );
  const sums = [...outputs].flatMap((digit, k) => (digit === '1' ? [outputNames[k]] : []));
  return [literals.join(' & ') || 'always true', `Sets ${listed(sums, 12) || 'no output'}`];
}
