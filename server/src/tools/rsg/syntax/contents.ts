// The contents of a memory: Verilog's $readmemh text, Intel HEX, or plain bytes. Words that a file leaves out are 0.
import { chunks, indices, sum } from '../../../base/collections';
import { Refusal } from '../../../base/diagnostics/diagnostic';
import { LIMITS } from '../../../base/limits';
import { type SourceFile, type SourceRange, wholeFile } from '../../../base/source';
import { grouped, plural } from '../../../base/wording';
import type { TruthTable } from './pla';

/** By address. */
type Words = Map<number, bigint>;

function refuse(range: SourceRange, message: string): never {
  throw new Refusal('rsg/contents', message, range);
}

function put(words: Words, address: number, value: bigint, width: number, range: () => SourceRange): void {
  if (value >> BigInt(width)) refuse(range(), `The word ${value.toString(16)} has more than ${plural(width, 'bit')}.`);
  if ((address + 1) * width > LIMITS.contentsBits)
    refuse(
      range(),
      `With a word at address ${address.toString(16)}, there are over ${grouped(LIMITS.contentsBits)} bits.`,
    );
  words.set(address, (words.get(address) ?? 0n) | value);
}

/** A word is a whole number of bytes, the lowest first. */
function putByte(words: Words, address: number, byte: number, width: number, range: () => SourceRange): void {
  const size = Math.ceil(width / 8);
  put(words, Math.floor(address / size), BigInt(byte) << BigInt(8 * (address % size)), width, range);
}

function readMemory(file: SourceFile, width: number): Words {
  const words: Words = new Map();
  let address = 0;
  for (const { 0: token, index } of file.text.matchAll(/\/\/.*|\/\*[^]*?\*\/|[^\s/]+|\//g)) {
    if (/^\/[/*]/.test(token)) continue;
    const range = (): SourceRange => file.range(index, index + token.length);
    const [, mark, digits] = /^(@?)([\da-f][\da-f_]*)$/i.exec(token) ?? [];
    if (!digits) refuse(range(), `${token.slice(0, 40)} is neither a word in hexadecimal digits nor an @address.`);
    const value = BigInt(`0x${digits.replaceAll('_', '')}`);
    if (mark) address = Number(value);
    else {
      // As in a simulator, the later of two words for one address holds.
      words.delete(address);
      put(words, address++, value, width, range);
    }
  }
  return words;
}

function readIntelHex(file: SourceFile, width: number): Words {
  const words: Words = new Map();
  const taken = new Set<number>();
  let base = 0;
  for (const { 0: line, index } of file.text.matchAll(/\S+/g)) {
    const range = (): SourceRange => file.range(index, index + line.length);
    const bytes = chunks([...line.slice(1)], 2).map((pair) => parseInt(pair.join(''), 16));
    if (!/^:[\da-f]+$/i.test(line) || line.length !== 2 * bytes[0] + 11)
      refuse(range(), 'This is no record of Intel HEX, or is not as long as it says.');
    if (sum(bytes, (byte) => byte) % 256) refuse(range(), "The record's checksum is wrong.");
    const [, high, low, type, ...data] = bytes.slice(0, -1);
    if (type === 1) return words;
    if (type > 5) refuse(range(), `Intel HEX has no record of type ${type}.`);
    if (type === 2 || type === 4) base = (256 * data[0] + data[1]) * (type === 2 ? 16 : 65536);
    for (const [k, byte] of type === 0 ? data.entries() : []) {
      const address = base + 256 * high + low + k;
      if (taken.has(address)) refuse(range(), `The byte at address ${address.toString(16)} is given twice.`);
      taken.add(address);
      putByte(words, address, byte, width, range);
    }
  }
  const end = file.text.trimEnd().length;
  return refuse(file.range(end - 1, end), 'The file has no end record, so it may be cut off.');
}

/** A term for each address up to the last that is given, with the lowest bit as the first input and output. */
function tableOf(words: Words, width: number, source: SourceRange): TruthTable {
  if (words.size === 0) refuse(source, 'The file holds no word.');
  const count = [...words.keys()].reduce((a, b) => Math.max(a, b)) + 1;
  const inputs = count > 1 ? (count - 1).toString(2).length : 0;
  const digits = (value: number | bigint, length: number): string =>
    [...value.toString(2).padStart(length, '0')].reverse().join('').slice(0, length);
  const names = (stem: string, length: number): string[] => indices(length).map((k) => `${stem}[${k}]`);
  return {
    inputs,
    outputs: width,
    inputNames: names('a', inputs),
    outputNames: names('q', width),
    terms: indices(count).map((k) => ({
      inputs: digits(k, inputs),
      outputs: digits(words.get(k) ?? 0, width),
      source,
    })),
  };
}

/** Each throws a `Refusal` at the first fault. */
export function wordsInText(file: SourceFile, width: number): TruthTable {
  const read = file.text.trimStart().startsWith(':') ? readIntelHex : readMemory;
  return tableOf(read(file, width), width, wholeFile(file.path));
}

export function wordsInBytes(path: string, bytes: Uint8Array, width: number): TruthTable {
  const words: Words = new Map();
  bytes.forEach((byte, address) => putByte(words, address, byte, width, () => wholeFile(path)));
  return tableOf(words, width, wholeFile(path));
}
