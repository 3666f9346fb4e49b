import assert from 'node:assert/strict';
import { resolve } from 'node:path';
import { Diagnostics } from '../../../server/src/base/diagnostics/diagnostic';
import { silent } from '../../../server/src/base/progress';
import { flatten } from '../../../server/src/formats/spice/flatten';
import { loadDeck } from '../../../server/src/tools/cell/job/netlist';
import { specOf, loadFrame } from '../../../server/src/tools/cell/job/spec';
import { tool } from '../../../server/src/tools/cell/job/tool';
import { openProject } from '../../../server/src/tools/job/project';
import { hostWith, NOWHERE } from '../../support/host';

const PATH = resolve(NOWHERE, 'cells.sp');

export const solver = () => hostWith({}).solver();

export function runCell(text: string, cell = {}, others = {}, progress = silent) {
  return tool.run(
    { files: [PATH], overrides: { cell } },
    { host: hostWith({ 'cells.sp': text, ...others }), progress },
  );
}

export function inspectCells(text: string, others = {}) {
  return tool.inspect!(
    { files: [PATH], overrides: {} },
    { host: hostWith({ 'cells.sp': text, ...others }), progress: silent },
  );
}

/** What the engine is asked for the last subcircuit of the text. */
export async function specFor(text: string, cell = {}, others = {}) {
  const host = hostWith({ 'cells.sp': text, ...others });
  const request = { files: [PATH], overrides: { cell } };
  const reading = { diagnostics: new Diagnostics(), inputs: [] };
  const { diagnostics } = reading;
  const project = await openProject(request, host, diagnostics);
  const deck = loadDeck(PATH, host, reading)!;
  const circuit = flatten(deck, [...deck.subcircuits.values()].at(-1)!, diagnostics);
  const spec = circuit && specOf(circuit, loadFrame(project, host, reading)!, project, request, diagnostics);
  assert.ok(spec, diagnostics.all.map(({ message }) => message).join('\n'));
  return spec;
}

/** A subcircuit from lines of `polarity drain gate source width`. Nets in capitals are ports. */
export function subcircuit(...lines: string[]) {
  const cards = lines.map((line, k) => {
    const [type, drain, gate, source, width] = line.split(' ');
    return `M${k} ${drain} ${gate} ${source} ${type === 'n' ? 'gnd' : 'vdd'} ${type}fet w=${width}u l=0.2u`;
  });
  const ports = new Set(lines.join(' ').match(/\b[A-Z]+\b/g));
  return [`.subckt cell ${[...ports].join(' ')} vdd gnd`, ...cards, '.ends', ''].join('\n');
}

export const NAND = subcircuit('p Y A vdd 2', 'p Y B vdd 2', 'n Y A x 2', 'n x B gnd 2');
