import { append, chunks, groupBy } from '../../../base/collections';
import { CONTROL, type Flop, GROUND, type HardBlock, type Netlist, type Site, SUPPLY } from '../netlist';
import type { Target } from '../targets/target';
import { logicOf } from '../truth';
import { NARROW } from '../words';
import { type Controls, controlSets } from './controls';

const TALLEST_BLOCK = 128;

/** A LUT with its carry logic and its flip-flop; any of them may be idle. */
export interface Cell extends Controls {
  site: Site;
  lut?: number;
  carry?: number;
  flop?: Flop;
  /** It is no logic cell, but stands for this. */
  hard?: HardBlock;
  /** How many of its tile's inputs the LUT takes. */
  inputs: number;
  /** Its tile, and its place there. */
  x: number;
  y: number;
  z: number;
}

/** Tiles that stand in one column, from the bottom up, and move together. */
export interface Block {
  module: number;
  tiles: Cell[][];
  /** The tile, counted from the bottom of the datapath, that holds its lowest slice. */
  base: number;
}

export interface Packing {
  cells: Cell[];
  blocks: Block[];
  /** Control logic, and the bits that are too few to make a column. */
  loose: Cell[];
  /** One for each RAM block and multiplier block. They are not among `cells`. */
  hard: Cell[];
  /** The cell that drives each net. */
  cellOf: (Cell | undefined)[];
}

export function fitsOneTile(cells: Cell[], { cellsPerTile, device }: Target): boolean {
  let [controlSet, inputs] = [0, 0];
  for (const cell of cells) {
    inputs += cell.inputs;
    if (cell.controlSet === 0 || cell.controlSet === controlSet) continue;
    if (controlSet) return false;
    controlSet = cell.controlSet;
    inputs += cell.controlInputs;
  }
  return cells.length <= cellsPerTile && inputs <= (device?.tileInputs ?? Infinity);
}

/** Puts each flip-flop with the LUT that feeds it, and stacks the cells of each module by their bit slices. */
export function pack(netlist: Netlist, target: Target, compound: boolean): Packing {
  const packer = new Packer(netlist, target, compound);
  const blocks = packer.chainBlocks();
  const loose: Cell[] = [];
  for (const [module, cells] of groupBy(packer.singleCells(), ({ site }) => site.module)) {
    const rows = new Map<number, Cell[]>();
    const isColumn = module !== CONTROL && cells.length > NARROW;
    for (const cell of cells) {
      const row = Math.floor(cell.site.slice / target.cellsPerTile);
      const tile = rows.get(row) ?? [];
      cell.z = cell.site.slice % target.cellsPerTile;
      if (isColumn && tile.every(({ z }) => z !== cell.z) && fitsOneTile([...tile, cell], target))
        append(rows, row, cell);
      else loose.push(cell);
    }
    const rising = [...rows].sort(([a], [b]) => a - b);
    for (const part of chunks(rising, TALLEST_BLOCK / target.cellsPerTile))
      blocks.push({ module, tiles: part.map(([, tile]) => tile), base: part[0][0] });
  }
  blocks.sort((a, b) => a.module - b.module);
  return {
    cells: [...blocks.flatMap(({ tiles }) => tiles.flat()), ...loose],
    blocks,
    loose,
    hard: packer.hardCells(),
    cellOf: packer.cellOf,
  };
}

class Packer {
  readonly cellOf: Packing['cellOf'] = [];
  private readonly controlsOf: (flop: Flop) => Controls;

  constructor(
    private readonly netlist: Netlist,
    private readonly target: Target,
    private readonly compound: boolean,
  ) {
    this.controlsOf = controlSets(netlist.flops);
  }

  /** A block for each carry chain, with the flip-flops that can share its tiles. */
  chainBlocks(): Block[] {
    const { netlist, target } = this;
    const { gates } = netlist;
    const { cellsPerTile } = target;
    const readers = netlist.readers();
    const flopAfter = new Map(netlist.flops.filter(({ data }) => readers[data] === 1).map((flop) => [flop.data, flop]));
    const isLive = (net?: number): net is number => net !== undefined && readers[net] > 0;
    return netlist.chains.flatMap((links) => {
      // The chain ends with the LUT that reads its last live carry. Those above it are free to go anywhere.
      const top = links.findLastIndex(({ carry }) => isLive(carry));
      const length = top < 0 ? 0 : top + 2;
      for (const { lut } of links.slice(length)) if (lut !== undefined) gates[lut].chained = false;
      if (length === 0) return [];
      const { module } = gates[links.find(({ lut }) => isLive(lut))!.lut!].site;
      const cells = links.slice(0, length).map(({ lut, carry }, i) => {
        const site = { ...gates[lut ?? carry!].site, module };
        return this.cell(site, isLive(lut) ? lut : undefined, i < length - 1 ? carry : undefined);
      });
      cells.forEach((cell, i) => (cell.z = i % cellsPerTile));
      const tiles = chunks(cells, cellsPerTile);
      for (const tile of tiles) {
        const joined = tile.map((cell) => ({ cell, flop: flopAfter.get(cell.lut!) }));
        const trial = joined.map(({ cell, flop }) => ({ ...cell, ...(flop && this.controlsOf(flop)) }));
        if (this.compound && fitsOneTile(trial, target))
          for (const { cell, flop } of joined) if (flop) this.attach(cell, flop);
      }
      return { module, tiles, base: Math.floor(cells[0].site.slice / cellsPerTile) };
    });
  }

  /** A cell for each flip-flop and LUT that the chains have left. */
  singleCells(): Cell[] {
    const { netlist, cellOf } = this;
    const { gates } = netlist;
    // A flip-flop has a LUT of its own anyway, which may as well repeat the one that feeds it.
    const singles = netlist.flops
      .filter(({ output }) => !cellOf[output])
      .map((flop) => {
        const driver = gates[flop.data];
        const { site } = gates[flop.output];
        const mayJoin = this.compound || [CONTROL, site.module].includes(driver.site.module);
        const repeats = (driver.kind === 'lut' && !driver.chained && mayJoin) || flop.data <= SUPPLY;
        flop.data = netlist.add('lut', repeats ? driver : logicOf(2 * flop.data), site);
        return this.attach(this.cell(site, flop.data), flop);
      });
    const readers = netlist.readers();
    gates.forEach(({ kind, chained, site }, net) => {
      if (kind === 'lut' && !chained && readers[net] > 0 && !cellOf[net]) singles.push(this.cell(site, net));
    });
    for (let net = gates.length - 1; net > SUPPLY; net--)
      for (const input of cellOf[net] ? gates[net].inputs : [])
        if (gates[input].kind === 'helper') cellOf[input] = cellOf[net];
    return singles;
  }

  hardCells(): Cell[] {
    return this.netlist.hardBlocks.map((hard) => {
      const cell = { ...this.cell({ module: CONTROL, slice: 0, word: hard.word }), hard };
      for (const net of hard.outputs) if (net !== undefined) this.cellOf[net] = cell;
      return cell;
    });
  }

  private cell(site: Site, lut?: number, carry?: number): Cell {
    const { gates } = this.netlist;
    const pins = carry === undefined ? [] : gates[carry].inputs;
    const extras = lut === undefined ? [] : gates[lut].inputs.filter((net) => !pins.includes(net));
    const inputs = extras.length + pins.filter((net, i) => net > (i === 2 ? SUPPLY : GROUND)).length;
    const cell: Cell = { site, lut, carry, flop: undefined, controlSet: 0, inputs, controlInputs: 0, x: 0, y: 0, z: 0 };
    for (const net of [lut, carry]) if (net !== undefined) this.cellOf[net] = cell;
    return cell;
  }

  private attach(cell: Cell, flop: Flop): Cell {
    return (this.cellOf[flop.output] = Object.assign(cell, { flop }, this.controlsOf(flop)));
  }
}
