import { SourceFile } from '../base/source';
import type { Catalogue } from '../frontend/library/catalogue';
import type { ReadConstraints } from './constraints';
import { constraintsGuide } from './guides/constraints';
import type { Guide } from './guides/guide';
import { nameGuide } from './guides/verilog-names';
import { VerilogSources } from './guides/verilog-sources';
import { structureGuide } from './guides/verilog-structure';
import { typingGuide } from './guides/verilog-typing';
import type { Findings } from './inspect';

/** Synthesis takes seconds, which typing cannot wait for. This answers meanwhile what the text of RTL, or of its constraints, tells by itself. */
export class EarlyGuides {
  private readonly constraints = new Map<string, ReadConstraints>();
  private readonly kept = new Map<string, { texts: SourceFile[]; catalogue: Catalogue; sources?: VerilogSources }>();

  keep(file: string, { analysis, constraints: [read] }: Findings): void {
    this.forget(file);
    if (analysis?.isRtl) this.kept.set(file, { texts: analysis.texts, catalogue: analysis.catalogue });
    if (read?.design?.isRtl) this.constraints.set(file, read);
  }

  forget(file: string): void {
    this.kept.delete(file);
    this.constraints.delete(file);
  }

  /** For the files of the last inspection, as `present` has those that are open. */
  guides(file: string, present: Record<string, string | undefined>): Partial<Guide>[] | undefined {
    const read = this.constraints.get(file);
    if (read) return [constraintsGuide({ ...read, file: new SourceFile(file, present[file] ?? read.file.text) })];
    const kept = this.kept.get(file);
    if (!kept) return undefined;
    const texts = kept.texts.map(({ path, text }) => new SourceFile(path, present[path] ?? text));
    const sources = (kept.sources = new VerilogSources(texts, kept.sources));
    return [nameGuide(sources, kept.catalogue), structureGuide(sources), typingGuide(sources, kept.catalogue)];
  }
}
