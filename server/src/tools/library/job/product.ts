import { sum } from '../../../base/collections';
import { IDENTITY } from '../../../base/isometry';
import { plural } from '../../../base/wording';
import { writeGds } from '../../../formats/gds/write';
import { writeAbstract, writeLef } from '../../../formats/lef/write';
import { group } from '../../../formats/liberty/write-model';
import { emptyCell, type MaskCell } from '../../../formats/masks/masks';
import { masksScene } from '../../../view/masks-scene';
import type { Scene } from '../../../view/scene';
import { describe } from '../../cell/editor/annotations';
import { rowCellMasks, rowMasks } from '../../cell/row/masks';
import { maskWriters } from '../../job/mask-files';
import type { Product } from '../../job/tool';
import type { LibraryCell } from '../engine/cell';
import { macroOf } from './abstract';
import { libertyCell, libertyHead } from './liberty';
import { logicOf } from './logic';
import { subcircuit, verilogModel } from './netlists';
import type { RowProcess } from './process';

/** Lengths are in microns. */
export interface RowCellReport {
  subckt: string;
  sites: number;
  width: number;
  area: number;
  transistors: number;
  fingers: number;
  /** By output. */
  functions: Record<string, string>;
  /** Liberty's attributes of its flip-flop or latch. */
  state?: Record<string, string>;
  /** Of its slowest arc, in ns. */
  delay?: number;
  /** Each size that was drawn on the way. */
  sizes: { width: number; delay?: number }[];
}

/** In a picture, how many rows' heights a line of cells may be long. */
const LINE = 12;

export function rowCellReport(cell: LibraryCell): RowCellReport {
  const { circuit, style } = cell.spec;
  const { width, channels } = cell.layout.floor;
  const { area, pins, state } = logicOf(cell);
  const sizes = cell.sizes.map((size) => ({
    width: size.width / 1000,
    delay: size.delay && Number(size.delay.toFixed(4)),
  }));
  return {
    subckt: circuit.name,
    sites: width / style.site.width,
    width: width / 1000,
    area: area!,
    transistors: circuit.transistors.length,
    fingers: channels.length,
    functions: Object.fromEntries(pins.flatMap((pin) => (pin.function ? [[pin.name, pin.function]] : []))),
    state,
    delay: sizes.at(-1)?.delay,
    sizes,
  };
}

function summaryOf(cell: LibraryCell): string {
  const { subckt, transistors, sites, delay, functions, state, sizes } = rowCellReport(cell);
  const facts = [
    `${plural(transistors, 'transistor')} in ${plural(sites, 'site')}`,
    ...(state ? [state.kind === 'ff' ? `flip-flop on ${state.clocked_on}` : `latch on ${state.enable}`] : []),
    ...Object.entries(functions).flatMap(([pin, logic]) => (logic.startsWith('IQ') ? [] : `${pin} = ${logic}`)),
    ...(delay === undefined ? [] : [`${delay.toFixed(3)} ns`]),
    ...(sizes.length > 1 ? [`sized up from ${sizes[0].width} µm and ${sizes[0].delay!.toFixed(3)} ns`] : []),
  ];
  return `${subckt}: ${facts.join(', ')}`;
}

/** The views of some cells, as the library `name`. */
export function libraryProduct(name: string, cells: LibraryCell[], process: RowProcess): Product {
  const { style, devices, technology, gdsLayers, isInKit } = process;
  const drawn = cells.map(({ spec, layout }) => rowCellMasks(spec, layout));
  const macros = cells.map((cell) => macroOf(cell, technology));
  const texts = {
    '.lef': () => (isInKit ? writeAbstract(technology, ...macros) : writeLef(technology, macros)),
    '.lib': () =>
      `${group(`library (${name})`, [...libertyHead(cells[0].spec, devices.volts), ...cells.flatMap(libertyCell)]).join('\n')}\n`,
    '.v': () => cells.map(verilogModel).join('\n'),
    '.spice': () => [`* ${name}, as it is drawn`, ...cells.map(subcircuit)].join('\n'),
  };
  return {
    summary: cells.map(summaryOf),
    scenes: () => [sceneOf(name, cells, drawn, process)],
    writers: { ...maskWriters(() => rowMasks(style, drawn)), ...texts },
    views: () => ({
      [`${name}.gds`]: writeGds(rowMasks(style, drawn)),
      ...Object.fromEntries(Object.entries(texts).map(([ending, write]) => [name + ending, write()])),
      ...(!isInKit && { [`${name}.layers.json`]: `${JSON.stringify({ layout: { gdsLayers } })}\n` }),
    }),
  };
}

/** The cells in lines, a little apart. A click on a gate leads to its card. */
function sceneOf(name: string, cells: LibraryCell[], drawn: MaskCell[], { style }: RowProcess): Scene {
  const { height } = style.site;
  let [x, y] = [0, 0];
  const calls = cells.map(({ spec, layout }) => {
    if (x > LINE * height) [x, y] = [0, y - 1.5 * height];
    const call = { ...IDENTITY, cell: spec.circuit.name, x, y, source: spec.circuit.range };
    x += layout.floor.width + height / 2;
    return call;
  });
  const scene = masksScene(
    rowMasks(style, cells.length > 1 ? [...drawn, { ...emptyCell(` ${name}`), calls }] : drawn),
    name,
  );
  const gates = cells.flatMap(({ spec, layout }, k) =>
    layout.floor.channels.map(({ finger: { transistor }, box: { x0, y0, x1, y1 } }) => ({
      kind: 'region' as const,
      name: transistor.name,
      label: '',
      box: { x0: x0 + calls[k].x, y0: y0 + calls[k].y, x1: x1 + calls[k].x, y1: y1 + calls[k].y },
      source: transistor.range,
      facts: describe(spec.circuit, transistor),
    })),
  );
  const reports = cells.map(rowCellReport);
  return {
    ...scene,
    objects: [...scene.objects, ...gates],
    figures: [
      { name: 'Sites', value: sum(reports, ({ sites }) => sites), unit: '' },
      { name: 'Area', value: sum(reports, ({ area }) => area), unit: 'µm²' },
      { name: 'Transistors', value: sum(reports, ({ transistors }) => transistors), unit: '' },
    ],
  };
}
