import { getOrMake } from '../base/collections';
import { mix } from '../base/random';
import { isSignal } from '../frontend/netlist';
import { type DraftStage, type Labels, NO_SOURCE } from './labels';

/**
 * What most slices of a stage connect to a pin of this role: `data` from a source so many slices away, one `control`
 * for all (known by its root), or an `output` to a bus.
 */
export interface Expectation {
  kind: 'data' | 'control' | 'output';
  role: number;
  source: number;
  offset: number;
}

export type Template = Expectation[];

/** Where a cell departs from a template. */
export interface Departure {
  unmet: Expectation[];
  /** The input pins that meet no expectation. */
  strayPins: number[];
}

/** Enough slices to see a majority in. */
const SAMPLE = 13;

export function meets(labels: Labels, pin: number, slice: number, { kind, source, offset }: Expectation): boolean {
  const net = labels.graph.netlist.pinNets[pin];
  if (net < 0 || Boolean(labels.graph.drives[pin]) !== (kind === 'output')) return false;
  if (kind === 'control') return labels.graph.roots[net] === source;
  return kind === 'data'
    ? labels.netSources[net] === source && labels.netIndexes[net] === slice + offset
    : labels.netSinks[net] === source && labels.sinkIndexes[net] === slice + offset;
}

const remembered = new WeakMap<DraftStage, { changes: number; template: Template }>();

export function templateOf(labels: Labels, stage: number): Template {
  const known = remembered.get(labels.stages[stage]);
  if (known?.changes === labels.changes) return known.template;
  const template = voteOnTemplate(labels, stage);
  remembered.set(labels.stages[stage], { changes: labels.changes, template });
  return template;
}

function voteOnTemplate(labels: Labels, stage: number): Template {
  const { graph, netSources, netIndexes, netSinks, sinkIndexes, cellSlices } = labels;
  const { firstPins, pinNets } = graph.netlist;
  const { cells, family } = labels.stages[stage];
  const all = [...cells.values()].filter((cell) => graph.families[cell] === family);
  const sample =
    all.length <= SAMPLE ? all : Array.from({ length: SAMPLE }, (_, k) => all[Math.floor((k * all.length) / SAMPLE)]);
  const template: Template = [];

  const addMajorities = (describe: (pin: number, net: number, slice: number) => Expectation | undefined): void => {
    const votes = new Map<number, { expectation: Expectation; count: number }>();
    for (const cell of sample) {
      for (let pin = firstPins[cell]; pin < firstPins[cell + 1]; pin++) {
        const expectation = pinNets[pin] < 0 ? undefined : describe(pin, pinNets[pin], cellSlices[cell]);
        if (!expectation) continue;
        const key = mix(mix(expectation.role, expectation.source), expectation.offset) >> 2;
        getOrMake(votes, key, () => ({ expectation, count: 0 })).count++;
      }
    }
    for (const { expectation, count } of votes.values()) {
      // Two pins of one role may be tied together, and then count twice.
      for (let left = count; left * 2 > sample.length && count > 1; left -= sample.length) template.push(expectation);
    }
  };
  addMajorities((pin, net, slice) => {
    const outward = graph.drives[pin];
    const source = outward ? netSinks[net] : netSources[net];
    if (source === NO_SOURCE || !isSignal(net)) return undefined;
    return {
      kind: outward ? 'output' : 'data',
      role: graph.roles[pin],
      source,
      offset: (outward ? sinkIndexes : netIndexes)[net] - slice,
    };
  });
  const data = template.slice();
  addMajorities((pin, net, slice) => {
    if (graph.drives[pin] || data.some((expectation) => meets(labels, pin, slice, expectation))) return undefined;
    return { kind: 'control', role: graph.roles[pin], source: graph.roots[net], offset: 0 };
  });
  return template;
}

/** Compares a cell with what its stage expects in `slice`. Roles mean nothing on a cell of another family. */
export function departure(labels: Labels, cell: number, stage: number, slice: number, template: Template): Departure {
  const { graph } = labels;
  const { firstPins } = graph.netlist;
  const sameFamily = graph.families[cell] === labels.stages[stage].family;
  const unmet = template.slice();
  const strayPins: number[] = [];
  for (let pin = firstPins[cell]; pin < firstPins[cell + 1]; pin++) {
    let met = unmet.length - 1;
    while (
      met >= 0 &&
      !((!sameFamily || unmet[met].role === graph.roles[pin]) && meets(labels, pin, slice, unmet[met]))
    )
      met--;
    if (met >= 0) unmet.splice(met, 1);
    else if (!graph.drives[pin]) strayPins.push(pin);
  }
  return { unmet, strayPins };
}

/** The cells of a stage, by slice, that are of another family or leave an expectation unmet. */
export function oddCells(labels: Labels, stage: number, template: Template): Map<number, number> {
  const { netlist, roles, families } = labels.graph;
  const { cells, family } = labels.stages[stage];
  const odd = new Map<number, number>();
  cells.forEach((cell, slice) => {
    let used = 0;
    let conforms = families[cell] === family;
    for (let k = 0; conforms && k < template.length; k++) {
      const first = netlist.firstPins[cell];
      const count = netlist.firstPins[cell + 1] - first;
      let own = 0;
      while (
        own < count &&
        ((own < 31 && used & (1 << own)) ||
          roles[first + own] !== template[k].role ||
          !meets(labels, first + own, slice, template[k]))
      )
        own++;
      if (own < 31) used |= 1 << own;
      conforms = own < count;
    }
    if (!conforms) odd.set(slice, cell);
  });
  return odd;
}

/** Whether the template accounts for every input of the stage's cells. */
export function isComplete(labels: Labels, stage: number, template: Template): boolean {
  const { netlist, drives } = labels.graph;
  const cell = labels.model(stage);
  let inputs = 0;
  for (let pin = netlist.firstPins[cell]; pin < netlist.firstPins[cell + 1]; pin++)
    inputs += Number(!drives[pin] && netlist.pinNets[pin] >= 0);
  return template.filter(({ kind }) => kind !== 'output').length >= inputs;
}
