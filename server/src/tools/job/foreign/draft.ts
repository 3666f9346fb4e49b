import type { Diagnostics } from '../../../base/diagnostics/diagnostic';
import { type SourceRange, wholeFile } from '../../../base/source';
import { overlay, type Overrides } from '../../../base/target';
import type { KeyPath } from '../../../formats/json';
import type { Settings } from '../../../formats/settings/settings';
import type { InstalledKit } from '../find-kit';
import type { Host } from '../host';
import type { Flow } from './find';

/** What a project of another flow adds to ours, besides settings. */
export interface ForeignProject {
  flow: Flow;
  path: string;
  /** The tile that the project is submitted as. */
  tile?: string;
  /** The kit that it is built for, where it says. */
  kit?: string;
  /** As SDC: what that flow holds the design to, where it has no file of constraints. */
  constraints?: string;
  /** The SPICE files of its macros. */
  subcircuits: string[];
  /** The keys that have no effect here. */
  unused: string[];
}

export interface Reader {
  host: Host;
  diagnostics: Diagnostics;
  /** What slicewright.json and the request lay over the project. */
  above: Settings;
  /** The kit that will be used if the project asks for this one, where it is installed. */
  kitFor(name: string): InstalledKit | undefined;
}

/** Settings as they are gathered from another flow's files, each with the place that it came from. */
export class Draft {
  settings: Settings = {};
  private readonly places = new Map<string, SourceRange>();

  constructor(readonly project: ForeignProject) {}

  set(path: string[], value: unknown, range?: SourceRange): void {
    if (value === undefined) return;
    const section = path.reduceRight((inner, key) => ({ [key]: inner }), value) as Overrides;
    this.settings = overlay(this.settings, section) as Settings;
    if (range) this.places.set(JSON.stringify(path), range);
  }

  add(key: 'sources' | 'includeDirs' | 'lef' | 'lib' | 'gds', paths: string[], range: SourceRange): void {
    const list = (this.settings[key] ??= []);
    for (const path of paths)
      if (!list.includes(path)) this.places.set(JSON.stringify([key, list.push(path) - 1]), range);
  }

  locate(path: KeyPath): SourceRange {
    if (path.length === 0) return wholeFile(this.project.path);
    return this.places.get(JSON.stringify(path)) ?? this.locate(path.slice(0, -1));
  }
}
