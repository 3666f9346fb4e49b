import FlatQueue from 'flatqueue';
import { getOrMake } from '../../base/collections';
import { type Diagnostics, Refusal } from '../../base/diagnostics/diagnostic';
import { type Point, shape } from '../../base/geometry';
import { LIMITS } from '../../base/limits';
import type { SourceFile, SourceRange, Span } from '../../base/source';
import { grouped } from '../../base/wording';
import { addOutline, addWire, assemble, type Draft, emptyDraft, UNIT } from '../masks/assemble';
import { namedLayers } from '../masks/layers';
import type { Masks } from '../masks/masks';
import { turnedBox, type WireEnds } from '../masks/outlines';
import { type CifCommand, cifCommands, CifError, numbersIn } from './commands';
import { cifLabel, cifName } from './labels';
import { CALL_FORM, transformation, wordsIn } from './transformation';

/** Drafts are in nanometres, and CIF counts hundredths of a micron. */
const CIF_UNIT = 10;
/** The database unit is a nanometre divided by the first of these that holds the file's boxes and calls exactly. */
const REFINEMENTS = [1, 2, 4, 5, 8, 10, 16, 20];
/** Calls past this many get no source range, which would cost more than the call. */
const LOCATED_CALLS = 200_000;
const MOST_ERRORS = 20;
/** A line that starts like a command. Within a shape the standard takes it for more numbers, and within a label for text. */
const RUNS_ON = /[\r\n][ \t]*(?:[BCPWR][ \t]*-?\d|L[ \t]*[A-Z]|D[SFD])/;
/** Extensions that make no mask: a line on a plot, a message, the names of cells and instances, and a cell's abutment box. */
const REMARKS = new Set(['0V', '1', '9', '91', '4A', '4B', '4I']);
const NO_DIRECTION = 'The direction 0 0 points nowhere, and is taken as 1 0.';
const NO_SEMICOLON = 'This command runs on into the next: its semicolon is missing.';

/** What holds within one definition, or outside them all. */
interface DefinitionState {
  draft: Draft;
  scale: number;
  start: number;
  number?: number;
  layer?: string;
  /** KLayout's extension 98: 0 for flush wire ends, 1 for round and 2 for square. */
  wireStyle?: number;
}

/** Reads CIF 2.0 and its common extensions. Throws a `Refusal` if the file draws nothing or is past a limit. */
export function readCif(file: SourceFile, diagnostics: Diagnostics): Masks | undefined {
  return new CifReader(file, diagnostics).read();
}

class CifReader {
  private readonly outside: DefinitionState;
  private scope: DefinitionState;
  private readonly symbols = new Map<number, Draft>();
  /** The numbers that `DD` may free, the highest first. */
  private readonly defined = new FlatQueue<number>();
  private readonly drafts: Draft[] = [];
  /** Symbols that are called and not yet defined, with the first call. */
  private readonly awaited = new Map<Draft, { number: number; call: Span }>();
  /** The lowest number of a definition that calls each symbol. */
  private readonly lowestCallers = new Map<Draft, number>();
  private readonly skippedExtensions = new Set<string>();
  private readonly layers = new Map<string, number>();
  private refinements = REFINEMENTS;
  private callCount = 0;
  private errorCount = 0;

  constructor(
    private readonly file: SourceFile,
    private readonly diagnostics: Diagnostics,
  ) {
    const name = file.path.replace(/^.*[\\/]/, '').replace(/\..*/, '') || 'top';
    this.scope = this.outside = { draft: emptyDraft(name), scale: CIF_UNIT, start: 0 };
  }

  read(): Masks | undefined {
    this.reporting({ start: 0, end: 0 }, () => {
      for (const command of cifCommands(this.file.text)) {
        this.reporting(command, () => this.obey(command));
        if (this.errorCount >= MOST_ERRORS) return;
      }
      const { start } = this.scope;
      if (this.scope !== this.outside) throw new CifError('This definition has no DF.', { start, end: start + 2 });
    });
    if (this.errorCount > 0) return undefined;
    for (const { number, call } of this.awaited.values())
      this.diagnostics.add('cif/undefined-symbol', this.range(call), `Symbol ${number} is called but never defined.`);
    if (this.awaited.size > 0) return undefined;
    const top = this.top();
    if (this.drafts.length === 0) throw new Refusal('file/unreadable', 'The file holds no CIF symbol or shape.');
    const scale = this.refinements.at(0) ?? 1;
    const layers = namedLayers([...this.layers.keys()]);
    const { drafts, file, diagnostics } = this;
    return assemble({ path: file.path, drafts, top, layers, unitsPerMicron: 1000 * scale, scale }, diagnostics);
  }

  /** What stands outside the definitions is a cell too, unless it is just the call of the top one. */
  private top(): Draft | undefined {
    const { draft } = this.outside;
    const { shapes, polygons, labels, calls } = draft;
    if (shapes.length + polygons.length + labels.length === 0 && calls.length < 2) {
      if (calls.length === 0) return undefined;
      const [{ cell, matrix, x, y }] = calls;
      const isCalled = this.drafts.some((other) => other.calls.some((call) => call.cell === cell));
      if (matrix === UNIT && x === 0 && y === 0 && !isCalled) return cell;
    }
    this.drafts.push(draft);
    return draft;
  }

  private reporting(span: Span, step: () => void): void {
    try {
      step();
    } catch (error) {
      if (!(error instanceof CifError)) throw error;
      this.errorCount++;
      this.diagnostics.add('cif/syntax', this.range(error.span ?? span), error.message);
    }
  }

  private range({ start, end }: Span): SourceRange {
    return this.file.range(start, end);
  }

  private obey(command: CifCommand): void {
    const { text } = command;
    if (text[0] === 'E') return this.end(command);
    if (RUNS_ON.test(text) && /^([BPWR]|9[45]?\s)/.test(text)) throw new CifError(NO_SEMICOLON);
    if (text[0] === 'C') this.call(command);
    else if ('BPWR'.includes(text[0])) this.figure(command);
    else if (text[0] === 'D') this.definition(command);
    else if (text[0] === 'L') this.layer(command);
    else if (/^\d/.test(text)) this.extension(command);
    else throw new CifError(`No CIF command starts with "${text[0]}".`);
  }

  private end({ text, start }: CifCommand): void {
    if (/;\s*(?:DS|[BCP])[ \t]*\d/.test(text))
      this.diagnostics.add(
        'cif/early-end',
        this.range({ start, end: start + 1 }),
        'This E ends the file, so the commands after it are not read.',
      );
  }

  private layer({ text }: CifCommand): void {
    // Small letters are blanks, so `Layer NM` is `L NM`; but some tools write names in them.
    const [, name, rest] = /^L(?:ayer\b)?[^\p{L}\w]*([\p{L}\w.$-]*)(.*)/su.exec(text)!;
    this.scope.layer = name;
    if (!name) throw new CifError('L needs the name of a layer.');
    if (/[A-Z\d]/.test(rest)) throw new CifError('L takes one name, and then a semicolon.');
  }

  private definition(command: CifCommand): void {
    const kind = /[A-Z]/.exec(command.text.slice(1))?.[0];
    const numbers = numbersIn(command.text);
    const [number, times = 1, over = 1] = numbers;
    const isInside = this.scope !== this.outside;
    if (kind === 'F') {
      if (!isInside) throw new CifError('This DF has no DS before it.');
      this.scope.draft.source = this.range({ start: this.scope.start, end: command.end + 1 });
      this.scope = this.outside;
      if (numbers.length > 0 || RUNS_ON.test(command.text)) throw new CifError(NO_SEMICOLON);
    } else if (kind === 'S') {
      const earlier = this.symbols.get(number);
      if (earlier && !this.awaited.has(earlier)) {
        this.diagnostics.add('cif/redefined-symbol', this.range(command), `Symbol ${number} is already defined.`);
        this.symbols.delete(number);
      }
      const draft = this.symbol(number, command);
      this.awaited.delete(draft);
      this.drafts.push(draft);
      this.defined.push(number, -number);
      this.scope = { draft, number, scale: (CIF_UNIT * times) / over, start: command.start };
      if (isInside) throw new CifError('Definitions do not nest: the one before this has no DF.');
      if (RUNS_ON.test(command.text)) throw new CifError(NO_SEMICOLON);
      if (![1, 3].includes(numbers.length) || times <= 0 || over <= 0)
        throw new CifError('DS takes a symbol number, and perhaps two positive numbers for its scale.');
    } else if (kind === 'D' && numbers.length === 1) {
      while (this.defined.length > 0 && this.defined.peek()! >= number)
        this.delete(this.defined.pop()!, number, command);
    } else throw new CifError('This is none of DS, DF and DD with a symbol number.');
  }

  private delete(number: number, from: number, command: CifCommand): void {
    const draft = this.symbols.get(number);
    const caller = (draft && this.lowestCallers.get(draft)) ?? Infinity;
    if (caller < from) this.ignore(command, `Symbol ${caller} still calls symbol ${number}, and keeps it as it was.`);
    this.symbols.delete(number);
  }

  private ignore(command: Span, message: string): void {
    this.diagnostics.add('cif/ignored', this.range(command), message);
  }

  private symbol(number: number, call: Span): Draft {
    return getOrMake(this.symbols, number, () => {
      const draft = emptyDraft(`C${number}`);
      this.awaited.set(draft, { number, call });
      return draft;
    });
  }

  private call(command: CifCommand): void {
    const [first, ...steps] = wordsIn(command.text).slice(1);
    const symbol = Number(first);
    if (Number.isNaN(symbol)) throw new CifError(CALL_FORM);
    const { matrix, at, hasNoDirection } = transformation(steps);
    if (hasNoDirection) this.ignore(command, NO_DIRECTION);
    const cell = this.symbol(symbol, command);
    this.lowestCallers.set(cell, Math.min(this.lowestCallers.get(cell) ?? Infinity, this.scope.number ?? Infinity));
    if (++this.callCount > LIMITS.instances)
      throw new Refusal('file/limit', `The file has over ${grouped(LIMITS.instances)} calls.`);
    const source = this.callCount > LOCATED_CALLS ? undefined : this.range(command);
    this.scope.draft.calls.push({
      cell,
      matrix,
      x: this.exact(at.x),
      y: this.exact(at.y),
      source,
    });
  }

  private figure(command: CifCommand): void {
    const [kind, numbers] = [command.text[0], numbersIn(command.text)];
    const { draft, scale, wireStyle } = this.scope;
    if (this.scope.layer === undefined) {
      this.scope.layer = '';
      throw new CifError('No L command has named a layer for this shape.');
    }
    const layer = this.layerIndex(this.scope.layer);
    const points = (from: number): Point[] =>
      Array.from({ length: (numbers.length - from) / 2 }, (_, k) => ({
        x: this.exact(numbers[from + 2 * k]),
        y: this.exact(numbers[from + 2 * k + 1]),
      }));
    if (kind === 'B') {
      const [length, width, x, y, dx = 1, dy = 0] = numbers;
      if ((numbers.length !== 4 && numbers.length !== 6) || length < 0 || width < 0)
        throw new CifError('A box is B, its length and width, its centre, and perhaps a direction.');
      if (dx === 0 && dy === 0) this.ignore(command, NO_DIRECTION);
      const [across, up] = dy === 0 ? [length / 2, width / 2] : [width / 2, length / 2];
      if (dx !== 0 && dy !== 0)
        addOutline(
          draft,
          layer,
          turnedBox({ x: x * scale, y: y * scale }, length * scale, width * scale, { x: dx, y: dy }),
        );
      else
        draft.shapes.push(
          shape(layer, this.exact(x - across), this.exact(y - up), this.exact(x + across), this.exact(y + up)),
        );
    } else if (kind === 'P') {
      if (numbers.length === 0 || numbers.length % 2 !== 0)
        throw new CifError('A polygon is P and the x and y of each corner.');
      addOutline(draft, layer, points(0));
    } else if (kind === 'R') {
      if (numbers.length !== 3 || numbers[0] < 0)
        throw new CifError('A round flash is R, its diameter and its centre.');
      addWire(draft, layer, points(1), numbers[0] * scale, 'round');
    } else {
      if (numbers.length < 3 || numbers.length % 2 !== 1 || numbers[0] < 0)
        throw new CifError('A wire is W, its width, and the x and y of each point.');
      const half = this.exact(numbers[0] / 2);
      const ends: WireEnds = wireStyle === 1 ? 'round' : wireStyle === 0 ? [0, 0] : [half, half];
      addWire(draft, layer, points(1), 2 * half, ends);
    }
  }

  private extension(command: CifCommand): void {
    const { text } = command;
    const { draft, scale, layer = 'TEXT' } = this.scope;
    const label = cifLabel(text);
    if (label === null) throw new CifError('A label needs its text, and then its x and y.');
    if (label) {
      const [x, y, source] = [label.x * scale, label.y * scale, this.range(command)];
      draft.labels.push({ text: label.text, x, y, layer: this.layerIndex(label.layer ?? layer), source });
    } else if (/^98\s+[012]\s*$/.test(text)) this.scope.wireStyle = numbersIn(text)[1];
    else if (cifName(text)) draft.name = cifName(text)!;
    else this.skip(command);
  }

  /** Each kind of extension is told of once. */
  private skip(command: CifCommand): void {
    const [kind] = /^\d+[A-Z]?/.exec(command.text)!;
    if (REMARKS.has(kind) || this.skippedExtensions.has(kind)) return;
    this.skippedExtensions.add(kind);
    const effect = /^0I?$/.test(kind)
      ? 'The file that it includes is left out.'
      : 'Anything that it draws is left out.';
    this.ignore(command, `This use of extension ${kind.slice(0, 20)} is not followed, nor any like it. ${effect}`);
  }

  private layerIndex(name: string): number {
    return getOrMake(this.layers, name, () => this.layers.size);
  }

  /** Scales a coordinate, and notes how fine a grid it needs. */
  private exact(value: number): number {
    const scaled = value * this.scope.scale;
    if (!Number.isInteger(scaled))
      this.refinements = this.refinements.filter((by) => Math.abs(scaled * by - Math.round(scaled * by)) < 1e-4);
    return scaled;
  }
}
