import { findNodeAtLocation, getNodeValue, type ParseError, parseTree, printParseErrorCode, visit } from 'jsonc-parser';
import english from 'zod/v4/locales/en.js';
import * as z from 'zod/mini';
import type { Diagnostics } from '../model/diagnostic';
import type { Code } from '../model/diagnostic-table';
import { LIMITS } from '../model/limits';
import type { SourceFile, SourceRange } from '../model/source';
import { didYouMean } from '../model/wording';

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
  for (const { error, offset, length } of errors.slice(0, 1)) {
    const what = printParseErrorCode(error).replace(/\B[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
    diagnostics.add(kind.invalid, file.range(offset, offset + length), `${what}: this is not valid JSON.`);
  }
  if (!root || errors.length > 0) return { locate };

  const value = getNodeValue(root) as T;
  let valid = true;
  for (const issue of kind.schema.safeParse(value, { error: english().localeError }).error?.issues ?? []) {
    const path = issue.path as KeyPath;
    if (issue.code !== 'unrecognized_keys') {
      valid = false;
      diagnostics.add(kind.invalid, locate(path), `${path.join('.') || 'The file'}: ${issue.message}.`);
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
