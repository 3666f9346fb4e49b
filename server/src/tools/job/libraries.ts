import { sum } from '../../base/collections';
import { type Diagnostic, Diagnostics } from '../../base/diagnostics/diagnostic';
import { SourceFile, wholeFile } from '../../base/source';
import { LayerRules } from '../../db/rules';
import { type Macro, sitsInRows } from '../../db/technology';
import { definesLayers, readLef } from '../../formats/lef/read';
import { writeLef } from '../../formats/lef/write';
import { readLiberty } from '../../formats/liberty/read';
import { builtInProcess } from '../../frontend/library/built-in';
import { Catalogue } from '../../frontend/library/catalogue';
import type { Host } from './host';
import { openText } from './open';
import type { Project } from './project';

/** In characters. Smaller libraries are read as quickly as they would be loaded. */
const LEAST_STORED = 300_000;

/** Libraries are large and seldom change, so the host keeps the last ones between jobs, and others on disk. */
export function loadLibraries(project: Project, host: Host, diagnostics: Diagnostics): Catalogue {
  const { lef = [], lib = [] } = project.settings;
  const key = JSON.stringify([
    lef,
    lib,
    project.kit,
    [...lef, ...lib, project.settingsPath ?? ''].map((path) => host.version(path)),
  ]);
  const last = host.cached('libraries', key, () => {
    const own = new Diagnostics();
    const open = (kind: 'lef' | 'lib', paths: string[]): SourceFile[] =>
      paths.flatMap((path, k) => {
        const setting = project.locate([kind, k]);
        const range = setting.file === project.settingsPath ? setting : wholeFile(path);
        return openText(path, kind === 'lef' ? 'lef' : 'liberty', host, own, range) ?? [];
      });
    const [lefs, liberties] = [open('lef', lef), open('lib', lib)];
    const blocks = lefs.length > 0 && !project.kit ? blocksOnBuiltIn(lefs, own) : undefined;
    const read = (): {
      technology?: ReturnType<typeof readLef>;
      cells: ReturnType<typeof readLiberty>;
      found: Diagnostic[];
    } => {
      const found = new Diagnostics();
      const technology = lef.length > 0 && !blocks ? readLef(lefs, found) : undefined;
      return { technology, cells: liberties.flatMap((file) => readLiberty(file, found)), found: found.all };
    };
    const texts = [String(lef.length), ...[...lefs, ...liberties].flatMap(({ path, text }) => [path, text])];
    const isLarge = sum(texts, ({ length }) => length) >= LEAST_STORED;
    const { technology, cells, found } = isLarge && host.stored ? host.stored(texts, read) : read();
    // What comes from the disk is plain data.
    for (const { rules } of technology?.layers ?? []) if (rules) Object.setPrototypeOf(rules, LayerRules.prototype);
    own.addAll(found);
    return { catalogue: new Catalogue(technology, cells, project.kit, blocks), diagnostics: own.all };
  });
  diagnostics.addAll(last.diagnostics);
  return last.catalogue;
}

/** The built-in technology and cells, for reading a file that rests on them. */
export function builtInLef(): SourceFile {
  const { technology } = builtInProcess();
  return new SourceFile('built-in.lef', writeLef(technology, [...technology.macros.values()]));
}

/** LEF files of hard macros alone are taken to be on the built-in technology, if that has their layers. */
export function blocksOnBuiltIn(lefs: SourceFile[], diagnostics: Diagnostics): Macro[] | undefined {
  if (lefs.some(definesLayers)) return undefined;
  const [base, found] = [builtInLef(), new Diagnostics()];
  const { macros, layers } = readLef([base, ...lefs], found);
  const own = [...macros.values()].filter(({ range }) => range?.file !== base.path);
  const isOnIt = layers.length === builtInProcess().technology.layers.length && !found.hasErrors;
  if (!isOnIt || own.length === 0 || own.some(sitsInRows)) return undefined;
  diagnostics.addAll(found.all);
  return own;
}
