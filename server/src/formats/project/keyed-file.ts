import { isMap, isNode, isScalar, parseDocument } from 'yaml';
import type { Diagnostics } from '../../base/diagnostics/diagnostic';
import type { SourceFile, SourceRange } from '../../base/source';
import type { KeyPath } from '../json';

export type Keyed = Record<string, unknown>;

/** A file of keys and values that belongs to another flow. */
export interface KeyedFile {
  path: string;
  value: Keyed;
  /** Where a value is written, or else the nearest that holds it. */
  locate(path: KeyPath): SourceRange;
  locateKey(path: KeyPath): SourceRange;
}

export function isKeyed(value: unknown): value is Keyed {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Reads JSON too, where a key may repeat: LibreLane's comments are keys named `//`. */
export function readYaml(file: SourceFile, version: '1.1' | '1.2', diagnostics: Diagnostics): KeyedFile | undefined {
  const refuse = (start: number, end: number, message: string): undefined =>
    void diagnostics.add('project/invalid', file.range(start, end), message);
  const language = /\.json$/i.test(file.path) ? 'JSON' : 'YAML';
  // Line ends of the same length keep the offsets true.
  const text = file.text.replace(/\r(?!\n)/g, '\n');
  const document = parseDocument(text, { version, uniqueKeys: false, prettyErrors: false, logLevel: 'silent' });
  const [error] = document.errors;
  if (error) return refuse(...error.pos, `This is not valid ${language}. ${error.message}.`);
  let value: unknown;
  try {
    value = document.toJS();
  } catch (cause) {
    return refuse(0, 0, `This is not valid ${language}. ${(cause as Error).message}.`);
  }
  if (!isKeyed(value)) return refuse(0, 0, 'This file should hold keys with their values.');

  const rangeOf = (node: unknown): SourceRange | undefined =>
    isNode(node) && node.range ? file.range(node.range[0], node.range[1]) : undefined;
  const pairAt = (path: KeyPath): { key: unknown; value: unknown } | undefined => {
    const holder = document.getIn(path.slice(0, -1), true);
    return isMap(holder) ? holder.items.findLast(({ key }) => isScalar(key) && key.value === path.at(-1)) : undefined;
  };
  const locateKey = (path: KeyPath): SourceRange =>
    path.length === 0 ? file.range(0, 0) : (rangeOf(pairAt(path)?.key) ?? locateKey(path.slice(0, -1)));
  const locate = (path: KeyPath): SourceRange => {
    const node = pairAt(path)?.value ?? document.getIn(path, true);
    if (path.length > 0 && node === undefined) return locate(path.slice(0, -1));
    return (isScalar(node) && rangeOf(node)) || locateKey(path);
  };
  return { path: file.path, value, locate, locateKey };
}

const TCL_SETTING = /^[ \t]*set[ \t]+::env\((\w+)\)[ \t]+("[^"]*"|\{[^{}]*\}|[^\s;]+)/dgm;

/** The plain `set ::env(KEY) value` lines of OpenLane's config.tcl. Nothing is run. */
export function readTclSettings(file: SourceFile): KeyedFile {
  const found = new Map(Array.from(file.text.matchAll(TCL_SETTING), (match) => [match[1], match]));
  const rangeOf =
    (group: number) =>
    ([key]: KeyPath): SourceRange =>
      file.range(...(found.get(String(key))?.indices?.[group] ?? [0, 0]));
  const plain = (word: string): string =>
    word
      .replace(/^["{]([^]*)["}]$/, '$1')
      .replace(/\\\s+/g, ' ')
      .replaceAll('$::env(DESIGN_DIR)/', 'dir::')
      .trim();
  const value = Object.fromEntries(Array.from(found, ([key, match]) => [key, plain(match[2])]));
  return { path: file.path, value, locate: rangeOf(2), locateKey: rangeOf(1) };
}
