import { groupBy } from '../../../base/collections';
import { attempt, Diagnostics, Refusal } from '../../../base/diagnostics/diagnostic';
import { listed } from '../../../base/wording';
import type { Masks } from '../../../formats/masks/masks';
import type { Circuit } from '../../../formats/spice/circuit';
import type { Deck, Subcircuit } from '../../../formats/spice/deck';
import { flatten } from '../../../formats/spice/flatten';
import { maskWriters } from '../../job/mask-files';
import { openProject, type Project, type Request } from '../../job/project';
import { Stopwatch } from '../../job/stopwatch';
import type { Context, Reading, Tool } from '../../job/tool';
import { loadRowProcess, type RowProcess, rowSpecOf } from '../../library/job/process';
import { annotationsOf, drawnHovers } from '../editor/annotations';
import { type CellLayout, CellSearch } from '../engine/generate';
import { type Misfit, misfitOf, workingPitch } from '../engine/pitch';
import type { CellSpec } from '../engine/spec';
import { type Frame, microns } from '../engine/template';
import { SKY130 } from '../row/sky130';
import { abstractOf } from './abstract';
import { cellMasks, sampleMasks, turned } from './masks';
import { chooseSubcircuit, loadDeck } from './netlist';
import { type CellReport, cellReport, cellSummary } from './report';
import { layOutInRow, refuseIdleSettings } from './row-cell';
import { layoutScene, placementScene } from './scenes';
import { specOf, loadFrame } from './spec';

export const tool: Tool = {
  async inspect(request, { host, progress }) {
    const { reading, project, frame, row, deck } = await open(request, host);
    if (!deck) return reading;
    const { diagnostics } = reading;
    const circuits = new Map<Subcircuit, Circuit | undefined>();
    for (const subcircuit of deck.subcircuits.values()) {
      if (subcircuit.header.file.path !== request.files[0]) continue;
      progress.report('Reading subcircuits', circuits.size / deck.subcircuits.size);
      const faults = new Diagnostics();
      const circuit = flatten(deck, subcircuit, faults);
      // A library may hold diodes and resistors. They are an error only once such a cell is to be laid out.
      diagnostics.addAll(
        faults.all.map((one) => (one.code === 'spice/unsupported' ? { ...one, severity: 'warning' } : one)),
      );
      circuits.set(subcircuit, circuit);
      if (circuit && row) rowSpecOf(circuit, row.style, undefined, project, request, diagnostics);
      const spec = circuit && frame && specOf(circuit, frame, project, request, diagnostics);
      const misfit = spec && misfitOf(spec);
      if (misfit) reportMisfit(spec, misfit, ' Laying the cell out finds a pitch that will do.', diagnostics);
    }
    return { ...reading, annotations: annotationsOf(deck, circuits) };
  },

  async run(request, context) {
    const stopwatch = new Stopwatch(context.host);
    const { reading, project, frame, row, deck } = await open(request, context.host);
    const { diagnostics } = reading;
    refuseIdleSettings(project.settings.cell?.rules === SKY130.name, project, request, reading);
    const { subckt, turn } = project.settings.cell ?? {};
    const chosen =
      deck &&
      !diagnostics.hasErrors &&
      attempt(diagnostics, project.locate(['cell', 'subckt']), () => chooseSubcircuit(deck, request.files[0], subckt));
    const circuit = chosen && flatten(deck, chosen, diagnostics);
    const spec = circuit && frame && specOf(circuit, frame, project, request, diagnostics);
    stopwatch.lap('read');
    if (circuit && row) return layOutInRow(circuit, row, { project, request, reading, stopwatch }, context);
    const layout = spec && (await layOut(spec, context, diagnostics));
    if (!layout) return reading;
    stopwatch.lap('layout');

    const report = cellReport(spec, layout);
    remarkOn(spec, layout, report, diagnostics);
    const writersOf = (masks: Masks): ReturnType<typeof maskWriters> =>
      maskWriters(() => (turn ? turned(masks) : masks));
    const sample = writersOf(sampleMasks(spec, layout));
    const abstract = (): string => {
      if (!turn)
        diagnostics.add(
          'cell/turn',
          circuit.range,
          'The abstract has its rails along x. The masks are a quarter turn from it, unless you add --turn, or set Rails to along x in the panel.',
        );
      return abstractOf(spec, layout);
    };
    return {
      ...reading,
      report: { ...report, seconds: stopwatch.seconds },
      product: {
        summary: cellSummary(report),
        scenes: () => [layoutScene(spec, layout, report, turn), placementScene(spec, layout)],
        writers: {
          ...writersOf(cellMasks(spec, layout)),
          '.lef': abstract,
          '.sample.cif': sample['.cif'],
          '.sample.gds': sample['.gds'],
        },
        views() {
          throw new Refusal(
            'file/unwritable',
            'cell writes views only with --rules sky130. For other rules, use library.',
          );
        },
        hovers: () => drawnHovers(spec, chosen, layout, turn),
      },
    };
  },
};

async function open(
  request: Request,
  host: Context['host'],
): Promise<{ reading: Reading; project: Project; frame?: Frame; row?: RowProcess; deck?: Deck }> {
  const [path] = request.files;
  const reading = { diagnostics: new Diagnostics(), inputs: [path] };
  const project = await openProject(request, host, reading.diagnostics);
  if (project.settingsPath) reading.inputs.push(project.settingsPath);
  const rules =
    project.settings.cell?.rules === SKY130.name
      ? { row: loadRowProcess('cell', project, host, reading) }
      : { frame: loadFrame(project, host, reading) };
  return { reading, project, ...rules, deck: loadDeck(path, host, reading) };
}

async function layOut(
  spec: CellSpec,
  { host, progress, preview }: Context,
  diagnostics: Diagnostics,
): Promise<CellLayout | undefined> {
  const { frame, circuit } = spec;
  const highs = await host.solver();
  const misfit = misfitOf(spec);
  const search = new CellSearch(highs, spec, progress);
  if (!misfit && search.begin()) {
    preview?.([placementScene(spec, search.candidate())]);
    search.improve();
    return search.result();
  }
  const pitch = workingPitch(highs, spec, {
    report: (_, fraction) => progress.report('Looking for a pitch that will do', fraction),
  });
  const advice = pitch ? ` A pitch of ${microns(frame, pitch)} µm would do.` : undefined;
  if (misfit) reportMisfit(spec, misfit, advice, diagnostics);
  else
    diagnostics.add(
      'cell/unroutable',
      circuit.range,
      `${circuit.name} could not be wired at a pitch of ${microns(frame, frame.pitch)} µm.${advice ?? ''}`,
    );
  return undefined;
}

function reportMisfit(
  { frame }: CellSpec,
  { device: { transistor }, pitch }: Misfit,
  advice: string | undefined,
  diagnostics: Diagnostics,
): void {
  const message = `${transistor.name}, ${transistor.width} µm wide, does not fit a pitch of ${microns(frame, frame.pitch)} µm, however it is folded.`;
  diagnostics.add(
    'cell/pitch',
    transistor.range,
    message +
      (advice ?? ` No pitch was found for the whole cell; this transistor alone needs ${microns(frame, pitch)} µm.`),
  );
}

function remarkOn(
  { circuit }: CellSpec,
  { floor }: CellLayout,
  { gap, bound, placedHeight }: CellReport,
  diagnostics: Diagnostics,
): void {
  const folded = [...groupBy(floor.gates, ({ finger }) => finger.device)].filter(
    ([{ transistor }, gates]) => gates.length > transistor.fingers,
  );
  if (folded.length > 0) {
    const names = listed([...new Set(folded.map(([{ transistor }]) => transistor.name))]);
    diagnostics.add(
      'cell/folded',
      circuit.range,
      `Folded: ${names}. A netlist comparison must add up the widths of parallel fingers.`,
    );
  }
  if (gap > 0) {
    const message = `The search stopped at its node limit with a placement ${placedHeight} µm high, and has not ruled out ${bound} µm: a gap of ${Math.round(100 * gap)}%.`;
    diagnostics.add('cell/gap', circuit.range, message);
  }
}
