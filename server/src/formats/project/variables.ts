import { attempt, type Diagnostics, Refusal } from '../../base/diagnostics/diagnostic';
import type { SourceRange } from '../../base/source';
import type { KeyPath } from '../json';
import { fitsGlob } from '../sdc/tcl/lists';
import { evaluate } from './expression';
import { isKeyed, type Keyed, type KeyedFile } from './keyed-file';

/** What LibreLane knows before it reads a configuration. */
export interface Surroundings {
  PDK: string;
  PDKPATH: string;
  STD_CELL_LIBRARY: string;
  DESIGN_DIR: string;
}

/** Names that OpenLane used, which LibreLane still takes. */
const RENAMED = new Map(
  Object.entries({
    SYNTH_DEFINES: 'VERILOG_DEFINES',
    SYNTH_CAP_LOAD: 'OUTPUT_CAP_LOAD',
    SYNTH_MAX_FANOUT: 'MAX_FANOUT_CONSTRAINT',
    SYNTH_MAX_TRAN: 'MAX_TRANSITION_CONSTRAINT',
    SYNTH_CLOCK_UNCERTAINTY: 'CLOCK_UNCERTAINTY_CONSTRAINT',
    SYNTH_CLOCK_TRANSITION: 'CLOCK_TRANSITION_CONSTRAINT',
    SYNTH_TIMING_DERATE: 'TIME_DERATING_CONSTRAINT',
    IO_PCT: 'IO_DELAY_CONSTRAINT',
    RSZ_DONT_USE_CELLS: 'EXTRA_EXCLUDED_CELLS',
    DONT_USE_CELLS: 'EXTRA_EXCLUDED_CELLS',
    EXTRA_GDS_FILES: 'EXTRA_GDS',
    FALLBACK_SDC_FILE: 'FALLBACK_SDC',
    BASE_SDC_FILE: 'FALLBACK_SDC',
    SDC_FILE: 'FALLBACK_SDC',
  }),
);

/** A LibreLane configuration with its conditions, references and expressions worked out. It notes which keys are asked for. */
export class Variables {
  private readonly entries = new Map<string, { value: unknown; path: KeyPath }>();
  private readonly taken = new Set(['meta']);

  constructor(
    readonly file: KeyedFile,
    private readonly surroundings: Surroundings,
    private readonly diagnostics: Diagnostics,
  ) {
    this.read(file.value, []);
  }

  /** Where the value is written, or an item or a member of it. */
  locate(key: string, ...within: KeyPath): SourceRange {
    return this.file.locate([...(this.entries.get(key)?.path ?? []), ...within]);
  }

  /** The value, without counting the key as honoured. */
  peek(key: string): unknown {
    return this.entries.get(key)?.value ?? undefined;
  }

  take(key: string): unknown {
    this.taken.add(key);
    return this.peek(key);
  }

  text(key: string): string | undefined {
    const value = this.take(key);
    return value === undefined || typeof value === 'string' ? value : this.refuse(key, 'text');
  }

  number(key: string, least: number, most: number): number | undefined {
    const value = this.take(key);
    const number = typeof value === 'string' && value.trim() ? Number(value) : value;
    if (number === undefined || (typeof number === 'number' && number >= least && number <= most)) return number;
    return this.refuse(key, `a number from ${least} to ${most}`);
  }

  /** A list, or one text with its items apart. A path that a prefix made is one item, whatever blanks it has. */
  list(key: string): string[] | undefined {
    const value = this.take(key);
    const { DESIGN_DIR, PDKPATH } = this.surroundings;
    if (typeof value === 'string')
      return [DESIGN_DIR, PDKPATH].some((folder) => folder && value.startsWith(folder))
        ? [value]
        : value.split(/[\s,;]+/).filter(Boolean);
    if (Array.isArray(value) && value.every((item) => typeof item !== 'object')) return value.map(String);
    return value === undefined ? undefined : this.refuse(key, 'a list');
  }

  refuse(key: string, wanted: string): undefined {
    this.diagnostics.add('project/invalid', this.locate(key), `${key} must be ${wanted}.`);
  }

  /** Those that are set and that nothing has taken, as the file spells them. */
  untaken(): { name: string; range: SourceRange }[] {
    return [...this.entries].flatMap(([key, { path }]) =>
      this.taken.has(key) ? [] : { name: String(path.at(-1)), range: this.file.locateKey(path) },
    );
  }

  /** As a constraint file sees them. */
  environment(): Record<string, string> {
    const plain = [...this.entries].flatMap(([key, { value }]) =>
      value === null || isKeyed(value) ? [] : [[key, [value].flat().map(tclWord).join(' ')]],
    );
    return { ...this.surroundings, ...(Object.fromEntries(plain) as Record<string, string>) };
  }

  private read(section: Keyed, above: KeyPath): void {
    const { PDK, STD_CELL_LIBRARY } = this.surroundings;
    for (const [key, given] of Object.entries(section)) {
      const path = [...above, key];
      const [, condition, pattern] = /^(pdk|scl)::(.*)$/.exec(key) ?? [];
      if (condition) {
        if (isKeyed(given) && fitsGlob(condition === 'pdk' ? PDK : STD_CELL_LIBRARY, pattern)) this.read(given, path);
      } else if (!/^(\/\/|#)/.test(key)) {
        const value = attempt(this.diagnostics, this.file.locate(path), () => this.resolved(given));
        this.entries.set(RENAMED.get(key) ?? key, { value, path });
      }
    }
  }

  private resolved(value: unknown): unknown {
    if (Array.isArray(value)) return value.map((item) => this.resolved(item));
    if (isKeyed(value)) return Object.fromEntries(Object.entries(value).map(([key, one]) => [key, this.resolved(one)]));
    if (typeof value !== 'string') return value;
    const { surroundings } = this;
    const variable = (name: string): unknown => this.peek(name) ?? surroundings[name as keyof Surroundings];
    if (value.startsWith('expr::')) return evaluate(value.slice('expr::'.length), variable);
    const spelt = value.replace(/^dir::/, () => 'ref::$DESIGN_DIR/').replace(/^pdk_dir::/, () => 'ref::$PDKPATH/');
    return spelt.replace(/^refg?::(?:\$([A-Za-z_]\w*))?/, (_, name?: string) => {
      const target = name && variable(name);
      if (typeof target === 'string') return target;
      throw new Refusal('project/invalid', `${value} must refer to text that is set above.`);
    });
  }
}

function tclWord(value: unknown): string {
  return typeof value === 'boolean' ? String(Number(value)) : String(value);
}
