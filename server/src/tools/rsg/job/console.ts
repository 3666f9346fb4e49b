import { dirname, resolve } from 'node:path';
import { getOrMake } from '../../../base/collections';
import { attempt, type Diagnostics, Refusal } from '../../../base/diagnostics/diagnostic';
import { wholeFile } from '../../../base/source';
import { insistOn } from '../../job/open';
import { pathFrom } from '../../job/paths';
import type { Context } from '../../job/tool';
import type { Surroundings } from '../engine/primitives';
import { Fault } from '../engine/values';
import { wordsInBytes, wordsInText } from '../syntax/contents';
import { readPla, type TruthTable } from '../syntax/pla';
import type { Call } from '../syntax/syntax';
import { literal } from '../syntax/words';
import type { Sources } from './sources';

const MOST_LINES = 100_000;
const LONGEST_LINE = 2000;

/** A running design's input, output and tables. */
export class Console implements Surroundings {
  readonly printed: { line: string; call: Call }[] = [];
  readonly tables = new Map<string, TruthTable>();
  /** Every table that was asked for, whether or not it could be read. */
  readonly tablePaths = new Set<string>();
  private readonly known = new Map<string, TruthTable>();
  private readonly input: string[];
  private prompted = 0;

  constructor(
    private readonly sources: Sources,
    private readonly context: Pick<Context, 'host' | 'ask'>,
    private readonly diagnostics: Diagnostics,
  ) {
    this.input = (sources.settings.read ?? []).map(String).reverse();
  }

  print(line: string, call: Call): void {
    if (this.printed.length < MOST_LINES) this.printed.push({ line: line.slice(0, LONGEST_LINE), call });
    else if (this.printed.length === MOST_LINES) this.printed.push({ line: 'Further lines are left out.', call });
  }

  read(call: Call): number | string | boolean {
    while (this.input.length === 0) {
      const prompt = this.printed.slice(this.prompted).map(({ line }) => `${line}\n`);
      this.prompted = this.printed.length;
      const line = this.context.ask?.(`${prompt.join('')}> `);
      if (line === undefined)
        throw new Fault(
          'rsg/no-value',
          call.range,
          'There is nothing left to read. Give values with --read, on standard input, or as generate.read in slicewright.json.',
        );
      for (const word of (line.match(/"([^"\\]|\\.)*"|\S+/g) ?? []).reverse()) this.input.push(word);
    }
    const word = this.input.pop()!;
    return literal(word) ?? word;
  }

  table(written: string, call: Call, width?: number): TruthTable {
    const table = getOrMake(this.known, `${width} ${written}`, () => {
      const path = this.pathOf(written);
      this.tablePaths.add(path);
      try {
        return width === undefined ? this.plaAt(path, written) : this.wordsAt(path, width);
      } catch (error) {
        throw error instanceof Refusal
          ? new Fault(error.code, error.range ?? call.args[0].range, error.message)
          : error;
      }
    });
    this.tables.set(written, table);
    return table;
  }

  private plaAt(path: string, written: string): TruthTable {
    const file = this.context.host.text(path);
    const table = attempt(this.diagnostics, wholeFile(path), () => {
      insistOn('pla', file);
      return readPla(file, this.diagnostics);
    });
    if (table) return table;
    throw new Refusal('pla/syntax', `The table ${written} has an error.`);
  }

  private wordsAt(path: string, width: number): TruthTable {
    const { host } = this.context;
    return /\.bin$/i.test(path) ? wordsInBytes(path, host.bytes(path), width) : wordsInText(host.text(path), width);
  }

  /** A path is relative to the file that it is written in; one from `--set` may also be to the current folder. */
  private pathOf(written: string): string {
    const { program, project, parametersPath } = this.sources;
    const parameter = program.parameters.findLast(({ value }) => value === written);
    const path = pathFrom(dirname(parameter ? parametersPath : program.design.file.path), written);
    const set = parameter?.isSetting && resolve(project.pathOf(['generate', 'set', parameter.word.name], written));
    return set && this.context.host.exists(set) ? set : path;
  }
}
