import { URI } from 'vscode-uri';
import english from 'zod/v4/locales/en.js';
import * as z from 'zod/mini';
import { FORMATS } from '../base/target';
import { SETTINGS } from '../formats/settings/settings';
import {
  CANCEL_LAYOUT,
  COMPARE_LAYOUT,
  DATAPATH_TREE,
  PICKED_AT,
  PROJECT_PLACES,
  SET_UP_CHOICES,
  WATCH_LAYOUT,
} from './protocol';

function isUri(text: string): boolean {
  try {
    return Boolean(URI.parse(text));
  } catch {
    return false;
  }
}

const text = z.string();
const count = z.int().check(z.nonnegative());
const flag = z.nullish(z.boolean());
const token = z.union([z.number(), text]);
const uri = text.check(z.refine(isUri, 'Invalid URI'));
const position = z.object({ line: count, character: count });
const range = z.object({ start: position, end: position });
const folders = z.array(z.object({ uri }));
const inDocument = z.object({ textDocument: z.object({ uri }) });
const atPosition = z.extend(inDocument, { position });
const inRange = z.extend(inDocument, { range });
const target = z.object({
  tool: z.enum(Object.keys(FORMATS)),
  subject: z.optional(text),
  overrides: z.optional(SETTINGS),
});
const edits = z.array(z.object({ range, newText: text }));

export const URI_TEXT = uri;
export const WRITE_TARGET = z.extend(target, { panel: z.optional(text), format: z.optional(text), views: flag });
export const WORKSPACE_EDIT = z.union([
  z.object({ changes: z.record(uri, edits) }),
  z.object({ documentChanges: z.array(z.extend(inDocument, { edits })) }),
]);

/** For every message that the server takes, the parts of its parameters that it or its library reads. */
const PARAMS: Record<string, z.ZodMiniType> = {
  initialize: z.object({
    processId: z.nullish(z.int()),
    capabilities: z.object({}),
    rootUri: z.nullish(uri),
    workspaceFolders: z.nullish(folders),
  }),
  '$/cancelRequest': z.object({ id: token }),
  '$/progress': z.object({ token }),
  '$/setTrace': z.object({ value: text }),
  'window/workDoneProgress/cancel': z.object({ token }),
  'workspace/didChangeConfiguration': z.object({}),
  'workspace/didChangeWorkspaceFolders': z.object({ event: z.object({ added: folders, removed: folders }) }),
  'workspace/executeCommand': z.object({ command: text, arguments: z.nullish(z.array(z.unknown())) }),
  'workspace/willRenameFiles': z.object({ files: z.array(z.object({ oldUri: uri, newUri: uri })) }),
  'workspace/symbol': z.object({ query: text }),
  'textDocument/didOpen': z.object({ textDocument: z.object({ uri, languageId: text, version: z.int(), text }) }),
  'textDocument/didChange': z.object({
    textDocument: z.object({ uri, version: z.int() }),
    contentChanges: z.array(z.object({ text, range: z.optional(range), rangeLength: z.optional(count) })),
  }),
  'textDocument/willSave': inDocument,
  'textDocument/willSaveWaitUntil': inDocument,
  'textDocument/didSave': inDocument,
  'textDocument/didClose': inDocument,
  'textDocument/codeAction': z.extend(inRange, { context: z.object({ only: z.nullish(z.array(text)) }) }),
  'textDocument/codeLens': inDocument,
  'textDocument/completion': atPosition,
  'textDocument/definition': atPosition,
  'textDocument/documentHighlight': atPosition,
  'textDocument/documentSymbol': inDocument,
  'textDocument/foldingRange': inDocument,
  'textDocument/hover': atPosition,
  'textDocument/inlayHint': inRange,
  'textDocument/prepareRename': atPosition,
  'textDocument/references': z.extend(atPosition, { context: z.object({ includeDeclaration: flag }) }),
  'textDocument/rename': z.extend(atPosition, { newName: text }),
  'textDocument/signatureHelp': z.extend(atPosition, {
    context: z.nullish(z.object({ triggerCharacter: z.nullish(text), isRetrigger: flag })),
  }),
  [WATCH_LAYOUT]: z.discriminatedUnion('watch', [
    z.object({ watch: z.literal(true), id: text, uri, target: z.optional(target), compare: flag }),
    z.object({ watch: z.literal(false), id: text }),
  ]),
  [CANCEL_LAYOUT]: z.object({ id: text }),
  [COMPARE_LAYOUT]: z.object({ id: text, compare: flag }),
  [PROJECT_PLACES]: z.object({ uri }),
  [SET_UP_CHOICES]: z.object({ uri, folders: z.array(uri) }),
  [PICKED_AT]: atPosition,
  [DATAPATH_TREE]: z.object({ uri, path: z.array(count) }),
};

/** What is wrong with a message's parameters, if anything is. */
export function faultInParams(method: string, params: unknown): string | undefined {
  const fault = Object.hasOwn(PARAMS, method) ? faultIn(PARAMS[method], params, 'params') : undefined;
  return fault && `${method} has invalid parameters. ${fault}`;
}

/** A key that is unknown does no harm, and may be a newer client's. */
export function faultIn(schema: z.ZodMiniType, value: unknown, name: string): string | undefined {
  const { error } = schema.safeParse(value, { error: english().localeError });
  const issue = error?.issues.find(({ code }) => code !== 'unrecognized_keys');
  return issue && `${[name, ...issue.path.map(String)].join('.')}: ${issue.message}.`;
}
