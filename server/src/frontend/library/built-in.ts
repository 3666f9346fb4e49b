import { indices } from '../../base/collections';
import { shape } from '../../base/geometry';
import type { LogicCell } from '../../db/cell-type';
import { type Process, processOf } from '../../db/process';
import { type Layer, simpleVia, type Technology, type Via } from '../../db/technology';
import { drawFootprint } from './footprint';

/** Scalable CMOS rules, at 0.1 micron a lambda. */
const LAMBDA = 100;
const METALS = 5;
const SITE = { name: 'sw_site', width: 8 * LAMBDA, height: 80 * LAMBDA };
const RAILS = {
  power: { pin: 'vdd', layer: 0, width: 6 * LAMBDA },
  ground: { pin: 'gnd', layer: 0, width: 6 * LAMBDA },
};

export interface BuiltInCell extends LogicCell {
  /** One site for each pair of transistors, and one to close the diffusion. */
  sites: number;
  /** As a multiple of the least. */
  strength?: number;
}

function cell(
  name: string,
  sites: number,
  inputs: string[],
  outputs: Record<string, string>,
  more: Partial<LogicCell> = {},
): BuiltInCell {
  const pins: LogicCell['pins'] = [
    ...Object.entries(outputs).map(([pin, expression]) => ({
      name: pin,
      direction: 'output' as const,
      function: expression,
    })),
    ...inputs.map((pin) => ({ name: pin, direction: 'input' as const })),
  ];
  return { name: `sw_${name}`, sites, pins, supplies: ['vdd', 'gnd'], ...more };
}

/** The cell for a gate primitive with any number of inputs. */
export function gateCell(kind: string, count: number): BuiltInCell {
  if (kind === 'mux') return cell('mux2', 7, ['A', 'B', 'S'], { Y: '(A & !S) | (B & S)' });
  if (kind.includes('if')) {
    const gate = cell(kind, kind.startsWith('buf') ? 6 : 4, ['A', 'EN'], { Y: kind.startsWith('buf') ? 'A' : '!A' });
    gate.pins[0].threeState = kind.endsWith('1') ? '!EN' : 'EN';
    return gate;
  }
  const inverts = /^(nand|nor|xnor|not)$/.test(kind);
  if (count === 1) return inverts ? cell('inv', 2, ['A'], { Y: '!A' }) : cell('buf', 3, ['A'], { Y: 'A' });
  const inputs = indices(count).map((k) => (count <= 8 ? 'ABCDEFGH'[k] : `A${k}`));
  const operator = kind.startsWith('x') ? '^' : kind.endsWith('and') ? '&' : '|';
  const sites = operator === '^' ? 6 * (count - 1) : count + (inverts ? 1 : 2);
  const expression = inputs.join(` ${operator} `);
  return cell(`${kind}${count}`, sites, inputs, { Y: inverts ? `!(${expression})` : expression });
}

/** Stronger buffers and inverters, for closing timing. Each doubling adds fingers to the last stage. */
function stronger(kind: string): BuiltInCell[] {
  const plain = gateCell(kind, 1);
  return [2, 4, 8].map((strength) => ({
    ...plain,
    name: `${plain.name}_x${strength}`,
    sites: plain.sites + strength - 1,
    strength,
  }));
}

export function builtInCells(): BuiltInCell[] {
  const clocked = { kind: 'ff', clocked_on: 'CLK', next_state: 'D' };
  return [
    ...['not', 'buf', 'mux', 'bufif0', 'bufif1', 'notif0', 'notif1'].map((kind) => gateCell(kind, 1)),
    ...['nand', 'nor', 'and', 'or', 'xor', 'xnor'].flatMap((kind) => [2, 3, 4].map((count) => gateCell(kind, count))),
    cell('aoi21', 4, ['A', 'B', 'C'], { Y: '!((A & B) | C)' }),
    cell('oai21', 4, ['A', 'B', 'C'], { Y: '!((A | B) & C)' }),
    cell('aoi22', 5, ['A', 'B', 'C', 'D'], { Y: '!((A & B) | (C & D))' }),
    cell('oai22', 5, ['A', 'B', 'C', 'D'], { Y: '!((A | B) & (C | D))' }),
    cell('ha', 8, ['A', 'B'], { S: 'A ^ B', CO: 'A & B' }),
    cell('fa', 15, ['A', 'B', 'CI'], { S: 'A ^ B ^ CI', CO: '(A & B) | (CI & (A | B))' }),
    cell('latch', 7, ['D', 'G'], { Q: 'IQ' }, { state: { kind: 'latch', enable: 'G', data_in: 'D' } }),
    cell('dff', 12, ['D', 'CLK'], { Q: 'IQ' }, { state: clocked }),
    cell('dffr', 15, ['D', 'CLK', 'RN'], { Q: 'IQ' }, { state: { ...clocked, clear: '!RN' } }),
    ...['not', 'buf'].flatMap(stronger),
  ];
}

/** The technology that needs no set-up: five metals, and a footprint for each built-in cell. */
export function builtInProcess(): Process {
  const square = (layer: number, half: number): Via['top'] => shape(layer, -half, -half, half, half);
  const layers = indices(2 * METALS - 1).map((index): Layer => {
    const rules = { horizontal: index % 4 === 0, pitch: 8 * LAMBDA, spacing: 3 * LAMBDA, area: 0 };
    return index % 2
      ? { ...rules, name: `via${(index + 1) / 2}`, kind: 'cut', width: 2 * LAMBDA }
      : { ...rules, name: `metal${index / 2 + 1}`, kind: 'routing', width: 3 * LAMBDA };
  });
  const vias = indices(METALS - 1).map((k) =>
    simpleVia(
      `sw_via${k + 1}${k + 2}`,
      square(2 * k, 2 * LAMBDA),
      [square(2 * k + 1, LAMBDA)],
      square(2 * k + 2, 2 * LAMBDA),
    ),
  );
  const technology: Technology = {
    unitsPerMicron: 1000,
    grid: LAMBDA / 2,
    layers,
    vias,
    sites: [SITE],
    macros: new Map(),
  };
  const rows = {
    technology,
    metals: indices(METALS).map((k) => 2 * k),
    site: SITE,
    rails: RAILS,
    bottomSupply: 'ground' as const,
  };
  for (const { name, pins, sites } of [...builtInCells(), cell('fill', 1, [], {})]) {
    const outline = pins.map(({ name: pin, direction, threeState }) => ({
      name: pin,
      direction,
      threeState: threeState !== undefined,
    }));
    technology.macros.set(name, drawFootprint(rows, name, outline, sites));
  }
  return processOf(technology);
}
