import { basename } from 'node:path';
import { wholeFile } from '../../base/source';
import type { Analysis } from '../../flow/analyse';
import { asksForTiming } from '../../flow/timing-setup';
import { topRange } from '../../frontend/netlist';
import type { Lens } from '../../tools/job/annotations';
import type { Guide } from './guide';
import type { VerilogSources } from './verilog-sources';

/** What the project as a whole gives a file: where its modules are, and the lenses that lead to a layout or say why not. */
export function projectGuide(analysis: Analysis, sources: VerilogSources): Partial<Guide> {
  const { project, design, host } = analysis;
  const top = design && topRange(design.netlist);
  const isProjectFile = (file: string): boolean => file === project.foreign?.path;
  const lacksKit = analysis.diagnostics.all.some(({ code }) => code === 'kit/missing');
  const remedy = (file: string): Lens[] =>
    lacksKit ? [{ range: top?.file === file ? top : wholeFile(file), title: 'Choose the kit…', action: 'set up' }] : [];
  return {
    modules(file) {
      if (design && isProjectFile(file)) return [{ name: design.netlist.name, range: wholeFile(file) }];
      return [...sources.modules].flatMap(([name, { index, name: at }]) =>
        index.tokens.file.path === file ? { name, range: index.tokens.range(at) } : [],
      );
    },
    lenses(file) {
      if (!top) return [...remedy(file), ...blocked(analysis, file)];
      if (remedy(file).length > 0) return remedy(file);
      const target = { tool: 'layout' } as const;
      if (isProjectFile(file))
        return [
          { range: wholeFile(file), title: `Generate layout of ${design.netlist.name}`, target, design: top.file },
        ];
      const sdc = file.replace(/\.\w+$/, '.sdc');
      if (file !== top.file || asksForTiming(project.settings) || !host.exists(sdc)) return [];
      return [
        { range: top, title: `with ${basename(sdc)}`, target: { ...target, overrides: { timing: { sdc: [sdc] } } } },
      ];
    },
  };
}

/** A fault in a library or in the settings stops everything, and would otherwise show only in a file that may not be open. */
function blocked({ diagnostics, texts }: Analysis, file: string): Lens[] {
  const cause = diagnostics.all.find(
    ({ file: at, severity }) => severity === 'error' && !texts.some(({ path }) => path === at),
  );
  return cause ? [{ range: wholeFile(file), title: `Not analysed: ${cause.message}` }] : [];
}
