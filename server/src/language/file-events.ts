import { basename } from 'node:path';
import { getOrMake } from '../base/collections';
import { PROJECT_NAMES } from '../tools/job/foreign/find';
import { isForeign } from './language-ids';
import type { Workspace } from './workspace';

const POLL_MILLISECONDS = 500;

/** Tells the inspector and the watches of every edit, save and change on disk. The inspector hears first, so that a run finds its analysis due. */
export class FileEvents {
  /** Each input's version on disk when it was last looked at. */
  private versions = new Map<string, string>();
  /** Open files that another program has written. The editor is given one poll's time to reload them. */
  private reloading: string[] = [];
  private readonly polling = setInterval(() => this.poll(), POLL_MILLISECONDS).unref();

  constructor(private readonly workspace: Workspace) {}

  /** Opening counts as the first change. */
  changed(file: string, text: string, languageId: string): void {
    const { texts, inspector, watches } = this.workspace;
    if (texts.has(file)) watches.edited(file);
    texts.set(file, text);
    const isNew = !inspector.files().includes(file) && !isForeign(file, languageId, text);
    if (isNew) inspector.opened(file);
    // It has been edited until it is no project.
    else if (PROJECT_NAMES.includes(basename(file)) && isForeign(file, languageId, text)) inspector.closed(file);
    inspector.edited(file);
    if (isNew) watches.opened(file);
  }

  saved(file: string): void {
    const { disk, inspector, watches } = this.workspace;
    this.versions.set(file, disk.version(file));
    this.reloading = this.reloading.filter((other) => other !== file);
    inspector.saved(file);
    watches.saved([file]);
  }

  closed(file: string): void {
    const { texts, inspector, watches } = this.workspace;
    texts.delete(file);
    inspector.closed(file);
    watches.stop(file);
  }

  stop(): void {
    clearInterval(this.polling);
  }

  /** An editor's watcher, if it has one, sees only the workspace, and libraries are mostly kept outside it. */
  private poll(): void {
    const { texts, disk, inspector, watches } = this.workspace;
    const earlier = this.versions;
    const changed = new Set<string>();
    this.versions = new Map();
    for (const [file, asRead] of [...inspector.inputs(), ...watches.inputs()].flatMap((inputs) => [...inputs])) {
      const version = getOrMake(this.versions, file, () => disk.version(file));
      if (version !== (earlier.get(file) ?? asRead ?? version)) changed.add(file);
    }
    const closed = [...changed].filter((file) => !texts.has(file));
    inspector.changedOnDisk(closed);
    watches.saved([...closed, ...this.reloading]);
    this.reloading = [...changed].filter((file) => texts.has(file));
  }
}
