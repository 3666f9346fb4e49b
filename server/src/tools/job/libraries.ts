import { sum } from '../../base/collections';
import { type Diagnostic, Diagnostics } from '../../base/diagnostics/diagnostic';
import { type SourceFile, wholeFile } from '../../base/source';
import { LayerRules } from '../../db/rules';
import { readLef } from '../../formats/lef/read';
import { readLiberty } from '../../formats/liberty/read';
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
    const read = (): {
      technology?: ReturnType<typeof readLef>;
      cells: ReturnType<typeof readLiberty>;
      found: Diagnostic[];
    } => {
      const found = new Diagnostics();
      const technology = lef.length > 0 ? readLef(lefs, found) : undefined;
      return { technology, cells: liberties.flatMap((file) => readLiberty(file, found)), found: found.all };
    };
    const texts = [String(lef.length), ...[...lefs, ...liberties].flatMap(({ path, text }) => [path, text])];
    const isLarge = sum(texts, ({ length }) => length) >= LEAST_STORED;
    const { technology, cells, found } = isLarge && host.stored ? host.stored(texts, read) : read();
    // What comes from the disk is plain data.
    for (const { rules } of technology?.layers ?? []) if (rules) Object.setPrototypeOf(rules, LayerRules.prototype);
    own.addAll(found);
    return { catalogue: new Catalogue(technology, cells, project.kit), diagnostics: own.all };
  });
  diagnostics.addAll(last.diagnostics);
  return last.catalogue;
}
