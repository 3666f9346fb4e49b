import { Refusal } from '../../base/diagnostics/diagnostic';
import type { CellLibrary } from '../../db/cell-type';
import type { KitCell, KitRules } from '../../db/kit';
import type { Process } from '../../db/process';
import { snap, type Supply } from '../../db/technology';
import type { KitFile } from '../../formats/kit/schema';

/** The process with what a kit's file says of it. Throws a `Refusal` where that names what the libraries lack. */
export function withKit(process: Process, file: KitFile, library: Pick<CellLibrary, 'find'>): Process {
  const { technology, metals, site } = process;
  const invalid = (what: string): Refusal => new Refusal('kit/invalid', `The kit ${file.name} ${what}.`);
  const length = (microns: number): number => Math.round(microns * technology.unitsPerMicron);
  const metal = (name: string): number => {
    const layer = metals.find((index) => technology.layers[index].name === name);
    if (layer === undefined) throw invalid(`names the metal ${name}, which its LEF files lack`);
    return layer;
  };
  const cell = (name: string): KitCell => {
    const type = library.find(name);
    if (!type?.macro) throw invalid(`names the cell ${name}, which its LEF files lack`);
    return { type, macro: type.macro };
  };
  const tie = ({ cell: name, pin }: KitFile['ties'][Supply]): KitRules['ties'][Supply] => {
    if (cell(name).type.pins.some((one) => one.name === pin && one.direction === 'output'))
      return { ...cell(name), pin };
    throw invalid(`takes a constant from ${pin}, which is no output of ${name}`);
  };
  const buffer = cell(file.buffer);
  if (
    buffer.type.pins
      .map(({ direction }) => direction)
      .sort()
      .join() !== 'input,output'
  )
    throw invalid(`takes ${file.buffer} for a buffer, which it is not`);
  const fillers = [...(file.decaps ?? []), ...file.fill]
    .map((name) => cell(name).macro)
    .sort((a, b) => b.width - a.width);
  if (fillers.at(-1)?.width !== site.width) throw invalid('has no fill cell that is one site wide');
  const { straps, tap, diode, volts, name } = file;
  return {
    ...process,
    fillers,
    tap: tap && cell(tap.cell).macro,
    kit: {
      name,
      volts,
      tapDistance: tap && length(tap.distance),
      ties: { power: tie(file.ties.power), ground: tie(file.ties.ground) },
      buffer,
      diode: diode === undefined ? undefined : cell(diode),
      antennaShare: file.antennaShare,
      antennasThroughStacks: file.antennasThroughStacks,
      straps: {
        layer: metal(straps.layer),
        width: 2 * snap(technology, length(straps.width) / 2),
        pitch: length(straps.pitch),
      },
      metalCount: metals.indexOf(metal(file.topSignalLayer)) + 1,
      portLayer: metal(file.lowestPortLayer),
    },
  };
}
