import { join } from 'node:path';
import type { Place, SourceRange } from '../base/source';
import type { Target } from '../base/target';
import { diskHost } from '../runtime/disk-host';
import type { Access } from '../runtime/messages';
import { Runner } from '../runtime/runner';
import type { Completion, Hover, Lens, OutlineEntry } from '../tools/job/annotations';
import type { SetUpChoices } from '../tools/job/choices';
import type { Host } from '../tools/job/host';
import { DiagnosticStore } from './diagnostic-store';
import type { Editor } from './editor';
import { highlightsAt } from './features/highlights';
import { hoversAt } from './features/hover';
import { lensesOf } from './features/lenses';
import { outlineOf } from './features/outline';
import { editsForRenaming, type ProjectPlaces, projectPlaces } from './features/project';
import { type Fixable, fixesIn } from './features/quick-fixes';
import { renamingAt } from './features/rename';
import { searchSymbols } from './features/search';
import { signatureAt } from './features/signature';
import { write, type WriteResult, type WriteTarget } from './features/write';
import { FileEvents } from './file-events';
import {
  type Hint,
  type Mention,
  MOST_ENTRIES,
  type Picked,
  type Renaming,
  type Signature,
  type TreeNode,
} from './guides/guide';
import { type InspectionListener, Inspector } from './inspector';
import { Runs } from './runs';
import { Watches } from './watches';
import type { Preferences, Workspace } from './workspace';

export interface ServiceOptions {
  /** The folder that holds the worker's script and the `.wasm` files. */
  assets: string;
  /** In megabytes, for each worker. */
  memoryLimit: number;
  /** The only folders that may be read. */
  confinement?: string[];
  /** Read at each use, so the caller may change them. */
  preferences: Preferences;
}

/** A list that stops at a limit. */
export interface Limited<T> {
  items: T[];
  /** The limit, if there was more. */
  cutAt?: number;
}

/** Each may take the whole memory limit, so they are few. */
const MOST_RUNS = 3;

/** All that an editor can ask of Slicewright, by paths and places that count from 1. Answers are for the present text. */
export class LanguageService {
  /** The editor tells this of each edit, save and close. */
  readonly files: FileEvents;
  private readonly runner: Runner;
  private readonly workspace: Workspace;

  constructor(editor: Editor, { assets, memoryLimit, confinement, preferences }: ServiceOptions) {
    this.runner = new Runner({ script: join(assets, 'worker.js'), heapMegabytes: memoryLimit }, MOST_RUNS);
    this.runner.prepare();
    const texts = new Map<string, string>();
    const access = (): Access => ({ overlays: Object.fromEntries(texts), confinement });
    const disk = diskHost({ assets, confinement });
    const host = (): Host => diskHost({ assets, ...access() });
    const diagnostics = new DiagnosticStore(editor);
    const inspector = new Inspector(editor, access, this.runner, diagnostics);
    const runs = new Runs(editor, this.runner, inspector);
    const watches = new Watches(editor, access, runs, diagnostics);
    this.workspace = { preferences, texts, access, disk, host, diagnostics, inspector, runs, watches };
    this.files = new FileEvents(this.workspace);
  }

  stop(): Promise<void> {
    this.files.stop();
    return this.runner.stop();
  }

  onInspected(listener: InspectionListener): void {
    this.workspace.inspector.onInspected(listener);
  }

  /** A layout has ended or is out of date, which the lenses tell. */
  onStandings(listener: () => void): void {
    this.workspace.watches.listeners.push(listener);
  }

  lenses(file: string, signal: AbortSignal): Promise<Lens[]> {
    return lensesOf(this.workspace, file, signal);
  }

  hovers(place: Place, signal: AbortSignal): Promise<Hover[]> {
    return hoversAt(this.workspace, place, signal);
  }

  async hints(range: SourceRange, signal: AbortSignal): Promise<Hint[]> {
    const { preferences, inspector } = this.workspace;
    return preferences.inlayHints ? inspector.ask(range.file, signal, 'hints', range) : [];
  }

  definitions(place: Place, signal: AbortSignal): Promise<SourceRange[]> {
    return this.workspace.inspector.ask(place.file, signal, 'definitions', place);
  }

  async references(place: Place, signal: AbortSignal): Promise<Limited<Mention>> {
    return withLimit(await this.workspace.inspector.ask(place.file, signal, 'mentions', place), MOST_ENTRIES.mentions);
  }

  highlights(place: Place, signal: AbortSignal): Promise<Mention[]> {
    return highlightsAt(this.workspace, place, signal);
  }

  /** Without a new name, tells only whether there is something to rename. */
  rename(place: Place, name: string | undefined, signal: AbortSignal): Promise<Renaming | 'edited' | undefined> {
    return renamingAt(this.workspace, place, name, signal);
  }

  async completions(place: Place, signal: AbortSignal): Promise<Limited<Completion>> {
    const offers = await this.workspace.inspector.ask(place.file, signal, 'completions', place);
    return withLimit(offers, MOST_ENTRIES.completions);
  }

  /** `opener` is the character that was typed, where that and not the user asks. */
  signature(place: Place, opener: string | undefined, signal: AbortSignal): Promise<Signature | undefined> {
    return signatureAt(this.workspace, place, opener, signal);
  }

  quickFixes(range: SourceRange, signal: AbortSignal): Promise<Fixable[]> {
    return fixesIn(this.workspace, range, signal);
  }

  folds(file: string, signal: AbortSignal): Promise<SourceRange[]> {
    return this.workspace.inspector.ask(file, signal, 'folds', file);
  }

  outline(file: string, signal: AbortSignal): Promise<OutlineEntry[]> {
    return outlineOf(this.workspace, file, signal);
  }

  /** In the open files, and among the modules below the folders. */
  search(query: string, folders: string[], signal: AbortSignal): Promise<OutlineEntry[]> {
    return searchSymbols(this.workspace, query, folders, signal);
  }

  /** The cells and nets at a place. */
  picked(place: Place, signal: AbortSignal): Promise<Picked[]> {
    return this.workspace.inspector.ask(place.file, signal, 'picked', place);
  }

  /** The children of a node in the tree of datapaths. */
  tree(file: string, path: number[], signal: AbortSignal): Promise<TreeNode[]> {
    return this.workspace.inspector.ask(file, signal, 'tree', path);
  }

  placesOf(file: string): Promise<ProjectPlaces> {
    return projectPlaces(file, this.workspace.host());
  }

  /** What a project for the file could be set up with, from the files below the folders. */
  setUpChoices(file: string, folders: string[]): Promise<SetUpChoices | undefined> {
    return this.workspace.inspector.choicesFor(file, folders);
  }

  /** The edits of project files that go with renaming a file or a folder. */
  renamingFile(from: string, to: string): Promise<{ range: SourceRange; text: string }[]> {
    return editsForRenaming(from, to, this.workspace.host());
  }

  /** Runs the target for a panel, now and after each save. */
  watch(panel: string, file: string, target?: Target, compare?: boolean): void {
    this.workspace.watches.show(panel, file, target, compare);
  }

  unwatch(panel: string): void {
    this.workspace.watches.stop(panel);
  }

  /** Gives up the panel's present run, until the next save. */
  cancel(panel: string): void {
    this.workspace.watches.cancel(panel);
  }

  startOver(): void {
    this.workspace.watches.startOver();
  }

  /** Gives up all work that is under way. */
  cancelAll(): void {
    this.workspace.runs.cancelAll();
    this.workspace.inspector.cancelAll();
  }

  /** Whether to lay out without regularity too. */
  compare(panel: string, compare?: boolean): void {
    this.workspace.watches.compare(panel, compare);
  }

  write(file: string, outputs: string[], target: WriteTarget | undefined, signal: AbortSignal): Promise<WriteResult> {
    return write(this.workspace, file, outputs, target, signal);
  }
}

function withLimit<T>(items: T[], most: number): Limited<T> {
  return { items, cutAt: items.length > most ? most : undefined };
}
