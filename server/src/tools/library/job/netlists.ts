import { identifier } from '../../../frontend/verilog/identifier';
import type { Supply } from '../../../db/technology';
import { SUPPLY_OF } from '../../../formats/spice/circuit';
import { STORED } from '../engine/behaviour';
import type { LibraryCell } from '../engine/cell';
import { logicOf, supplyPinsOf } from './logic';

/** A model with no delays. It has supply pins if `USE_POWER_PINS` is defined, as the open kits' models do. */
export function verilogModel(cell: LibraryCell): string {
  const { name, pins, supplies, state } = logicOf(cell);
  const { storage } = cell.characteristics ?? {};
  const spelt = (formula: string): string =>
    formula.replace(/[\w$]+/g, (word) => (/^[01]$/.test(word) ? `1'b${word}` : identifier(word)));
  const body = pins.flatMap(({ name: pin, function: logic, threeState }) =>
    logic ? `assign ${identifier(pin)} = ${threeState ? `(${spelt(threeState)}) ? 1'bz : ` : ''}${spelt(logic)};` : [],
  );
  if (state && storage) {
    const [bit, inverse] = STORED;
    const inputs = pins.filter(({ direction }) => direction === 'input').map((pin) => identifier(pin.name));
    const forces = storage.forces
      .map(({ value }) => `if (${spelt(value ? state.preset : state.clear)}) ${bit} <= 1'b${value}; else `)
      .join('');
    const edges = [storage.clock, ...storage.forces].map(
      ({ pin, level }) => `${level ? 'pos' : 'neg'}edge ${inputs[pin]}`,
    );
    const both =
      state.clear_preset_var2 &&
      `${spelt(`${state.clear} & ${state.preset}`)} ? 1'b${Number(state.clear_preset_var2 === 'H')} : `;
    body.unshift(
      `reg ${bit};`,
      `wire ${inverse} = ${both ?? ''}!${bit};`,
      storage.kind === 'ff'
        ? `always @(${edges.join(' or ')}) ${forces}${bit} <= ${spelt(state.next_state)};`
        : `always @* ${forces}if (${spelt(state.enable)}) ${bit} <= ${spelt(state.data_in)};`,
    );
  }
  const ports = pins.map((pin) => `${pin.direction} ${identifier(pin.name)}`).join(', ');
  return [
    `module ${identifier(name)}(${ports}`,
    '`ifdef USE_POWER_PINS',
    `  ${ports && ', '}${supplies.map((supply) => `inout ${identifier(supply)}`).join(', ')}`,
    '`endif',
    ');',
    ...body.map((line) => `  ${line}`),
    'endmodule\n',
  ].join('\n');
}

/** The fingers as they are drawn. The ports keep the netlist's order, and the supplies that it lacks come last. */
export function subcircuit({ spec, layout }: LibraryCell): string {
  const { style, circuit, supplies, pins } = spec;
  const own = supplyPinsOf(spec).map(({ name }) => name);
  const given = circuit.ports.flatMap(({ net }) =>
    pins.includes(net) || own.includes(circuit.nets[net]) ? circuit.nets[net] : [],
  );
  const bulkOn = (supply: Supply): string => style.wellPins?.[supply].name ?? circuit.nets[supplies[supply]];
  // A kit that has wells' pins wraps its transistors in subcircuits, and counts in microns.
  const [letter, unit] = style.wellPins ? ['X', ''] : ['M', 'u'];
  const cards = layout.floor.channels.map(({ finger: { transistor, width, length } }, k) => {
    const { drain, gate, source, polarity, model } = transistor;
    const nodes = [...[drain, gate, source].map((net) => circuit.nets[net]), bulkOn(SUPPLY_OF[polarity])];
    return `${letter}${k} ${nodes.join(' ')} ${style.modelOf(polarity, model)} w=${width / 1000}${unit} l=${length / 1000}${unit}`;
  });
  return [`.subckt ${[circuit.name, ...new Set([...given, ...own])].join(' ')}`, ...cards, '.ends\n'].join('\n');
}
