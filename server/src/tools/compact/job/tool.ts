import { sum } from '../../../base/collections';
import { attempt, Diagnostics } from '../../../base/diagnostics/diagnostic';
import { wholeFile } from '../../../base/source';
import type { Masks } from '../../../formats/masks/masks';
import { uniqueNames } from '../../../formats/masks/names';
import { readRules } from '../../../formats/rules/read';
import { masksScene } from '../../../view/masks-scene';
import type { Control, Figure, Scene } from '../../../view/scene';
import { maskWriters, readMasks } from '../../job/mask-files';
import { kindAt, openText } from '../../job/open';
import { openProject } from '../../job/project';
import { loadRules } from '../../job/rules';
import type { Tool } from '../../job/tool';
import { declaredInterfaces } from '../../rsg/engine/sample';
import { compact } from '../engine/compact';
import { libraryOf } from '../engine/library';
import { newSample } from '../engine/new-sample';
import { designsOf } from './designs';
import { compactedName } from './find-designs';
import { reportFlaws } from './flaws';
import { jointName, optionsOf } from './options';
import { rulesControl } from './rules-control';
import { changes, type CompactReport, compactSummary } from './report';

export const tool: Tool = {
  inspect({ files: [path] }, { host }) {
    const reading = { diagnostics: new Diagnostics(), inputs: [path] };
    const { diagnostics } = reading;
    if (kindAt(path, host) === 'rules') {
      const file = openText(path, 'rules', host, diagnostics);
      if (file) readRules(file, diagnostics);
      return Promise.resolve(reading);
    }
    // The file's own faults are for `render` to report, and a numbered label is no fault outside a sample.
    const sample = readMasks(path, host, new Diagnostics());
    if (!sample || declaredInterfaces(sample, path, new Diagnostics()).length === 0) return Promise.resolve(reading);
    const lens = { range: wholeFile(path), title: 'Compact leaf cells', target: { tool: 'compact' as const } };
    const writes = compactedName(path);
    return Promise.resolve({
      ...reading,
      annotations: { lenses: [lens, { ...lens, title: 'Write compacted sample', writes }] },
    });
  },

  async run(request, context) {
    const { host, progress } = context;
    const [path] = request.files;
    const diagnostics = new Diagnostics();
    const project = await openProject(request, host, diagnostics);
    const reading = { diagnostics, inputs: [path, ...(project.settingsPath ? [project.settingsPath] : [])] };
    const rules = loadRules(project.settings.compact?.rules, ['compact', 'rules'], project, host, reading);
    const sample = readMasks(path, host, diagnostics);
    if (!rules || !sample) return reading;
    const declared = declaredInterfaces(sample, path, diagnostics);
    if (declared.length === 0)
      diagnostics.add(
        'compact/no-interfaces',
        wholeFile(path),
        'No label declares an interface, so each cell is compacted alone.',
      );
    const parts = attempt(diagnostics, wholeFile(path), () => libraryOf(sample, declared, rules, path, diagnostics));
    if (!parts) return reading;
    const { library, deck } = parts;
    const designs = await designsOf(project, library, context, reading);
    const options = { ...optionsOf(project, library, deck, diagnostics), designs: [...designs.values()] };
    if (diagnostics.hasErrors) return reading;
    const highs = await host.solver();
    const result = attempt(diagnostics, wholeFile(path), () => compact(library, deck, options, highs, progress));
    if (!result) return reading;
    reportFlaws(result, project, diagnostics);

    const unique = uniqueNames('_');
    for (const { name } of library.cells) unique(name);
    const topName = unique(declared.at(0)?.parent.name ?? 'sample');
    const [before, after] = [library, result.library].map((cells) => newSample(cells, topName, deck.lambda));
    const report = {
      rules: rules.name,
      designs: [...designs.keys()],
      ...changes(library, result.library, options.weights),
      constraints: result.constraints,
    };
    const notes = diagnostics.all.filter(({ code }) => code === 'compact/resized').map(({ message }) => message);
    return {
      ...reading,
      report,
      product: {
        summary: compactSummary(report),
        scenes: () => scenesOf(before, after, report, notes, rulesControl(project)),
        writers: maskWriters(() => newSample(result.library, topName, deck.lambda, result.fits)),
      },
    };
  },
};

function scenesOf(
  before: Masks,
  after: Masks,
  { cells, interfaces }: CompactReport,
  notes: string[],
  choice: Control,
): Scene[] {
  const title = after.cells[after.cells.length - 1].name;
  const areaOf = (when: 'before' | 'after'): number => sum(cells, (cell) => cell[when][0] * cell[when][1]);
  const pitches = interfaces.filter(({ from, to }) => from === to).sort((a, b) => b.weight - a.weight);
  const figures: Figure[] = [
    { name: 'Cell area', value: Math.round(100 * areaOf('after')) / 100, unit: 'µm²' },
    { name: 'Of the sample', value: Math.round((100 * areaOf('after')) / areaOf('before')), unit: '%' },
    ...pitches.slice(0, 4).map((joint) => ({
      name: `Pitch ${jointName(joint)}`,
      value: Math.max(...joint.after.map(Math.abs)),
      unit: 'µm',
    })),
  ];
  return [
    { ...masksScene(after, title), view: 'Compacted', figures, notes, controls: [choice] },
    { ...masksScene(before, title), view: 'Sample' },
  ];
}
