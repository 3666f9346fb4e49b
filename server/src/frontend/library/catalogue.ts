import { getOrMake, groupBy } from '../../base/collections';
import { splitIndex } from '../../base/indexed-name';
import type { SourceRange } from '../../base/source';
import type { CellLibrary, CellPort, CellType, LogicCell } from '../../db/cell-type';
import { type Process, processOf } from '../../db/process';
import { type Macro, signalPins, type Technology } from '../../db/technology';
import type { KitFile } from '../../formats/kit/schema';
import { builtInCells, builtInProcess, gateCell } from './built-in';
import { classify } from './classify';
import { drawFootprint } from './footprint';
import { withKit } from './kit-rules';

/** The cells of the user's LEF and Liberty files joined by name, with the built-in cells behind them. */
export class Catalogue implements CellLibrary {
  private readonly logic = new Map<string, LogicCell>();
  private readonly builtIn = new Map(builtInCells().map((cell) => [cell.name, cell]));
  private readonly types = new Map<string, CellType | null>();
  private readonly technology: Technology;
  private rows?: Process;

  constructor(
    private readonly lef: Technology | undefined,
    liberty: LogicCell[],
    private readonly kit?: KitFile,
    /** Hard macros on the built-in technology, where there is no other. */
    private readonly blocks: Macro[] = [],
  ) {
    this.technology = lef ?? (this.rows = builtInProcess()).technology;
    for (const macro of blocks) this.technology.macros.set(macro.name, macro);
    for (const cell of liberty) this.logic.set(cell.name, cell);
  }

  /** Throws a `Refusal` if the LEF files are not enough to lay out with. */
  process(): Process {
    return (this.rows ??= this.kit ? withKit(processOf(this.technology), this.kit, this) : processOf(this.technology));
  }

  names(): Iterable<string> {
    return new Set([...this.logic.keys(), ...this.technology.macros.keys()]);
  }

  /** What Liberty says of each cell, or the built-in cells where there is no library. */
  logicCells(): LogicCell[] {
    const given = [...this.logic.values()];
    const hasLibrary = given.some((cell) => !this.blocks.some(({ name }) => name === cell.name));
    return this.lef || hasLibrary ? given : [...builtInCells(), ...given];
  }

  /** They are of use only where there is no LEF. */
  builtInNames(): Iterable<string> {
    return this.lef ? [] : this.builtIn.keys();
  }

  /** Where the LEF and Liberty files define a cell, or one of its pins. */
  definitions(name: string, pin?: string): SourceRange[] {
    return [this.technology.macros.get(name), this.logic.get(name)].flatMap(
      (cell) => (pin === undefined ? cell : cell?.pins.find((one) => one.name.split('[')[0] === pin))?.range ?? [],
    );
  }

  /** In microns. With LEF files, only their cells have one. */
  sizeOf(type: CellType): { width: number; height: number; estimated: boolean } | undefined {
    if (this.lef && !type.macro) return undefined;
    const { macro, estimated } = this.footprint(type);
    const { unitsPerMicron } = this.technology;
    return { width: macro.width / unitsPerMicron, height: macro.height / unitsPerMicron, estimated };
  }

  /** In square microns: that of the footprint, or else Liberty's. */
  areaOf(type: CellType): number {
    const size = type.macro && this.sizeOf(type);
    return size ? size.width * size.height : (type.area ?? type.pins.length);
  }

  find(name: string): CellType | undefined {
    let type = this.types.get(name);
    if (type === undefined) {
      const macro = this.technology.macros.get(name);
      const cell = this.logic.get(name) ?? this.builtIn.get(name) ?? (macro && logicOf(macro));
      this.types.set(name, (type = cell ? joined(cell, macro && withBitsOf(cell, macro)) : null));
    }
    return type ?? undefined;
  }

  gate(kind: string, inputs: number): CellType {
    return getOrMake(this.types, `${kind} ${inputs}`, () => {
      const cell = gateCell(kind, inputs);
      this.builtIn.set(cell.name, cell);
      this.types.delete(cell.name);
      return this.find(cell.name)!;
    })!;
  }

  /** The type's footprint, drawn from its pins and its area if no LEF has one. */
  footprint(type: CellType): { macro: Macro; estimated: boolean } {
    if (type.macro) return { macro: type.macro, estimated: false };
    const process = this.process();
    const { site, technology } = process;
    const own = this.builtIn.get(type.name);
    const byArea =
      this.lef && type.area && Math.round((type.area * technology.unitsPerMicron ** 2) / site.height / site.width);
    const sites = own?.sites ?? (byArea || (type.sequential ? 4 : 1.5) * type.pins.length);
    const macro = drawFootprint(process, type.name.replace(/[^\w$]/g, '_'), type.pins, Math.max(1, Math.ceil(sites)));
    return { macro, estimated: !own || this.lef !== undefined };
  }
}

function logicOf(macro: Macro): LogicCell {
  const pins = signalPins(macro).map(({ name, direction, threeState }) => ({
    name,
    direction,
    threeState: threeState ? '?' : undefined,
  }));
  return { name: macro.name, pins, supplies: [], range: macro.range };
}

/** The macro with its pins named as Liberty's buses have them, where LEF spells a bit otherwise, as `D<0>` or `D_0`. */
function withBitsOf({ pins }: LogicCell, macro: Macro): Macro {
  const lacking = new Set(pins.map(({ name }) => name));
  for (const { name } of macro.pins) lacking.delete(name);
  const renamed = macro.pins.map((pin) => {
    const bit = lacking.size > 0 ? splitIndex(pin.name, true) : undefined;
    const name = bit && `${bit.stem}[${bit.index}]`;
    return name && lacking.has(name) ? { ...pin, name, spelling: pin.name } : pin;
  });
  return renamed.some(({ spelling }) => spelling) ? { ...macro, pins: renamed } : macro;
}

function joined(cell: LogicCell, macro: Macro | undefined): CellType {
  const supplies = new Set([
    ...cell.supplies,
    ...(macro?.pins.filter((pin) => pin.supply).map((pin) => pin.name) ?? []),
  ]);
  const known = new Set(cell.pins.map(({ name }) => name));
  const extra = macro ? logicOf(macro).pins.filter(({ name }) => !known.has(name)) : [];
  const signals = [...cell.pins, ...extra].filter(({ name }) => !supplies.has(name));
  const { roles, ...meaning } = classify({ ...cell, pins: signals });
  const pins = signals.map(({ name, direction, threeState }) => ({
    name,
    direction,
    threeState: threeState !== undefined,
    role: roles.get(name) ?? 0,
  }));
  const bit = (pin: number): number => Number(/\[(\d+)\]$/.exec(pins[pin].name)?.[1] ?? 0);
  const ports = [...groupBy(pins.keys(), (pin) => pins[pin].name.replace(/\[\d+\]$/, ''))].map(
    // Liberty lists a bus's bits from the rightmost; LEF lists them in any order.
    ([name, members]): CellPort => ({
      name,
      pins: cell.range === macro?.range ? members.sort((a, b) => bit(a) - bit(b)) : members,
    }),
  );
  return {
    name: cell.name,
    pins,
    ports: [...ports, ...[...supplies].map((name) => ({ name, pins: [] }))],
    ...meaning,
    sequential: cell.state !== undefined,
    inferred: false,
    area: cell.area,
    macro,
    range: macro?.range ?? cell.range,
  };
}
