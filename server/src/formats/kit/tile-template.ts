import { indices } from '../../base/collections';
import type { KitFile } from './schema';

const bus = (name: string): string[] => indices(8).map((k) => `${name}[${7 - k}]`);
/** A tile's ports, from left to right along its upper edge. */
const OUTPUTS = ['uio_oe', 'uio_out', 'uo_out'].flatMap(bus);
const INPUTS = [...['uio_in', 'ui_in'].flatMap(bus), 'rst_n', 'clk', 'ena'];

/** A tile's outline and pins as DEF, from the kit's own figures. Nothing, for a size that it does not know. */
export function tileTemplate({ tile }: KitFile, size: string, unitsPerMicron: number): string | undefined {
  if (!tile?.pins || !tile.sizes || !Object.hasOwn(tile.sizes, size)) return undefined;
  const units = (microns: number): number => Math.round(microns * unitsPerMicron);
  const [width, height] = tile.sizes[size].map(units);
  const { layer, first, pitch } = tile.pins;
  const [dx, dy] = [units(tile.pins.width / 2), units(tile.pins.height / 2)];
  const pins = [...OUTPUTS, ...INPUTS].map(
    (name, k) =>
      `- ${name} + NET ${name} + DIRECTION ${k < OUTPUTS.length ? 'OUTPUT' : 'INPUT'} + USE SIGNAL
       + LAYER ${layer} ( ${-dx} ${-dy} ) ( ${dx} ${dy} ) + PLACED ( ${units(first + k * pitch)} ${height - dy} ) N ;`,
  );
  return `VERSION 5.8 ;\nDESIGN tile ;\nUNITS DISTANCE MICRONS ${unitsPerMicron} ;\nDIEAREA ( 0 0 ) ( ${width} ${height} ) ;
PINS ${pins.length} ;\n${pins.join('\n')}\nEND PINS\nEND DESIGN\n`;
}
