import { basename } from 'node:path';
import { window } from 'vscode';
import { plain } from '../server/src/base/wording';
import type { WriteResult } from '../server/src/lsp/protocol';

const MOST_DETAILS = 12;

/** Says what was written, with the first thing that the user should know of it. */
export function tellOutcome({ written, errors, warnings = [] }: WriteResult, what?: string): void {
  const outcome = plain(written.length > 0 ? `Wrote ${what ?? basename(written[0])}.` : 'Nothing was written.');
  const remarks = [...errors, ...warnings].map(plain);
  if (remarks.length === 0) return void window.showInformationMessage(outcome);
  const show = errors.length > 0 ? window.showErrorMessage : window.showWarningMessage;
  const rest = (shown: number): string[] => (remarks.length > shown ? [`(${remarks.length - shown} more)`] : []);
  const detail = [...remarks.slice(0, MOST_DETAILS), ...rest(MOST_DETAILS)].join('\n\n');
  // A message without a button is cut off after one line.
  void show([outcome, remarks[0], ...rest(1)].join(' '), 'Details').then(
    (chosen) => chosen && show(outcome, { modal: true, detail }),
  );
}
