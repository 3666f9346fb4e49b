import {
  findNodeAtLocation,
  getNodeValue,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
  visit,
} from 'jsonc-parser';
import english from 'zod/v4/locales/en.js';
import * as z from 'zod/mini';
import { groupBy } from '../base/collections';
import type { Diagnostics } from '../base/diagnostics/diagnostic';
import type { Code } from '../base/diagnostics/table';
import { LIMITS } from '../base/limits';
import type { SourceFile, SourceRange } from '../base/source';
import { didYouMean } from '../base/wording';

/** The newest version of both settings and rule files. */
const FORMAT_VERSION = 1;

export type KeyPath = (string | number)[];

export interface JsonKind<T> {
  schema: z.ZodMiniType<T>;
  invalid: Code;
  unknownKey: Code;
  /** What a key is, as in "x is not a setting". */
  key: string;
}

export interface JsonFile<T> {
  /** Absent after any error, and if the file holds nothing but comments. */
  value?: T;
  /** Where the value at a path of keys is written. */
  locate(path: KeyPath): SourceRange;
}

/** Reads commented JSON and holds it to a schema. An unknown key gets its own code, and does not spoil the value. */
export function readJson<T>(file: SourceFile, kind: JsonKind<T>, diagnostics: Diagnostics): JsonFile<T> {
  const errors: ParseError[] = [];
  const tooDeep = isTooDeep(file.text);
  if (tooDeep) diagnostics.add(kind.invalid, file.range(0, 0), `This JSON nests more than ${LIMITS.nesting} deep.`);
  const root = parseTree(tooDeep ? '' : file.text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const locate = (path: KeyPath): SourceRange => {
    const node = root && findNodeAtLocation(root, path);
    if (node) return file.range(node.offset, node.offset + node.length);
    return path.length > 0 ? locate(path.slice(0, -1)) : file.range(0, 0);
  };
  for (const error of errors.slice(0, 1)) {
    const range = file.range(error.offset, error.offset + error.length);
    diagnostics.add(kind.invalid, range, `This is not valid JSON. ${causeOf(error, file.text)}`);
  }
  if (!root || errors.length > 0) return { locate };

  const value = getNodeValue(root) as T;
  for (const key of repeatedKeys(root)) {
    const message = `${key.value} is given twice, and only this one counts.`;
    diagnostics.add(kind.invalid, file.range(key.offset, key.offset + key.length), message, { severity: 'warning' });
  }
  const { version } = (value ?? {}) as { version?: unknown };
  if (typeof version === 'number' && version > FORMAT_VERSION) {
    const message = `This file has format version ${version}, and needs a newer Slicewright; this one reads up to ${FORMAT_VERSION}.`;
    diagnostics.add(kind.invalid, locate(['version']), message);
    return { locate };
  }
  let valid = true;
  for (const issue of kind.schema.safeParse(value, { error: english().localeError }).error?.issues ?? []) {
    const path = issue.path as KeyPath;
    if (issue.code !== 'unrecognized_keys') {
      valid = false;
      diagnostics.add(
        kind.invalid,
        locate(path),
        `${path.join('.') || 'The file'}: ${issue.message.replace(/^Invalid (input|option): /, '')}.`,
      );
      continue;
    }
    for (const key of issue.keys) {
      const nearest = didYouMean(key, keysAt(kind.schema, path));
      diagnostics.add(kind.unknownKey, locate([...path, key]), `${key} is not ${kind.key}.${nearest}`);
    }
  }
  return { value: valid ? value : undefined, locate };
}

/** The schema as editors take it. */
export function publishedSchema(title: string, schema: z.ZodMiniType): object {
  return { title, ...z.toJSONSchema(schema, { target: 'draft-7' }), allowComments: true, allowTrailingCommas: true };
}

function causeOf({ error, offset, length }: ParseError, text: string): string {
  const name = printParseErrorCode(error);
  const found = text.slice(offset, offset + Math.min(length, 30));
  if (text.slice(offset + length).trim() === '' && name !== 'EndOfFileExpected')
    return 'The file ends too soon; it may be cut off.';
  if (name === 'InvalidEscapeCharacter' || name === 'InvalidUnicode')
    return `A backslash in ${found} must be written twice; in a path, / serves too.${/[^\0-\x7f]/.test(found) ? ' Is the file saved as UTF-8?' : ''}`;
  if (name !== 'InvalidSymbol') return `${name.replace(/\B[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)}.`;
  if (/^\s/.test(found)) return 'Here is a blank that is not a plain space.';
  return `${found} is no number, true or false; keys and text go in straight double quotes.`;
}

function repeatedKeys({ type, children = [] }: Node): Node[] {
  const keys = type === 'object' ? children.flatMap((property) => property.children?.[0] ?? []) : [];
  const repeats = [...groupBy(keys, (key) => key.value).values()].flatMap((same) => same.slice(1).slice(-1));
  return [...repeats, ...children.flatMap(repeatedKeys)];
}

/** The parser recurses, so it is stopped before the stack runs out. */
function isTooDeep(text: string): boolean {
  let depth = 0;
  const open = (): void => {
    if (++depth > LIMITS.nesting) throw new RangeError();
  };
  const close = (): void => void depth--;
  try {
    visit(text, { onObjectBegin: open, onArrayBegin: open, onObjectEnd: close, onArrayEnd: close });
    return false;
  } catch {
    return true;
  }
}

function keysAt(schema: z.ZodMiniType, path: KeyPath): string[] {
  interface Described {
    properties?: Record<string, Described | undefined>;
    additionalProperties?: Described;
    items?: Described;
  }
  const found = path.reduce<Described | undefined>(
    (at, key) => at?.properties?.[key] ?? at?.items ?? at?.additionalProperties,
    publishedSchema('', schema),
  );
  return Object.keys(found?.properties ?? {});
}
