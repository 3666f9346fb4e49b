import { attempt, Diagnostics, Refusal } from '../../../base/diagnostics/diagnostic';
import { listed } from '../../../base/wording';
import type { Supply } from '../../../db/technology';
import { type Circuit, POLARITIES } from '../../../formats/spice/circuit';
import { insistOnSize, signalPorts, warnOfFaults } from '../../cell/engine/survey';
import { Hints } from '../../cell/job/hints';
import { fingersOf, type RowSpec } from '../../cell/row/fingers';
import { scalableStyle } from '../../cell/row/scalable';
import { SKY130 } from '../../cell/row/sky130';
import type { RowStyle } from '../../cell/row/style';
import { groupBy, sum } from '../../../base/collections';
import { LIMITS } from '../../../base/limits';
import type { Host } from '../../job/host';
import type { Project, Request } from '../../job/project';
import { loadRules } from '../../job/rules';
import type { Reading } from '../../job/tool';
import { STORED } from '../engine/behaviour';
import { type Devices, SCALABLE_DEVICES, SKY130_DEVICES } from '../engine/devices';
import { namedTechnology, type RowTechnology, scalableTechnology } from './abstract';

export interface RowProcess extends RowTechnology {
  style: RowStyle;
  devices: Devices;
  /** Whether the cells go beside a foundry's, whose LEF has the technology and the fill. */
  isInKit: boolean;
}

const PLAIN_NAME = /^[A-Za-z_][\w$]*$/;
/** In rows: how long a gate may be. */
const LONGEST_GATE = 4;

/** The process that the `rules` and `pitch` of a section of the settings name. */
export function loadRowProcess(
  section: 'cell' | 'library',
  project: Project,
  host: Host,
  reading: Reading,
): RowProcess | undefined {
  const { rules: name, pitch } = project.settings[section] ?? {};
  const { diagnostics } = reading;
  if (name === SKY130.name) {
    const height = SKY130.site.height / 1000;
    if (pitch === undefined || pitch === height)
      return { style: SKY130, devices: SKY130_DEVICES, isInKit: true, ...namedTechnology(SKY130) };
    return void diagnostics.add(
      'settings/invalid',
      project.locate([section, 'pitch']),
      `A row of sky130 is ${height} µm high.`,
    );
  }
  const rules = loadRules(name, [section, 'rules'], project, host, reading);
  const style =
    rules &&
    attempt(diagnostics, project.locate([section, pitch === undefined ? 'rules' : 'pitch']), () =>
      scalableStyle(rules, pitch),
    );
  return style && { style, devices: SCALABLE_DEVICES, isInKit: false, ...scalableTechnology(rules, style) };
}

/** Joins a circuit to its row. Its supplies take the `names` of the library's. There is no result if it cannot be drawn. */
export function rowSpecOf(
  given: Circuit,
  style: RowStyle,
  names: Record<Supply, string> | undefined,
  project: Project,
  request: Request,
  diagnostics: Diagnostics,
): RowSpec | undefined {
  const circuit = { ...given, nets: [...given.nets] };
  const hints = new Hints(circuit, project, request, diagnostics);
  const supplies = hints.supplies();
  const faults = new Diagnostics();
  warnOfFaults(circuit, supplies, faults);
  // All cells of a row share its wells, so one that needs a well of its own would be another circuit.
  diagnostics.addAll(faults.all.map((one) => (one.code === 'cell/bulk' ? { ...one, severity: 'error' } : one)));
  const spec = { style, circuit, supplies, pins: signalPorts(circuit, supplies), seed: project.settings.seed ?? 1 };
  for (const supply of ['power', 'ground'] as const)
    circuit.nets[supplies[supply]] = (style.supplyPins ?? names)?.[supply] ?? circuit.nets[supplies[supply]];
  const strangers = circuit.transistors.filter(({ polarity, model }) => !style.modelOf(polarity, model));
  for (const { name, model, range } of strangers)
    diagnostics.add('cell/model', range, `${name} is a ${model}, which a row of ${style.name} cannot hold.`);
  return hints.areSound && strangers.length === 0
    ? attempt(diagnostics, circuit.range, () => checked(spec, diagnostics))
    : undefined;
}

function checked(spec: RowSpec, diagnostics: Diagnostics): RowSpec {
  const { style, circuit, supplies, pins } = spec;
  const { name, nets, transistors, range } = circuit;
  insistOnSize(circuit);
  const odd = [name, ...[...pins, supplies.power, supplies.ground].map((net) => nets[net])].filter(
    (one) => !PLAIN_NAME.test(one),
  );
  if (odd.length > 0)
    throw new Refusal('library/name', `Not every view can spell ${listed(odd)}. Use letters, digits and _.`);
  const wells = Object.values(style.wellPins ?? {}).map((well) => well.name);
  const kept = [...wells, nets[supplies.power], nets[supplies.ground]].map((one) => one.toLowerCase());
  const signals = new Set([...pins, ...transistors.flatMap(({ drain, gate, source }) => [drain, gate, source])]);
  const taken = [...signals].filter(
    (net) =>
      net !== supplies.power &&
      net !== supplies.ground &&
      (kept.includes(nets[net].toLowerCase()) || (pins.includes(net) && STORED.includes(nets[net]))),
  );
  if (taken.length > 0)
    throw new Refusal('library/name', `${name} has a signal ${nets[taken[0]]}, and the views need that name.`);
  const bulks = new Set(
    transistors.map(({ bulk }) => bulk).filter((net) => net !== supplies.power && net !== supplies.ground),
  );
  for (const polarity of POLARITIES) {
    const own = [...bulks].filter((net) => transistors.some((one) => one.polarity === polarity && one.bulk === net));
    if (own.length > 1)
      throw new Refusal(
        'cell/model',
        `${name} has its ${polarity} transistors in ${listed(own.map((net) => nets[net]))}, and a row has one well for them.`,
      );
  }
  const models = new Set(
    transistors.flatMap(({ polarity, model }) => (polarity === 'p' ? style.modelOf(polarity, model)! : [])),
  );
  if (style.wellPins && models.size > 1)
    throw new Refusal('cell/model', `${name} mixes ${listed([...models])}, and a cell has one implant.`);
  const count = sum(
    transistors,
    ({ copies, fingers, width, polarity }) =>
      copies * Math.max(fingers, Math.ceil((1000 * width) / style.strips[polarity].widest)),
  );
  if (count > LIMITS.rowFingers)
    throw new Refusal('file/limit', `${name} has ${count} fingers, and a cell of a row may have ${LIMITS.rowFingers}.`);
  const longest = (LONGEST_GATE * style.site.height) / 1000;
  const long = transistors.find(({ length }) => length > longest);
  if (long) throw new Refusal('file/limit', `${long.name} is ${long.length} µm long, and a gate may be ${longest}.`);
  const changed = [...groupBy(fingersOf(spec), ({ transistor }) => transistor)].flatMap(
    ([{ name: own, width, length, copies }, fingers]) => {
      const [asked, drawn] = [
        `${width}/${length}`,
        `${sum(fingers, (finger) => finger.width) / copies / 1000}/${fingers[0].length / 1000}`,
      ];
      return asked === drawn ? [] : `${own} at ${drawn} for ${asked}`;
    },
  );
  if (changed.length > 0)
    diagnostics.add('cell/size', range, `The rules ${style.name} change W/L, in µm: ${listed(changed, 3)}.`);
  return spec;
}
