import { groupBy } from '../base/collections';
import type { Diagnostic } from '../base/diagnostics/diagnostic';
import type { Editor } from './editor';

/** Several jobs may speak of one file. This keeps each job's latest diagnostics, and shows their union. */
export class DiagnosticStore {
  private readonly byOwner = new Map<string, Diagnostic[]>();

  constructor(private readonly editor: Editor) {}

  /** What a job says of the present text. The `inspected` file is spoken of even if there is nothing to say. */
  post(owner: string, diagnostics: Diagnostic[], inspected?: string): void {
    const files = this.replace(owner, diagnostics);
    if (inspected) files.add(inspected);
    for (const file of files) this.editor.showDiagnostics(file, this.of(file), true);
  }

  withdraw(owner: string): void {
    for (const file of this.replace(owner, [])) this.editor.showDiagnostics(file, this.of(file), false);
  }

  /** Where two jobs give one code at one place, the later to speak is heard. */
  of(file: string): Diagnostic[] {
    const heard = new Map<string, Diagnostic[]>();
    for (const diagnostics of this.byOwner.values()) {
      const own = diagnostics.filter((diagnostic) => diagnostic.file === file);
      for (const [key, group] of groupBy(own, ({ line, column, code }) => `${line} ${column} ${code}`))
        heard.set(key, group);
    }
    return [...heard.values()].flat();
  }

  /** Returns the files that this concerns. */
  private replace(owner: string, diagnostics: Diagnostic[]): Set<string> {
    const files = new Set([...(this.byOwner.get(owner) ?? []), ...diagnostics].map(({ file }) => file));
    this.byOwner.delete(owner);
    if (diagnostics.length > 0) this.byOwner.set(owner, diagnostics);
    return files;
  }
}
