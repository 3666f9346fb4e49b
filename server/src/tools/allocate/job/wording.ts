import { grouped, plural } from '../../../base/wording';
import type { UnitKind } from '../../../formats/settings/unit-kinds';
import { ACTIONS, type Behaviour, type Operand, type Operation, STRAIGHT } from '../engine/behaviour';
import type { Datapath, Feed, Figures, Stay } from '../engine/datapath';
import type { AllocateOptions } from '../engine/options';
import type { Price } from '../engine/prices';

export function stepsText(first: number, last: number): string {
  return first === last ? `step ${first}` : `steps ${first} to ${last}`;
}

/** Such as `a5 = a4 + a2`. */
export function formula({ values }: Behaviour, { name, action, operands }: Operation): string {
  const [a, b, c] = operands.map(({ parts, constant }: Operand) => {
    const names = parts.map(({ value, wiring }) => `${values[value].name}${wiring === STRAIGHT ? '' : '[…]'}`);
    return names.length > 1 ? `{${names.join(', ')}}` : (names.at(0) ?? String(constant));
  });
  const { symbol, unit } = ACTIONS[action];
  if (action === 'store') return `${name}: memory[${a}] = ${b}`;
  return `${name} = ${unit === 'memory' ? `memory[${a}]` : c ? `${c} ? ${a} : ${b}` : b ? `${a} ${symbol} ${b}` : symbol + a}`;
}

export function stayText({ places, options: { steps } }: Datapath, { place, first, last }: Stay): string {
  const when =
    last <= steps ? stepsText(first, last) : `${first <= steps ? `from step ${first} ` : ''}until the next start`;
  return `${places[place].name}, ${when}`;
}

export function feedText({ places, behaviour }: Datapath, { from, wiring }: Feed): string {
  return ('place' in from ? places[from.place] : behaviour.ports[from.port]).name + (wiring === STRAIGHT ? '' : '[…]');
}

/** Its step, its unit and the registers of its result. */
export function operationFacts(datapath: Datapath, operation: number): [string, string][] {
  const { first, done, place } = datapath.operations[operation];
  const { result } = datapath.behaviour.operations[operation];
  return [
    ['Step', `${first === done ? first : `${first} to ${done}`} of ${datapath.options.steps}`],
    ['Unit', datapath.places[place].name],
    ...(result === undefined ? [] : datapath.stays[result]).map((stay): [string, string] => [
      'Register',
      stayText(datapath, stay),
    ]),
  ];
}

export function unitNoun(kind: string): string {
  return kind === 'logic' ? 'logic unit' : kind === 'memory' ? 'memory port' : kind;
}

const MOST_PLACES = 40;

export function unitsText(figures: Figures, units: AllocateOptions['units']): string[] {
  return Object.entries(figures.units).map(([kind, count]) =>
    plural(count, `${units[kind as UnitKind].pipelined ? 'pipelined ' : ''}${unitNoun(kind)}`),
  );
}

export function summaryOf({ behaviour, options, figures, places }: Datapath, price: Price): string[] {
  const floorplan = places.map(({ name }) => name);
  return [
    `${behaviour.name}: ${plural(behaviour.operations.length, 'operation')} in ${plural(options.steps, 'step')}, on ${plural(behaviour.width, 'slice')}`,
    [
      ...unitsText(figures, options.units),
      plural(figures.registers, 'register'),
      plural(figures.muxInputs, 'multiplexer input'),
      plural(figures.wires, 'wire'),
    ].join(', '),
    `${plural(figures.tracks, 'track')}, longest wire ${figures.longestWire}: ${floorplan.slice(0, MOST_PLACES).join(' ')}${floorplan.length > MOST_PLACES ? ' …' : ''}`,
    `about ${grouped(Math.round(price.area))} µm² of cells, at a clock period of ${price.delay.toFixed(1)} ns`,
  ];
}
