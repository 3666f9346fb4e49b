import { type ExtensionContext, languages, Range, type TextDocument, workspace } from 'vscode';
import { hasSignOf, recognise, type TextKind } from '../server/src/formats/recognise';
import { kindOf } from '../server/src/tools/job/file-kind';

interface Language {
  id: string;
  /** Other extensions' names for it. */
  others: string[];
  /** What is enough to take a file with its ending, if no format's sign is there. */
  hint?: RegExp;
}

const LANGUAGES: Partial<Record<TextKind, Language>> = {
  verilog: { id: 'slicewright-verilog', others: ['verilog', 'systemverilog'], hint: /^\s*(`\w|\/[/*]|$)/ },
  lef: { id: 'slicewright-lefdef', others: ['lef'], hint: /^/ },
  def: { id: 'slicewright-lefdef', others: ['def'], hint: /^\s*(DIVIDERCHAR \S+|VERSION \d\S*)\s+;/m },
  liberty: { id: 'slicewright-liberty', others: ['liberty'] },
  sdc: { id: 'slicewright-sdc', others: ['sdc'], hint: /^/ },
  cif: { id: 'slicewright-cif', others: [] },
  spice: { id: 'slicewright-spice', others: ['spice'], hint: /^\s*\*/m },
  rsg: { id: 'rsg', others: [], hint: /^/ },
  parameters: { id: 'rsg-parameters', others: [], hint: /^\s*(\.\w+\s*:|[\w.]+\s*=)/m },
};

export const LANGUAGE_IDS = [...new Set(Object.values(LANGUAGES).flatMap(({ id, others }) => [id, ...others]))];

const SNIFFED_LINES = 300;

/** The manifest claims no shared ending, so that no other extension loses one. Only files that nobody claims are taken. */
export function adoptUnclaimedFiles(context: ExtensionContext): void {
  // A document keeps its identity when its language changes, so one that the user sets back to plain text is left so.
  const adopted = new WeakSet<TextDocument>();
  const adopt = (document: TextDocument): void => {
    const language = document.languageId === 'plaintext' && !adopted.has(document) && languageOf(document);
    if (!language) return;
    adopted.add(document);
    void languages.setTextDocumentLanguage(document, language.id);
  };
  context.subscriptions.push(workspace.onDidOpenTextDocument(adopt), workspace.onDidSaveTextDocument(adopt));
  workspace.textDocuments.forEach(adopt);
}

/** Most of these endings mean something else in other fields, so the text must bear the ending out. */
function languageOf(document: TextDocument): Language | undefined {
  const kind = kindOf(document.uri.path);
  if (!kind || kind === 'gds' || !LANGUAGES[kind]) return undefined;
  const start = document.getText(new Range(0, 0, SNIFFED_LINES, 0));
  const isOurs = hasSignOf(kind, start) || (!recognise(start) && LANGUAGES[kind].hint?.test(start));
  return isOurs ? LANGUAGES[kind] : undefined;
}
