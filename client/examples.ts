import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { type ExtensionContext, Uri, ViewColumn, window } from 'vscode';
import { kindOf } from '../server/src/tools/job/file-kind';

export function copiesOfExamples({ globalStorageUri }: ExtensionContext): string {
  return join(globalStorageUri.fsPath, 'examples');
}

/** Opens a copy of an example, which can be edited and saved. A copy that is there already keeps the user's edits. */
export async function openExample(context: ExtensionContext, wanted?: string): Promise<void> {
  const originals = context.asAbsolutePath('examples');
  const names = readdirSync(originals, { recursive: true, encoding: 'utf8' })
    .map((name) => name.replaceAll('\\', '/'))
    .filter((name) => ['verilog', 'sdc', 'rsg', 'spice', 'dot'].includes(kindOf(name) ?? ''))
    .sort();
  const name = names.find((one) => one === wanted) ?? (await window.showQuickPick(names, { title: 'Open an example' }));
  if (!name) return;
  const copies = copiesOfExamples(context);
  cpSync(originals, copies, { recursive: true, force: false });
  await window.showTextDocument(Uri.file(join(copies, name)), {
    preview: false,
    viewColumn: wanted ? ViewColumn.Beside : undefined,
  });
}
