import { groupBy, sum } from '../../base/collections';
import { listed, plural } from '../../base/wording';
import type { CellType } from '../../db/cell-type';
import type { AnalysedDesign } from '../../flow/analyse';
import { type DeclaredBit, isSignal, localName, pinOf, pinsOnNet, typeOf } from '../../frontend/netlist';
import { NET_CLASSES } from '../../regularity/regularity';
import { numbered, standingOf, type Written } from './written-cells';

/** The words of hovers on a netlist. */
export interface Description {
  title: string;
  lines: string[];
}

const CLASS_MEANINGS = {
  glue: 'touches no slice',
  data: 'stays within a slice',
  chain: 'passes from slice to slice',
  control: 'reaches several slices at once',
};

export function describeSlices({ regularity }: AnalysedDesign): string {
  const { datapaths } = regularity;
  if (datapaths.length === 0) return 'No slices';
  const widest = plural(
    datapaths.reduce((most, { sliceCount }) => Math.max(most, sliceCount), 0),
    'slice',
  );
  const stages = plural(
    sum(regularity.stages, ({ regular }) => Number(regular)),
    'stage',
  );
  return datapaths.length === 1
    ? `${widest}, ${stages}`
    : `${plural(datapaths.length, 'datapath')} of up to ${widest}, ${stages}`;
}

export function describeStanding({ regularity }: AnalysedDesign, cells: number[]): string[] {
  const places = Array.from(
    standingOf(regularity, cells),
    ([datapath, phrase]) => `In ${phrase} of datapath ${regularity.datapaths[datapath].name}`,
  );
  return places.length > 0 ? places.slice(0, 4) : ['Glue logic: in no slice'];
}

function describeType({ catalogue }: AnalysedDesign, type: CellType): string[] {
  const lines = type.description ? [type.description] : [];
  const size = catalogue.sizeOf(type);
  if (size) return [...lines, `${size.width} × ${size.height} µm${size.estimated ? ', estimated' : ''}`];
  return type.area ? [...lines, `${type.area} µm²`] : lines;
}

export function describeInstance(design: AnalysedDesign, { cells, scope }: Written): Description {
  const { netlist, regularity } = design;
  if (scope !== undefined) {
    const { path, module } = netlist.scopes[scope];
    return { title: `${path}: ${module}`, lines: [plural(cells.length, 'cell'), ...describeStanding(design, cells)] };
  }
  const [cell] = cells;
  const type = typeOf(netlist, cell);
  const stage = cells.length === 1 ? regularity.cellStages[cell] : -1;
  const peers = [...(regularity.stages[stage]?.cells ?? [])]
    .filter(([, peer]) => peer !== cell)
    .sort(([a], [b]) => Math.abs(a - regularity.cellSlices[cell]) - Math.abs(b - regularity.cellSlices[cell]) || a - b)
    .map(([, peer]) => netlist.cellNames[peer]);
  return {
    title: `${localName(netlist, cell)}: ${type.name}${cells.length > 1 ? `, ${plural(cells.length, 'cell')}` : ''}`,
    lines: [
      ...describeType(design, type),
      ...describeStanding(design, cells),
      ...(peers.length > 0 ? [`Peers: ${listed(peers)}`] : []),
    ],
  };
}

export function describeNets(design: AnalysedDesign, bits: DeclaredBit[]): string[] {
  const { netlist, regularity } = design;
  const nets = [...new Set(bits.map(({ net }) => net))];
  if (nets.length === 1 && !isSignal(nets[0])) return [`Tied to ${netlist.netName(nets[0])}`];
  const signals = nets.filter(isSignal);
  const classes = Array.from(
    groupBy(signals, (net) => NET_CLASSES[regularity.netClasses[net]]),
    ([name, { length }]) =>
      nets.length === 1 ? `A ${name} net: it ${CLASS_MEANINGS[name]}` : plural(length, `${name} net`),
  );
  const pins = signals.flatMap((net) => [...pinsOnNet(netlist, net)]);
  const cells = pins.map((pin) => netlist.pinCells[pin]).filter((cell) => regularity.cellStages[cell] >= 0);
  const slices = numbered(
    'slice',
    cells.map((cell) => regularity.cellSlices[cell]),
  );
  const named = (drives: boolean): string[] =>
    pins
      .filter((pin) => (pinOf(netlist, pin).direction === 'output') === drives)
      .map((pin) => `${netlist.cellNames[netlist.pinCells[pin]]}.${pinOf(netlist, pin).name}`);
  const [drivers, loads] = nets.length === 1 ? [named(true), named(false)] : [[], []];
  return [
    classes.join(', '),
    cells.length > 0 ? `In ${slices}` : '',
    drivers.length > 0 ? `Driven by ${listed(drivers)}` : '',
    loads.length > 0 ? `Feeds ${listed(loads)}` : '',
  ].filter(Boolean);
}

export function describeModule(design: AnalysedDesign, name: string): string[] {
  const { scopes, cellScopes, cellCount } = design.netlist;
  if (name === scopes[0].module) return [`The top module: ${plural(cellCount, 'cell')}`, describeSlices(design)];
  const within: boolean[] = [];
  for (const { module, parent } of scopes) within.push(module === name || within[parent]);
  const cells = [...cellScopes.keys()].filter((cell) => within[cellScopes[cell]]);
  const copies = sum(scopes, ({ module }) => Number(module === name));
  if (copies === 0) return [`Not used in ${scopes[0].module}`];
  return [`${plural(copies, 'instance')}, ${plural(cells.length, 'cell')} in all`, ...describeStanding(design, cells)];
}
