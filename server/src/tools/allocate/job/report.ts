import { groupBy } from '../../../base/collections';
import { UNIT_KINDS } from '../../../formats/settings/unit-kinds';
import type { Hover } from '../../job/annotations';
import { ACTIONS } from '../engine/behaviour';
import type { Datapath, Stay } from '../engine/datapath';
import type { Price } from '../engine/prices';
import { handshakeOf, moduleName } from '../verilog/frame';
import type { Plan } from './plan';
import { formula, operationFacts, stayText } from './wording';

/** The fields that are known even when there are too few steps. */
export function planReport({ behaviour, options, critical }: Plan): object {
  return {
    top: behaviour.name,
    width: behaviour.width,
    steps: options.steps,
    criticalSteps: critical.steps,
    criticalPath: critical.path.map(({ operation }) => behaviour.operations[operation].name),
  };
}

export function datapathReport(datapath: Datapath, price: Price): object {
  const { behaviour, places, stays, figures, options } = datapath;
  const registers = (all: Stay[]): string[] => all.map(({ place }) => places[place].name);
  return {
    ...figures,
    cellArea: Math.round(price.area),
    periodNs: Number(price.delay.toFixed(2)),
    kinds: Object.fromEntries(UNIT_KINDS.flatMap((kind) => (figures.units[kind] ? [[kind, options.units[kind]]] : []))),
    weights: options.weights,
    module: moduleName(datapath),
    handshake: handshakeOf(datapath),
    floorplan: places.map(({ name }) => name),
    operations: behaviour.operations.map(({ name, action, source, result }, operation) => {
      const { first, done, place } = datapath.operations[operation];
      const { line, column } = source;
      return {
        name,
        operator: ACTIONS[action].symbol,
        line,
        column,
        step: first,
        lastStep: done,
        unit: places[place].name,
        registers: registers(result === undefined ? [] : stays[result]),
      };
    }),
    lifetimes: stays.flatMap((all, value) =>
      all.map(({ place, first, last }) => ({
        name: behaviour.values[value].name,
        register: places[place].name,
        step: first,
        lastStep: last,
      })),
    ),
  };
}

/** Operations that share a place in the source, as a register's enable and reset do, share a hover. */
export function hoversOf(datapath: Datapath): Hover[] {
  const { behaviour, stays } = datapath;
  const all: Hover[] = [
    ...behaviour.states.map(({ value }) => ({
      range: behaviour.values[value].source,
      title: `State ${behaviour.values[value].name}`,
      lines: stays[value].map((stay) => `Register: ${stayText(datapath, stay)}`),
    })),
    ...behaviour.operations.map((operation, index) => ({
      range: operation.source,
      title: formula(behaviour, operation),
      lines: operationFacts(datapath, index).map((fact) => fact.join(': ')),
    })),
  ];
  return [...groupBy(all, ({ range }) => JSON.stringify(range)).values()].map(([first, ...rest]) => ({
    ...first,
    lines: [...first.lines, ...rest.flatMap(({ title, lines }) => [title, ...lines])],
  }));
}
