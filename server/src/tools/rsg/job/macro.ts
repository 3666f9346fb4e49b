// What `generate` makes of a layout as a circuit: its faults, and the files that let it be a macro.
import { attempt, Refusal } from '../../../base/diagnostics/diagnostic';
import { LIMITS } from '../../../base/limits';
import { wholeFile } from '../../../base/source';
import { grouped, listed, plural } from '../../../base/wording';
import { writeGds } from '../../../formats/gds/write';
import { BUILT_IN_KITS } from '../../../formats/kit/read';
import type { Masks } from '../../../formats/masks/masks';
import { loadKit } from '../../job/find-kit';
import { KIT_ENDING } from '../../job/file-kind';
import type { Host } from '../../job/host';
import { maskWriters } from '../../job/mask-files';
import type { Project } from '../../job/project';
import { loadRules } from '../../job/rules';
import type { Product } from '../../job/tool';
import { abstractOf, macroMasks } from '../circuit/abstract';
import { type Circuit, circuitOf } from '../circuit/circuit';
import { type CircuitFault, faultsOf } from '../circuit/faults';
import { flatSize } from '../circuit/flatten';
import { headerOf, spiceOf } from '../circuit/netlists';
import { placesIn, type Stack, stackOfKit, stackOfRules } from '../circuit/stack';
import { timingModelOf } from '../circuit/timing-model';
import type { Workspace } from '../engine/workspace';
import type { CircuitReport } from './report';
import type { Sources } from './sources';

export interface Macro extends Pick<Product, 'writers' | 'views'> {
  /** Absent where the layout was not extracted. */
  report?: CircuitReport;
}

/** The process that the settings or the parameter file name, or else the built-in one that has all the layers that are drawn on. */
function stackFor(masks: Masks, sources: Sources, host: Host): Stack | undefined {
  const { settings, files, diagnostics, inputs } = sources;
  const [name, setting] = [settings.rules ?? files.rules?.name, ['generate', 'rules']];
  const project: Project =
    settings.rules === undefined && files.rules
      ? { ...sources.project, locate: () => files.rules!.range, pathOf: (_, path) => path }
      : sources.project;
  if (name?.endsWith(KIT_ENDING)) {
    inputs.push(project.pathOf(setting, name));
    const kit = loadKit(project.pathOf(setting, name), host, diagnostics, project.locate(setting));
    if (kit && !kit.transistors) diagnostics.add('kit/invalid', project.locate(setting), `${name} has no transistors.`);
    return kit && stackOfKit(kit);
  }
  const kits = BUILT_IN_KITS.filter((kit) => name === undefined || name === kit.name || name === kit.family);
  const stacks = kits.flatMap((kit) => stackOfKit(kit) ?? []);
  if (name !== undefined && stacks.length > 0) return stacks[0];
  const rules = loadRules(name, setting, project, host, sources);
  if (name !== undefined) return rules && stackOfRules(rules);
  return [stackOfRules(rules!), ...stacks].find((stack) => strangeLayers(masks, stack).length === 0);
}

function strangeLayers({ cells, layers }: Masks, stack: Stack): string[] {
  const used = new Set(
    cells.flatMap(({ shapes, polygons = [] }) => [...shapes, ...polygons].map(({ layer }) => layer)),
  );
  return placesIn(stack, layers).flatMap((place, k) => (place < 0 && used.has(k) ? layers[k].name : []));
}

export function macroOf(masks: Masks, workspace: Workspace, sources: Sources, host: Host): Macro {
  const { diagnostics, program } = sources;
  const design = wholeFile(program.design.file.path);
  const stack = stackFor(masks, sources, host);
  const size = flatSize(masks);
  const strange = stack ? strangeLayers(masks, stack) : [];
  const doubt = `${stack?.name} does not tell what ${listed(strange)} would make of it`;
  let known: { circuit: Circuit; faults: CircuitFault[] } | undefined;
  const refuse = (reason: string): never => {
    throw new Refusal('file/unwritable', `The layout's circuit is not written, since ${reason}.`);
  };
  const extracted = (): NonNullable<typeof known> => {
    if (known) return known;
    if (!stack) return refuse('its layers are those of no built-in process; name one with --rules');
    if (strange.length > 0) refuse(doubt);
    if (size > LIMITS.extractedShapes) refuse(`it has over ${grouped(LIMITS.extractedShapes)} shapes`);
    const circuit = circuitOf(masks, new Set(workspace.sample.masks.cells), stack);
    const faults = faultsOf(circuit);
    for (const { code, source = design, message } of faults) diagnostics.add(code, source, message);
    return (known = { circuit, faults });
  };
  const sound = (): Circuit => {
    const { circuit, faults } = extracted();
    if (faults.length > 0) refuse(`it has ${plural(faults.length, 'fault')} of wiring`);
    if (circuit.ports.length === 0) refuse('no label makes a port');
    return circuit;
  };

  // Without labels, nothing tells what is meant to be joined.
  if (stack && masks.cells.some(({ labels }) => labels.length > 0)) {
    if (strange.length > 0)
      diagnostics.add('rsg/unchecked', design, `The circuit is not checked, since ${doubt}.`, { severity: 'warning' });
    else if (size <= LIMITS.unaskedShapes) extracted();
    else
      diagnostics.add(
        'rsg/unchecked',
        design,
        `With ${grouped(size)} shapes, opens and shorts are looked for only when a netlist, an abstract or views are written.`,
      );
  }
  const lib = (circuit: Circuit): string => timingModelOf(circuit, workspace.delays);
  if (known && workspace.delays.length > 0 && known.faults.length === 0)
    attempt(diagnostics, design, () => lib(known!.circuit));
  const flat = (circuit: Circuit): Masks => macroMasks(circuit, masks.layers);
  const count = (code: CircuitFault['code']): number => known!.faults.filter((fault) => fault.code === code).length;
  const isFlat =
    stack?.kit !== undefined && strange.length === 0 && (sources.settings.rules ?? sources.files.rules) !== undefined;
  return {
    report: known && {
      transistors: known.circuit.extraction.devices.length,
      ports: known.circuit.ports.map(({ name }) => name),
      opens: count('rsg/open'),
      shorts: count('rsg/short'),
    },
    writers: {
      ...maskWriters(() => masks),
      ...(isFlat ? { '.gds': () => writeGds(flat(extracted().circuit)) } : {}),
      '.lef': () => abstractOf(sound(), isFlat),
      '.spice': () => spiceOf(sound()),
    },
    views() {
      const circuit = sound();
      const views = {
        gds: writeGds(flat(circuit)),
        lef: abstractOf(circuit, true),
        spice: spiceOf(circuit),
        vh: headerOf(circuit),
        ...(workspace.delays.length > 0 ? { lib: lib(circuit) } : {}),
      };
      return Object.fromEntries(
        Object.entries(views).map(([ending, content]) => [
          `${circuit.name.replace(/[^\w.-]/g, '_')}.${ending}`,
          content,
        ]),
      );
    },
  };
}
