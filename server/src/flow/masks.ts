import { attempt, Refusal } from '../base/diagnostics/diagnostic';
import { centre, moved, shape } from '../base/geometry';
import { wholeFile } from '../base/source';
import { listed } from '../base/wording';
import { inCell, type Layout, shapesOf } from '../db/layout';
import { readGdsLibrary } from '../formats/gds/library';
import { writeGds } from '../formats/gds/write';
import type { MaskCell, Masks } from '../formats/masks/masks';
import { topRange } from '../frontend/netlist';
import type { Host } from '../tools/job/host';
import type { Analysis } from './analyse';

/** The layout as mask geometry, with each cell's pins and obstructions standing for the cell. */
export function masksOf(
  { netlist, process, cells, ports, supplies, wiring }: Layout,
  numbers: Record<string, [number, number]> = {},
): Masks {
  const { layers, unitsPerMicron } = process.technology;
  const abstracts = [...new Set(cells.map(({ macro }) => macro))].map(
    ({ name, pins, obstructions, origin = { x: 0, y: 0 } }): MaskCell => {
      const shapes = [...pins.flatMap((pin) => pin.shapes), ...obstructions].map((s) => moved(s, -origin.x, -origin.y));
      return { name, shapes, labels: [], calls: [] };
    },
  );
  const top: MaskCell = {
    name: netlist.name,
    shapes: [
      ...ports.map((port) => port.shape),
      ...[supplies.power, supplies.ground].flatMap((supply) => shapesOf(supply, true)),
      ...[...(wiring?.values() ?? [])].flatMap((net) => shapesOf(net)),
    ],
    labels: ports.map(({ name, shape: pin }) => ({
      text: name,
      layer: pin.layer,
      x: Math.round(centre(pin).x),
      y: Math.round(centre(pin).y),
    })),
    calls: cells.map((cell) => {
      const { x = 0, y = 0 } = cell.macro.origin ?? {};
      const { x0, y0 } = inCell(shape(0, x, y, x, y), cell);
      return { cell: cell.macro.name, orientation: cell.orientation, x: x0, y: y0 };
    }),
  };
  return {
    unitsPerMicron,
    layers: layers.map(({ name }, k) => ({ name, numbers: Object.hasOwn(numbers, name) ? numbers[name] : [k + 1, 0] })),
    cells: [...abstracts, top],
  };
}

/** GDSII with the libraries' own masks merged in, and a warning wherever the result is less than real. */
export function gdsOf(layout: Layout, { project, diagnostics }: Analysis, host: Host): Uint8Array {
  const { gds = [], layout: { gdsLayers = {} } = {} } = project.settings;
  const libraries = gds.flatMap(
    (path) => attempt(diagnostics, wholeFile(path), () => readGdsLibrary(host.bytes(path))) ?? [],
  );
  if (libraries.length < gds.length)
    throw new Refusal('file/unwritable', 'No GDSII is written while a library of masks cannot be read.');
  const masks = masksOf(layout, gdsLayers);
  const top = masks.cells[masks.cells.length - 1];
  const abstract = masks.cells
    .filter((cell) => cell !== top && !libraries.some(({ structures }) => structures.has(cell.name)))
    .map(({ name }) => name);
  const unmapped = [...new Set(top.shapes.map(({ layer }) => masks.layers[layer].name))].filter(
    (name) => !Object.hasOwn(gdsLayers, name),
  );
  const warn = (message: string): void => diagnostics.add('layout/masks', topRange(layout.netlist), message);
  if (libraries.length > 0 && abstract.length > 0)
    warn(`No GDSII library holds ${listed(abstract)}; their pins and obstructions stand for them.`);
  if (libraries.length > 0 && unmapped.length > 0)
    warn(`layout.gdsLayers gives no numbers for ${listed(unmapped)}, so the wires may not be on the library's layers.`);
  return writeGds(masks, libraries);
}
