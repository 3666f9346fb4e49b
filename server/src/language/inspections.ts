import { annotatedGuide } from './guides/annotated';
import { constraintsGuide } from './guides/constraints';
import { treeGuide } from './guides/datapath-tree';
import type { Guide } from './guides/guide';
import { netlistGuide } from './guides/netlist';
import { projectGuide } from './guides/project';
import { rtlGuide } from './guides/rtl';
import { nameGuide } from './guides/verilog-names';
import { VerilogSources } from './guides/verilog-sources';
import { structureGuide } from './guides/verilog-structure';
import { typingGuide } from './guides/verilog-typing';
import type { Findings } from './inspect';

interface Kept {
  /** Dropped once the guides are made. */
  findings?: Findings;
  guides: Partial<Guide>[];
  sources?: VerilogSources;
}

/** Keeps what was last found in each open file, to answer the editor from. */
export class Inspections {
  private readonly kept = new Map<string, Kept>();

  keep(file: string, findings: Findings): void {
    this.kept.set(file, { findings, guides: [], sources: this.kept.get(file)?.sources });
  }

  forget(file: string): void {
    this.kept.delete(file);
  }

  /** They are made at the first question, so that diagnostics do not wait for the index. */
  guides(file: string): Partial<Guide>[] | undefined {
    const kept = this.kept.get(file);
    if (!kept?.findings) return kept?.guides;
    const { annotations, analysis, constraints } = kept.findings;
    kept.findings = undefined;
    kept.guides = [...annotations.map(annotatedGuide), ...constraints.map(constraintsGuide)];
    if (!analysis) return kept.guides;
    const { texts, catalogue, design } = analysis;
    const sources = (kept.sources = new VerilogSources(texts, kept.sources));
    kept.guides.push(nameGuide(sources, catalogue), structureGuide(sources), typingGuide(sources, catalogue));
    if (design) {
      const netlists = netlistGuide(design, sources);
      kept.guides.push(
        design.synthesis ? rtlGuide(design, design.synthesis, sources, netlists) : netlists,
        treeGuide(design),
      );
    }
    kept.guides.push(projectGuide(analysis, sources));
    return kept.guides;
  }
}
