import { basename, dirname, join } from 'node:path';
import { attempt, Diagnostics } from '../base/diagnostics/diagnostic';
import type { Progress } from '../base/progress';
import { type SourceFile, wholeFile } from '../base/source';
import { instancesIn } from '../flow/survey/hierarchy';
import { BUILT_IN_KITS } from '../formats/kit/read';
import { builtInCells } from '../frontend/library/built-in';
import { DesignIndex, portsOf } from '../frontend/names/design-index';
import { FileIndex, type NameScope } from '../frontend/names/file-index';
import { filesBelow } from '../runtime/files';
import type { SetUpChoices, TopChoice } from '../tools/job/choices';
import { kindOf, KIT_ENDING, SETTINGS_NAME } from '../tools/job/file-kind';
import { findKit } from '../tools/job/find-kit';
import type { Host } from '../tools/job/host';
import { describedProject } from '../tools/job/project';

const MOST_FILES = 500;
const MOST_TOPS = 200;
const DEFINITION = /^\s*(?:`define\s+(\w+)|package\s+(\w+))/gm;
const USE = /`(\w+)|(\w+)\s*::/g;
const CLOCK_NAME = /cl(oc)?k/i;

/** The kits that are installed, and the modules and constraints below the folders. `file` may be one of the folders. */
export async function setUpChoices(
  file: string,
  folders: string[],
  host: Host,
  progress: Progress,
): Promise<SetUpChoices> {
  const project = await describedProject({ files: [file], overrides: {} }, host, new Diagnostics());
  const { foreign } = project;
  const home = foreign ? dirname(foreign.path) : folders.includes(file) ? file : dirname(file);
  // Those of the file's own folder come first, and so win where two files have a module of one name.
  const paths = foreign ? [] : [...new Set([file, ...filesBelow([home]), ...filesBelow(folders)])];
  // The netlist of a hard macro, or of this very block as built, lies beside its abstract.
  const isView = (path: string): boolean =>
    /\.(p?nl\.v|vh)$/.test(path) && host.exists(path.replace(/\.(p?nl\.v|vh)$/, '.lef'));
  const indexes = paths
    .filter((path) => kindOf(path) === 'verilog' && !isView(path))
    .slice(0, MOST_FILES)
    .flatMap((path, k, { length }) => {
      progress.report('Finding modules', k / length);
      return attempt(new Diagnostics(), wholeFile(path), () => new FileIndex(host.text(path))) ?? [];
    });
  const design = new DesignIndex(indexes);
  // A model of a cell or of a hard macro is no source.
  const macros = paths.filter(isView).map((path) => basename(path).split('.')[0]);
  for (const name of [...builtInCells().map((cell) => cell.name), ...macros])
    if (design.modules.get(name)?.index.tokens.file.path !== file) design.modules.delete(name);
  const names = new Set([
    ...(foreign?.kit ? [foreign.kit] : []),
    ...BUILT_IN_KITS.map(({ name }) => name),
    ...ownKits(host),
  ]);
  const kits = Array.from(names, (name) => {
    const said = new Diagnostics();
    const folder = findKit(name, project.pathOf(['pdk'], name), host, wholeFile(file), said)?.folder;
    return { name, folder, advice: said.all.at(0)?.message };
  });
  return {
    settingsPath: project.settingsPath ?? join(home, SETTINGS_NAME),
    foreign: foreign && { flow: foreign.flow, path: foreign.path, kit: foreign.kit },
    kits,
    tops: topsOf(design, file),
    constraints: paths.filter((path) => kindOf(path) === 'sdc').slice(0, MOST_FILES),
  };
}

/** The installed kits that bring a file of their own. */
function ownKits(host: Host): string[] {
  const { PDK_ROOT, home } = host.environment();
  return [...(PDK_ROOT ? [PDK_ROOT] : []), join(home, '.ciel'), join(home, '.volare')].flatMap((root) =>
    host.list(root).filter((name) => host.list(join(root, name)).some((entry) => entry.endsWith(KIT_ENDING))),
  );
}

function topsOf({ modules, files }: DesignIndex, file: string): TopChoice[] {
  const children = new Map(Array.from(modules.values(), (module) => [module, childrenOf(module, modules)]));
  // A test bench has no ports, and is no reason to pass over what it tests.
  const designs = [...modules].filter(([, module]) => portsOf(module).length > 0);
  const used = new Set(designs.flatMap(([, module]) => children.get(module)!));
  const pathOf = ({ index }: NameScope): string => index.tokens.file.path;
  const texts = files.map(({ tokens }) => tokens.file).filter(({ text }) => /`define\b|\bpackage\b/.test(text));
  const rank = (module: NameScope): number => 2 * Number(used.has(module)) + Number(pathOf(module) !== file);
  return designs
    .sort(([a, one], [b, other]) => rank(one) - rank(other) || Number(a > b) - Number(a < b))
    .slice(0, MOST_TOPS)
    .map(([name, module]) => {
      const below = new Set([module]);
      for (const one of below) for (const child of children.get(one)!) below.add(child);
      const sources = withPrerequisites([...new Set(Array.from(below, ({ index }) => index.tokens.file))], texts);
      return { name, file: pathOf(module), sources, clocks: clocksOf(module), isInstantiated: used.has(module) };
    });
}

/** The files' paths, after those of the packages and macros that they use and neither hold nor include. */
function withPrerequisites(own: SourceFile[], others: SourceFile[]): string[] {
  const named = (files: SourceFile[], pattern: RegExp): string[] =>
    files.flatMap(({ text }) => Array.from(text.matchAll(pattern), (match) => match[1] ?? match[2]));
  const all = [...own];
  for (let count = 0; count < all.length;) {
    count = all.length;
    const included = new Set(named(all, /`include\s*"([^"]*)"/g).map((path) => basename(path)));
    const held = new Set(named([...all, ...others.filter(({ path }) => included.has(basename(path)))], DEFINITION));
    const wanted = new Set(named(all, USE).filter((name) => !held.has(name)));
    const giver = others.find(
      (file) => !all.includes(file) && named([file], DEFINITION).some((name) => wanted.has(name)),
    );
    if (giver) all.unshift(giver);
  }
  return all.map(({ path }) => path);
}

function childrenOf(module: NameScope, modules: Map<string, NameScope>): NameScope[] {
  const types = new Set(instancesIn(module).map(({ type }) => module.index.tokens.word(type)));
  return [...types].flatMap((type) => modules.get(type) ?? []);
}

function clocksOf(module: NameScope): string[] {
  const { tokens } = module.index;
  const isPlainInput = (name: string): boolean => {
    for (let at = module.definitions.get(name)!; at > module.first && tokens.mark(at) !== '['; at--)
      if (/^(input|output|inout)$/.test(tokens.text(at))) return tokens.text(at) === 'input';
    return false;
  };
  return portsOf(module)
    .filter(isPlainInput)
    .sort((a, b) => Number(CLOCK_NAME.test(b)) - Number(CLOCK_NAME.test(a)));
}
