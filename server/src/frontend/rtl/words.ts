/** A flat design as Yosys writes it: operators on words, with a number for each net. */
import type { Span } from '../../base/source';
import type { Direction } from '../../db/technology';

/** A net, or one of the four constants. */
export type Bit = number;
export const ZERO = 0;
export const ONE = 1;
export const UNKNOWN = -1;
export const FLOATING = -2;

/** Yosys's cells that hold a value, without their dollar signs. */
export const STORAGE = ['dff', 'adff', 'aldff', 'dffsr', 'dlatch', 'adlatch', 'dlatchsr', 'sr'];

export const isNet = (bit: Bit): boolean => bit > ONE;

export interface WordCell {
  name: string;
  /** Yosys's own start with `$`. The others are the library's. */
  type: string;
  /** Each in binary, the highest bit first. */
  parameters: Record<string, string>;
  /** Each from its lowest bit. */
  ports: Record<string, Bit[]>;
  outputs: string[];
  span?: Span;
}

export interface Signal {
  /** With a dot between levels. */
  name: string;
  bits: Bit[];
  /** The least index, and whether that is the leftmost bit. */
  offset: number;
  isAscending: boolean;
  isSigned: boolean;
  /** Of a port of the top. */
  direction?: Direction;
  initial?: string;
  span?: Span;
}

export interface ModuleUse {
  /** With a dot between levels. */
  path: string;
  module: string;
  span?: Span;
}

export interface Words {
  name: string;
  parameters: Record<string, string>;
  ports: Signal[];
  /** Those that the source names, ports too. */
  signals: Signal[];
  cells: WordCell[];
  /** The instances that were flattened. */
  instances: ModuleUse[];
  /** Where each is declared, until it is broken into words. */
  arrays: Map<string, Span | undefined>;
  /** Past the greatest net. */
  bitLimit: number;
}

type JsonBits = (number | string)[];
interface JsonModule {
  attributes: { top?: string };
  parameter_default_values?: Record<string, string>;
  ports: Record<string, { direction: Direction }>;
  memories?: Record<string, { attributes: { src?: string } }>;
  cells: Record<
    string,
    {
      type: string;
      parameters: Record<string, string>;
      attributes: { src?: string; cell_src?: string; module?: string; module_hdlname?: string };
      port_directions?: Record<string, Direction>;
      connections: Record<string, JsonBits>;
    }
  >;
  netnames: Record<
    string,
    {
      hide_name: number;
      bits: JsonBits;
      offset?: number;
      upto?: number;
      signed?: number;
      attributes: { src?: string; init?: string };
    }
  >;
}

const CONSTANTS: Record<string, Bit> = { 0: ZERO, 1: ONE, x: UNKNOWN, z: FLOATING };

export function readWords(
  json: Uint8Array,
  name: string,
  spanIn: (src: string | undefined) => Span | undefined,
): Words {
  const { modules } = JSON.parse(new TextDecoder().decode(json)) as { modules: Record<string, JsonModule> };
  const top = Object.values(modules).find(({ attributes }) => attributes.top)!;
  let bitLimit = ONE + 1;
  const bitsOf = (bits: JsonBits): Bit[] =>
    bits.map((bit) => {
      if (typeof bit === 'string') return CONSTANTS[bit] ?? UNKNOWN;
      bitLimit = Math.max(bitLimit, bit + 1);
      return bit;
    });
  // An escaped name keeps its backslash where it starts like a number or one of Yosys's own.
  const plain = (written: string): string => written.replace(/^\\/, '');
  const directions = new Map(Object.entries(top.ports).map(([port, { direction }]) => [plain(port), direction]));
  const signals = Object.entries(top.netnames).flatMap(
    ([key, { hide_name, bits, offset = 0, upto, signed, attributes }]): Signal[] => {
      if (hide_name || key.includes('$func$')) return [];
      const own = {
        name: plain(key),
        bits: bitsOf(bits),
        offset,
        isAscending: Boolean(upto),
        isSigned: Boolean(signed),
      };
      return [{ ...own, direction: directions.get(own.name), initial: attributes.init, span: spanIn(attributes.src) }];
    },
  );
  const instances = Object.entries(top.cells).flatMap(([key, { type, attributes }]) =>
    type === '$scopeinfo'
      ? {
          path: plain(key),
          module: (attributes.module_hdlname ?? attributes.module ?? '').trim(),
          span: spanIn(attributes.cell_src),
        }
      : [],
  );
  const cells = Object.entries(top.cells)
    .filter(([, { type }]) => type !== '$scopeinfo')
    .map(([key, { type, parameters, attributes, port_directions = {}, connections }]) => ({
      name: plain(key),
      type: type.startsWith('\\') ? plain(type) : type,
      parameters,
      ports: Object.fromEntries(Object.entries(connections).map(([port, bits]) => [port, bitsOf(bits)])),
      outputs: Object.keys(connections).filter((port) => port_directions[port] !== 'input'),
      span: spanIn(attributes.src),
    }));
  const byName = new Map(signals.map((signal) => [signal.name, signal]));
  const ports = [...directions.keys()].map((port) => byName.get(port)!);
  const arrays = new Map(
    Object.entries(top.memories ?? {}).map(([key, { attributes }]) => [plain(key), spanIn(attributes.src)]),
  );
  return { name, parameters: top.parameter_default_values ?? {}, ports, signals, cells, instances, arrays, bitLimit };
}

export function isSet({ parameters }: WordCell, name: string): boolean {
  return parameters[name]?.includes('1') ?? false;
}

export function inputsOf({ ports, outputs }: WordCell): Bit[] {
  return Object.entries(ports).flatMap(([port, bits]) => (outputs.includes(port) ? [] : bits));
}

export function outputsOf({ ports, outputs }: WordCell): Bit[] {
  return outputs.flatMap((port) => ports[port]);
}

/** The index by which the source knows a signal's bit number `k`. */
export function indexOf({ bits, offset, isAscending }: Signal, k: number): number {
  return offset + (isAscending ? bits.length - 1 - k : k);
}

export function bitName(signal: Signal, k: number): string {
  return signal.bits.length === 1 && signal.offset === 0 ? signal.name : `${signal.name}[${indexOf(signal, k)}]`;
}

/** Cut to a width, or widened with zeros or the sign. */
export function resized(bits: Bit[], width: number, isSigned = false): Bit[] {
  return Array.from({ length: width }, (_, k) => bits.at(k) ?? (isSigned ? (bits.at(-1) ?? ZERO) : ZERO));
}
