import type { Place, SourceFile } from '../../base/source';
import { DesignIndex, type Occurrence } from '../../frontend/names/design-index';
import { FileIndex } from '../../frontend/names/file-index';

export interface Cursor extends Occurrence {
  offset: number;
}

/** The Verilog files of one design, indexed by name. */
export class VerilogSources extends DesignIndex {
  /** Files that are as they were in `earlier` keep their index. */
  constructor(texts: SourceFile[], earlier?: VerilogSources) {
    const distinct = new Map(texts.map((file) => [file.path, file]));
    super(
      Array.from(distinct.values(), (file) => {
        const known = earlier?.indexOf(file.path);
        return known?.tokens.file.text === file.text ? known : new FileIndex(file);
      }),
    );
  }

  indexOf(path: string): FileIndex | undefined {
    return this.files.find(({ tokens }) => tokens.file.path === path);
  }

  /** Its `at` is the name there, or -1. */
  cursor(place: Place): Cursor | undefined {
    const index = this.indexOf(place.file);
    const offset = index?.tokens.file.offset(place) ?? 0;
    return index && { index, offset, at: index.tokens.nameAt(offset) };
  }
}
