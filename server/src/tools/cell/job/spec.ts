import { attempt, type Diagnostics } from '../../../base/diagnostics/diagnostic';
import type { Circuit, Transistor } from '../../../formats/spice/circuit';
import type { Host } from '../../job/host';
import type { Project, Request } from '../../job/project';
import { loadRules } from '../../job/rules';
import type { Reading } from '../../job/tool';
import type { CellSpec, Bristle } from '../engine/spec';
import { devicesOf, signalPorts, warnOfFaults } from '../engine/survey';
import { type Frame, frameOf, microns, MOST_COLUMNS, RAIL_MARGIN, templateOf } from '../engine/template';
import { Hints } from './hints';

const DEFAULT_PITCH = 100;
const MOST_ROWS = 500;

/** The rules at the project's pitch. */
export function loadFrame(project: Project, host: Host, reading: Reading): Frame | undefined {
  const { rules: name, pitch, wellEdge } = project.settings.cell ?? {};
  const { diagnostics } = reading;
  const rules = loadRules(name, ['cell', 'rules'], project, host, reading);
  const template = rules && attempt(diagnostics, project.locate(['cell', 'rules']), () => templateOf(rules));
  if (!template) return undefined;
  const lambdas = pitch === undefined ? DEFAULT_PITCH : pitch / rules.lambda;
  const refuse = (message: string): undefined =>
    void diagnostics.add('settings/invalid', project.locate(['cell', 'pitch']), message);
  if (Math.abs(lambdas - Math.round(lambdas)) > 1e-6)
    return refuse(`The pitch must be a whole number of lambdas, such as ${microns(template, Math.ceil(lambdas))} µm.`);
  if (lambdas > MOST_COLUMNS * template.tile)
    return refuse(`The pitch may be ${microns(template, MOST_COLUMNS * template.tile)} µm at most.`);
  return frameOf(template, Math.round(lambdas), wellEdge === undefined ? undefined : wellEdge / rules.lambda);
}

/** Joins a circuit to its settings. There is no result if they do not fit it. */
export function specOf(
  circuit: Circuit,
  frame: Frame,
  project: Project,
  request: Request,
  diagnostics: Diagnostics,
): CellSpec | undefined {
  const devices = attempt(diagnostics, circuit.range, () => devicesOf(circuit, frame, diagnostics));
  if (!devices) return undefined;
  const { cell: { fold, metals, integerBudget = 60, nodeLimit = 300 } = {}, seed = 1 } = project.settings;
  const hints = new Hints(circuit, project, request, diagnostics);
  const supplies = hints.supplies();
  const pins = signalPorts(circuit, supplies);
  const nets = (hint: 'dynamic' | 'critical'): Set<number> =>
    new Set((hints.value(hint) ?? []).flatMap((name) => hints.net(hint, name) ?? []));
  const spec = {
    circuit,
    frame,
    devices,
    supplies,
    pins,
    chains: chainsOf(hints),
    bristles: bristlesOf(hints, frame, pins),
    dynamic: nets('dynamic'),
    critical: nets('critical'),
    foldFreely: fold === 'free',
    metals,
    integerBudget,
    nodeLimit,
    seed,
  };
  warnOfFaults(circuit, supplies, diagnostics);
  return hints.areSound ? spec : undefined;
}

function chainsOf(hints: Hints): Transistor[][] {
  const chained = new Set<Transistor>();
  return (hints.value('chains') ?? []).map((names) => {
    const members: Transistor[] = [];
    for (const one of names.flatMap((name) => hints.transistor('chains', name) ?? [])) {
      const before = members.findLast(({ polarity }) => polarity === one.polarity);
      if (chained.has(one)) hints.refuse('chains', `${one.name} is chained twice.`);
      else if (before && ![before.drain, before.source].some((end) => end === one.drain || end === one.source))
        hints.refuse('chains', `${before.name} and ${one.name} share no source or drain, so they cannot be chained.`);
      chained.add(one);
      members.push(one);
    }
    return members;
  });
}

function bristlesOf(hints: Hints, frame: Frame, pins: number[]): Bristle[] {
  const { circuit } = hints;
  const place = (lines: number): number => microns(frame, lines * frame.tile);
  const refuse = (message: string): void => hints.refuse('bristles', message);
  const bristles: Bristle[] = [];
  for (const [name, { side, at }] of Object.entries(hints.value('bristles') ?? {})) {
    const net = hints.net('bristles', name);
    if (net === undefined) continue;
    const line = Math.round(at / place(1));
    const last = side === 'across' ? MOST_ROWS : frame.lastColumn - 1;
    const bristle = { net, side, line };
    const other = bristles.find((one) => clash(one, bristle));
    if (!pins.includes(net)) refuse(`${name} is not a signal port of ${circuit.name}.`);
    else if (line < 1 || line > last)
      refuse(`The bristle of ${name} must lie between ${place(1)} and ${place(last)} µm.`);
    else if (other)
      refuse(`The bristles of ${circuit.nets[other.net]} and ${name} cross, or are less than ${place(2)} µm apart.`);
    else if (Math.abs(place(line) - at) > 1e-6)
      refuse(`Bristles lie on a grid of ${place(1)} µm. The nearest place for ${name} is ${place(line)} µm.`);
    bristles.push(bristle);
  }
  return bristles;
}

function clash(a: Bristle, b: Bristle): boolean {
  if ((a.side === 'across') !== (b.side === 'across')) {
    const [control, data] = a.side === 'across' ? [a, b] : [b, a];
    return data.side === 'through' || (data.side === 'bottom' && control.line <= RAIL_MARGIN);
  }
  return Math.abs(a.line - b.line) < 2 && [a.side, b.side].sort().join() !== 'bottom,top';
}
