import { Diagnostics } from '../base/diagnostics/diagnostic';
import { type SourceFile, wholeFile } from '../base/source';
import { readLef } from '../formats/lef/read';
import { readLiberty } from '../formats/liberty/read';
import { Catalogue } from '../frontend/library/catalogue';
import type { Host } from '../tools/job/host';
import { openText } from '../tools/job/open';
import type { Project } from '../tools/job/project';

/** Libraries are large and seldom change, so the host keeps the last ones between jobs. */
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
    const technology = lef.length > 0 ? readLef(open('lef', lef), own) : undefined;
    const cells = open('lib', lib).flatMap((file) => readLiberty(file, own));
    return { catalogue: new Catalogue(technology, cells, project.kit), diagnostics: own.all };
  });
  diagnostics.addAll(last.diagnostics);
  return last.catalogue;
}
