import { indices } from '../../base/collections';
import type { LogicCell } from '../../db/cell-type';
import { type Process, processOf } from '../../db/process';
import { BUILT_IN } from './built-in-views';

export interface BuiltInCell extends LogicCell {
  sites: number;
}

/** It has no area, since that is its footprint's in whichever technology it is used. */
function cellOf({ logic, macro }: (typeof BUILT_IN.cells)[0]): BuiltInCell {
  return { ...logic, area: undefined, sites: macro.width / BUILT_IN.technology.sites[0].width };
}

export function builtInCells(): BuiltInCell[] {
  return BUILT_IN.cells.filter(({ logic }) => logic.pins.length > 0).map(cellOf);
}

/** The cell for a gate primitive, or for `mux`. One that is wider than any drawn cell is only an outline. */
export function gateCell(kind: string, count: number): BuiltInCell {
  const inverts = /^(nand|nor|xnor|not)$/.test(kind);
  const plain = count === 1 ? (inverts ? 'inv' : 'buf') : `${kind}${count}`;
  const name = `sw_${kind === 'mux' ? 'mux2' : kind.includes('if') ? kind : plain}`;
  const drawn = BUILT_IN.cells.find(({ logic }) => logic.name === name);
  if (drawn) return cellOf(drawn);
  const inputs = indices(count).map((k) => (count <= 8 ? 'ABCDEFGH'[k] : `A${k}`));
  const operator = kind.startsWith('x') ? '^' : kind.endsWith('and') ? '&' : '|';
  const expression = inputs.join(` ${operator} `);
  return {
    name,
    // One site for each pair of transistors, and one to close the diffusion.
    sites: operator === '^' ? 6 * (count - 1) : count + (inverts ? 1 : 2),
    pins: [
      { name: 'Y', direction: 'output', function: inverts ? `!(${expression})` : expression },
      ...inputs.map((pin) => ({ name: pin, direction: 'input' as const })),
    ],
    supplies: ['vdd', 'gnd'],
  };
}

/** The technology that needs no set-up: five metals of scalable CMOS, and the built-in cells. */
export function builtInProcess(): Process {
  return processOf({ ...BUILT_IN.technology, macros: new Map(BUILT_IN.cells.map(({ macro }) => [macro.name, macro])) });
}
