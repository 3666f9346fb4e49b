import { invert, type Lists } from '../base/collections';
import type { SourceMap, SourceRange, Span } from '../base/source';
import type { CellPin, CellType } from '../db/cell-type';
import type { Direction, Supply } from '../db/technology';

/** The first two nets are the constants. */
export const LOW = 0;
export const HIGH = 1;
export const NO_NET = -1;

export function isSignal(net: number): boolean {
  return net > HIGH;
}

/** One bit of a port of the top module. */
export interface PortBit {
  name: string;
  /** The declared name, of which this may be one bit. */
  base: string;
  direction: Direction;
  net: number;
  span: Span;
}

/** Nets under one name and consecutive numbers: `nets[k]` is bit `first + k`. */
export interface Bus {
  name: string;
  first: number;
  nets: Int32Array;
  /** Set for a port of the top module. */
  direction?: Direction;
}

export interface ScopePort {
  name: string;
  direction: Direction;
  nets: Int32Array;
  /** The expression that the instance connects to it. */
  span?: Span;
}

/** An instance of a module; scope 0 is the top. */
export interface ModuleInstance {
  path: string;
  module: string;
  parent: number;
  span: Span;
  ports: ScopePort[];
}

/** One bit of a net as its module declares it. */
export interface DeclaredBit {
  name: string;
  direction?: Direction;
  net: number;
}

export interface NetlistData {
  name: string;
  sources: SourceMap;
  types: CellType[];
  scopes: ModuleInstance[];
  ports: PortBit[];
  buses: Bus[];
  /** The nets that the source connects to the cells' supply pins. They are the constants here. */
  supplyNames: Partial<Record<Supply, string>>;
  /** The other ports that feed power pins, each with those pins. */
  furtherSupplies: { name: string; pins: { cell: number; name: string }[] }[];
  cellNames: string[];
  cellTypes: Int32Array;
  cellScopes: Int32Array;
  /** Four offsets a cell: the start and end of its type's name, and of the instance. */
  cellSpans: Int32Array;
  /** A cell's pins are `firstPins[cell]` up to `firstPins[cell + 1]`, in the order of its type. */
  firstPins: Int32Array;
  pinNets: Int32Array;
  /** Two offsets a pin: its connection, or -1. */
  pinSpans: Int32Array;
  netCount: number;
  netName(net: number): string;
  netSpan(net: number): Span;
  /** The bits of every copy of the net whose declaration starts at this offset. */
  bitsDeclaredAt(offset: number): DeclaredBit[];
}

/** A flat design: cells, nets and pins are indexes into typed arrays. */
export interface Netlist extends NetlistData {
  cellCount: number;
  pinCells: Int32Array;
  netPins: Lists;
}

export function linkNetlist(data: NetlistData): Netlist {
  const cellCount = data.cellNames.length;
  const pinCells = new Int32Array(data.pinNets.length);
  for (let cell = 0; cell < cellCount; cell++) pinCells.fill(cell, data.firstPins[cell], data.firstPins[cell + 1]);
  return { ...data, cellCount, pinCells, netPins: invert(data.pinNets, data.netCount) };
}

export function typeOf(netlist: Netlist, cell: number): CellType {
  return netlist.types[netlist.cellTypes[cell]];
}

export function pinOf(netlist: Netlist, pin: number): CellPin {
  const cell = netlist.pinCells[pin];
  return typeOf(netlist, cell).pins[pin - netlist.firstPins[cell]];
}

export function pinsOfCell({ firstPins }: Netlist, cell: number): number[] {
  const pins: number[] = [];
  for (let pin = firstPins[cell]; pin < firstPins[cell + 1]; pin++) pins.push(pin);
  return pins;
}

export function pinsOnNet({ netPins }: Netlist, net: number): Int32Array {
  return netPins.items.subarray(netPins.start[net], netPins.start[net + 1]);
}

/** From the type's name to the end of the connections. */
export function cellSpan({ cellSpans }: Netlist, cell: number): Span {
  return { start: cellSpans[4 * cell + 2], end: cellSpans[4 * cell + 3] };
}

export function typeSpan({ cellSpans }: Netlist, cell: number): Span {
  return { start: cellSpans[4 * cell], end: cellSpans[4 * cell + 1] };
}

export function pinSpan({ pinSpans }: Netlist, pin: number): Span | undefined {
  return pinSpans[2 * pin] < 0 ? undefined : { start: pinSpans[2 * pin], end: pinSpans[2 * pin + 1] };
}

export function cellRange(netlist: Netlist, cell: number): SourceRange {
  return netlist.sources.range(cellSpan(netlist, cell));
}

export function pinRange(netlist: Netlist, pin: number): SourceRange {
  return netlist.sources.range(pinSpan(netlist, pin) ?? cellSpan(netlist, netlist.pinCells[pin]));
}

export function topRange(netlist: Netlist): SourceRange {
  return netlist.sources.range(netlist.scopes[0].span);
}

/** A cell's name within its module. */
export function localName(netlist: Netlist, cell: number): string {
  const { path } = netlist.scopes[netlist.cellScopes[cell]];
  return netlist.cellNames[cell].slice(path ? path.length + 1 : 0);
}

/** A net's name as the module of `scope` knows it. */
export function netNameIn(netlist: Netlist, net: number, scope: number): string {
  const { path, ports } = netlist.scopes[scope];
  const name = netlist.netName(net);
  if (!path) return name;
  if (name.startsWith(`${path}/`)) return name.slice(path.length + 1);
  return ports.find(({ nets }) => nets.length === 1 && nets[0] === net)?.name ?? name;
}

export type NetlistSupplies = Pick<Netlist, 'supplyNames' | 'furtherSupplies'>;
