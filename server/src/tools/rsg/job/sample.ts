import { basename } from 'node:path';
import { Diagnostics } from '../../../base/diagnostics/diagnostic';
import { wholeFile } from '../../../base/source';
import { plural } from '../../../base/wording';
import type { Host } from '../../job/host';
import type { Inspection, Outcome } from '../../job/tool';
import { Workspace } from '../engine/workspace';
import { interfacesScene } from './interfaces-scene';
import { readSample } from './sources';

/** Says nothing of masks that declare no interface, since those are not a sample. */
export function inspectSample(path: string, host: Host): Inspection {
  const diagnostics = new Diagnostics();
  const sample = readSample(path, host, diagnostics);
  if (!sample?.interfaces.length) return { diagnostics: new Diagnostics(), inputs: [path] };
  const { table } = new Workspace(sample, diagnostics);
  const hovers = sample.interfaces.map(({ source, index, reference, other, placement }) => ({
    range: source,
    title: `interface ${index} from ${reference.cell} to ${other.cell}`,
    lines: [table.placeText(placement)],
  }));
  const lens = {
    range: wholeFile(path),
    title: `Show ${plural(hovers.length, 'interface')}`,
    target: { tool: 'generate' as const },
  };
  return { diagnostics, inputs: [path], annotations: { hovers, lenses: [lens] } };
}

/** Given a sample in place of a design, the tool lists and draws its interfaces. */
export function showSample(path: string, host: Host): Outcome {
  const diagnostics = new Diagnostics();
  const sample = readSample(path, host, diagnostics);
  if (!sample) return { diagnostics, inputs: [path] };
  const { table } = new Workspace(sample, diagnostics);
  const summary = sample.interfaces.map(
    ({ index, reference, other, placement }) =>
      `${index} from ${reference.cell} to ${other.cell}: ${table.placeText(placement)}`,
  );
  return {
    diagnostics,
    inputs: [path],
    report: { interfaces: summary.length },
    product: {
      summary: [...summary, plural(summary.length, 'interface')],
      scenes: () => [interfacesScene(sample, basename(path))],
      writers: {},
    },
  };
}
