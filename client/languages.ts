import { type ExtensionContext, languages, Range, type TextDocument, workspace } from 'vscode';
import { type FileKind, kindOf } from '../server/src/jobs/file-kind';

/**
 * Our language for each kind of file, a sign that a file with that ending really is one, and other extensions' names for
 * the same language. Most of these endings mean something else in other fields.
 */
const LANGUAGES: Partial<Record<FileKind, { id: string; sign: RegExp; others: string[] }>> = {
  verilog: {
    id: 'slicewright-verilog',
    sign: /^\s*(module\s|`\w|\/[/*](?![^]*\bdigraph\b))/m,
    others: ['verilog', 'systemverilog'],
  },
  lef: { id: 'slicewright-lefdef', sign: /^/, others: ['lef'] },
  def: { id: 'slicewright-lefdef', sign: /^\s*(DESIGN \S+|DIVIDERCHAR \S+|VERSION \d\S*)\s+;/m, others: ['def'] },
  liberty: { id: 'slicewright-liberty', sign: /\blibrary\s*\(/, others: ['liberty'] },
  cif: { id: 'slicewright-cif', sign: /\bDS\s*\d|^\s*L\s*\w+\s*;/m, others: [] },
  spice: { id: 'slicewright-spice', sign: /^\s*(\*|\.subckt\b)/im, others: ['spice'] },
  rsg: { id: 'rsg', sign: /^/, others: [] },
  parameters: { id: 'rsg-parameters', sign: /^\s*(\.\w+\s*:|[\w.]+\s*=)/m, others: [] },
};

export const LANGUAGE_IDS = [...new Set(Object.values(LANGUAGES).flatMap(({ id, others }) => [id, ...others]))];

const SNIFFED_LINES = 300;

/** The manifest claims no shared ending, so that no other extension loses one. Only files that nobody claims are taken. */
export function adoptUnclaimedFiles(context: ExtensionContext): void {
  // A document keeps its identity when its language changes, so one that the user sets back to plain text is left so.
  const adopted = new WeakSet<TextDocument>();
  const adopt = (document: TextDocument): void => {
    const language = document.languageId === 'plaintext' && LANGUAGES[kindOf(document.uri.path) ?? 'settings'];
    if (!language || adopted.has(document)) return;
    const start = document.getText(new Range(0, 0, SNIFFED_LINES, 0));
    if (start.trim() ? !language.sign.test(start) : kindOf(document.uri.path) !== 'verilog') return;
    adopted.add(document);
    void languages.setTextDocumentLanguage(document, language.id);
  };
  context.subscriptions.push(workspace.onDidOpenTextDocument(adopt), workspace.onDidSaveTextDocument(adopt));
  workspace.textDocuments.forEach(adopt);
}
