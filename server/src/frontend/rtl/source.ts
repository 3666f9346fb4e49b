import { lastAtOrBelow } from '../../base/collections';
import type { Diagnostics } from '../../base/diagnostics/diagnostic';
import { type SourceFile, SourceMap, type SourceRange, type Span } from '../../base/source';
import { type IncludeReader, Preprocessor } from '../verilog/preprocess';
import { outlineOf, type Unit } from './outline';

/** As synthesis tools define them. Designs hide their test code behind the first. */
export const SYNTHESIS_DEFINES = { SYNTHESIS: '1', YOSYS: '1' };
const TRANSLATE_OFF = /(\/\/|\/\*)\s*(synopsys|synthesis|pragma)\s+translate_off[^]*?translate_on([ \t]*\*\/)?/g;

/** A design's files after our own preprocessor, end to end. Offsets in `text` are those of `sources`. */
export class RtlSource {
  readonly sources = new SourceMap();
  readonly text: string;
  readonly units: Unit[];
  /** Of the files that were given, by path. */
  private readonly texts: Map<string, string>;
  private readonly implicitNets: { offset: number; allowed: boolean }[] = [{ offset: 0, allowed: true }];

  constructor(files: SourceFile[], defines: Record<string, string>, include: IncludeReader, diagnostics: Diagnostics) {
    const preprocessor = new Preprocessor({ ...SYNTHESIS_DEFINES, ...defines }, include, diagnostics);
    const texts = files.map((file) => {
      const { text, segments, implicitNets } = preprocessor.run(file);
      const base = this.sources.add(segments);
      // A file's choice is not passed on to the next, which users do not order with that in mind.
      this.implicitNets.push(
        { offset: base, allowed: true },
        ...implicitNets.map(({ offset, allowed }) => ({ offset: base + offset, allowed })),
      );
      return text;
    });
    this.text = texts.join('\n').replace(TRANSLATE_OFF, blanked);
    this.texts = new Map(files.map(({ path, text }) => [path, text]));
    this.units = preprocessor.exhausted ? [] : outlineOf(this.text);
  }

  /** Whether types are declared outside the modules, which only Yosys reads. */
  get hasOuterTypes(): boolean {
    const starts = [0, ...this.units.map(({ end }) => end)];
    return starts.some((start, k) => /^\s*(typedef|import)\b/m.test(this.text.slice(start, this.units.at(k)?.start)));
  }

  range(span: Span): SourceRange {
    return this.sources.range(span);
  }

  textOf(path: string): string {
    return this.texts.get(path) ?? '';
  }

  allowsImplicitNets(offset: number): boolean {
    const offsets = this.implicitNets.map((one) => one.offset);
    return this.implicitNets[lastAtOrBelow(offsets, offset)].allowed;
  }
}

export function blanked(text: string): string {
  return text.replace(/[^\r\n]/g, ' ');
}
