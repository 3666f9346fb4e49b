import { getOrMake } from '../../base/collections';
import type { Point } from '../../base/geometry';
import { LIMITS } from '../../base/limits';
import type { SourceFile } from '../../base/source';
import { grouped } from '../../base/wording';
import type { Statement } from '../../db/rules';
import { type Technology, unknownLayer, type Via, type ViaDefinition } from '../../db/technology';
import { Tokens } from './tokens';

/** A technology, with what only the drawing of a DEF needs besides. */
export interface Lef extends Technology {
  /** Every via as it is drawn, those of no use for routing too. */
  drawnVias: Map<string, ViaDefinition>;
  /** The widths of each non-default rule, by layer. */
  wireRules: Map<string, Map<number, number>>;
}

/** What the files of one library share as they are read. */
export interface Library {
  lef: Lef;
  layerIndexes: Map<string, number>;
  /** One for each VIARULE, in case its layers have no fixed via. */
  generated: Via[];
  shapeCount: number;
}

const LONGEST = 1e9;

/** One LEF file as it is being read: its blocks, lengths and layer names. */
export class LefSource {
  readonly tokens: Tokens;
  readonly lef: Lef;
  busBits = '[]';

  constructor(
    file: SourceFile,
    readonly library: Library,
  ) {
    this.tokens = new Tokens(file);
    this.lef = library.lef;
  }

  /**
   * Hands each statement of a block to `read`, up to `END` and the block's name if it has one. `read` says whether it
   * took a statement up to its semicolon, or an inner block; what it does not know is passed over. The words of
   * every statement are added to `kept`.
   */
  block(
    name: string | undefined,
    read: (keyword: string) => 'statement' | 'block' | undefined,
    kept?: Statement[],
  ): void {
    const { tokens } = this;
    while (!tokens.take('END')) {
      if (tokens.atEnd() || tokens.is('MACRO')) throw tokens.expected(name ? `END ${name}` : 'END');
      if (tokens.take(';')) continue;
      const { start } = tokens;
      const taken = read(tokens.keyword());
      if (taken === 'statement') tokens.expect(';');
      else if (!taken) tokens.rest();
      if (taken !== 'block') kept?.push(new Tokens(tokens.file, start).rest());
    }
    if (name === undefined) return;
    if (tokens.word !== name) throw tokens.expected(`${name} after END`);
    tokens.next();
  }

  length(): number {
    const { unitsPerMicron } = this.lef;
    // Adding zero turns -0 into 0.
    return Math.round(this.tokens.number(LONGEST / unitsPerMicron) * unitsPerMicron) + 0;
  }

  point(): Point {
    this.tokens.take('(');
    const point = { x: this.length(), y: this.length() };
    this.tokens.take(')');
    return point;
  }

  size(): { width: number; height: number } {
    const width = this.length();
    this.tokens.expect('BY');
    return { width, height: this.length() };
  }

  /** Layers that only cells mention are kept, so that a cell LEF is readable without its technology. */
  layer(): number {
    const name = this.tokens.name("a layer's name");
    const add = (): number => this.lef.layers.push(unknownLayer(name, 'other')) - 1;
    return getOrMake(this.library.layerIndexes, name, add);
  }

  /** Is told of shapes before they are made. */
  count(shapes: number): void {
    if ((this.library.shapeCount += shapes) > LIMITS.drawnShapes)
      throw this.tokens.limit(`A library may expand to ${grouped(LIMITS.drawnShapes)} shapes at most.`);
  }
}
