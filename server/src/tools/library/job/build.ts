import { basename } from 'node:path';
import { attempt, Diagnostics, Refusal } from '../../../base/diagnostics/diagnostic';
import { matchesPattern } from '../../../base/pattern';
import { wholeFile } from '../../../base/source';
import { didYouMean } from '../../../base/wording';
import type { Circuit } from '../../../formats/spice/circuit';
import type { Deck, Subcircuit } from '../../../formats/spice/deck';
import { flatten } from '../../../formats/spice/flatten';
import { loadDeck } from '../../cell/job/netlist';
import type { RowSpec } from '../../cell/row/fingers';
import { openProject, type Request } from '../../job/project';
import type { Context, Reading } from '../../job/tool';
import { type LibraryCell, makeCell } from '../engine/cell';
import { loadRowProcess, type RowProcess, rowSpecOf } from './process';

export interface Library {
  name: string;
  process: RowProcess;
  cells: LibraryCell[];
}

/** Draws and measures the subcircuits of a file. There is no library if any of them has an error. */
export async function buildLibrary(
  request: Request,
  { host, progress }: Context,
): Promise<Reading & { library?: Library }> {
  const [path] = request.files;
  const reading = { diagnostics: new Diagnostics(), inputs: [path] };
  const { diagnostics } = reading;
  const project = await openProject(request, host, diagnostics);
  if (project.settingsPath) reading.inputs.push(project.settingsPath);
  const process = loadRowProcess('library', project, host, reading);
  const deck = loadDeck(path, host, reading);
  if (!process || !deck || diagnostics.hasErrors) return reading;
  const { subckts } = project.settings.library ?? {};
  const chosen = attempt(diagnostics, subckts ? project.locate(['library', 'subckts']) : wholeFile(path), () =>
    cellsOf(deck, path, subckts),
  );
  const name = basename(path)
    .replace(/\.[^.]*$/, '')
    .replace(/\W/g, '_')
    .replace(/^(?=\d|$)/, '_');
  const specs: RowSpec[] = [];
  const add = (circuit: Circuit | undefined): void => {
    // All cells of a row share its rails, so they share the first one's names for them.
    const [first] = specs;
    const names = first && {
      power: first.circuit.nets[first.supplies.power],
      ground: first.circuit.nets[first.supplies.ground],
    };
    const spec = circuit && rowSpecOf(circuit, process.style, names, project, request, diagnostics);
    if (spec) specs.push(spec);
  };
  for (const subcircuit of chosen ?? []) add(flatten(deck, subcircuit, diagnostics));
  // A gap in a row would break its wells and ties.
  if (!process.isInKit && !specs.some(({ circuit, pins }) => circuit.transistors.length + pins.length === 0)) {
    let fill = `${name}_fill`;
    while (deck.subcircuits.has(fill.toLowerCase())) fill += '_';
    add({ name: fill, range: wholeFile(path), nets: [], ports: [], transistors: [] });
  }
  if (diagnostics.hasErrors) return reading;
  const cells = specs.flatMap((spec, k) => {
    const share = { report: (step: string) => progress.report(step, k / specs.length) };
    return (
      attempt(diagnostics, spec.circuit.range, () => makeCell(spec, process.devices, {}, diagnostics, share)) ?? []
    );
  });
  return diagnostics.hasErrors ? reading : { ...reading, library: { name, process, cells } };
}

/** Those that the patterns name; or else the file's own, since what it includes is only parts. */
function cellsOf({ subcircuits }: Deck, path: string, patterns: string[] = []): Subcircuit[] {
  const all = [...subcircuits.values()];
  const fits = ({ name }: Subcircuit, pattern: string): boolean =>
    matchesPattern(name.toLowerCase(), pattern.toLowerCase());
  const idle = patterns.find((pattern) => !all.some((one) => fits(one, pattern)));
  if (idle !== undefined)
    throw new Refusal(
      'cell/subcircuit',
      `There is no subcircuit ${idle}.${didYouMean(
        idle,
        all.map(({ name }) => name),
      )}`,
    );
  const chosen = all.filter((one) =>
    patterns.length > 0 ? patterns.some((pattern) => fits(one, pattern)) : one.header.file.path === path,
  );
  if (chosen.length === 0)
    throw new Refusal('cell/subcircuit', 'This file has no .subckt, so there is nothing to lay out.');
  return chosen;
}
