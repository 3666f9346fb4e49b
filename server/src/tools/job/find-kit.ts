import { dirname, join, resolve } from 'node:path';
import type { Diagnostics } from '../../base/diagnostics/diagnostic';
import type { SourceRange } from '../../base/source';
import { didYouMean } from '../../base/wording';
import { BUILT_IN_KITS, readKit } from '../../formats/kit/read';
import type { KitFile } from '../../formats/kit/schema';
import { KIT_ENDING } from './file-kind';
import type { Host } from './host';
import { openText } from './open';

export interface InstalledKit {
  file: KitFile;
  folder: string;
}

/** By its name, its folder or its `.kit.json` file. `path` is `written` as a path. */
export function findKit(
  written: string,
  path: string,
  host: Host,
  range: SourceRange,
  diagnostics: Diagnostics,
): InstalledKit | undefined {
  const isIn = (file: KitFile, folder: string): boolean =>
    file.lef.slice(0, 1).some((lef) => host.exists(join(folder, lef)));
  const missing = (message: string): undefined => void diagnostics.add('kit/missing', range, message);
  const installed = (file: KitFile, ...first: string[]): InstalledKit | undefined => {
    const folder = [...first, ...placesOf(file.name, host)].find((one) => isIn(file, one));
    return folder ? { file, folder: resolve(folder) } : missing(howToInstall(file, host));
  };
  const described = (at: string): InstalledKit | undefined => {
    const file = loadKit(at, host, diagnostics, range);
    return file && installed(file, dirname(at));
  };

  if (written.endsWith('.json')) return described(path);
  const builtIn = BUILT_IN_KITS.find(({ name }) => name === written);
  if (builtIn) return installed(builtIn, path);
  for (const folder of [path, ...placesOf(written, host)]) {
    const own = host.list(folder).find((name) => name.endsWith(KIT_ENDING));
    if (own) return described(join(folder, own));
    const file = BUILT_IN_KITS.find((one) => isIn(one, folder));
    if (file) return { file, folder: resolve(folder) };
  }
  const names = BUILT_IN_KITS.map(({ name }) => name);
  return missing(
    `${written} is not ${names.join(' or ')}, nor a folder that holds one of them or a ${KIT_ENDING} file.${didYouMean(written, names)}`,
  );
}

export function loadKit(path: string, host: Host, diagnostics: Diagnostics, range?: SourceRange): KitFile | undefined {
  const text = openText(path, 'settings', host, diagnostics, range);
  return text && readKit(text, diagnostics);
}

/** The kit that is enabled comes before those that are only fetched, and of these the newest first. */
function placesOf(name: string, host: Host): string[] {
  const { PDK_ROOT, home } = host.environment();
  const roots = [...(PDK_ROOT ? [PDK_ROOT] : []), join(home, '.ciel'), join(home, '.volare')];
  const within = (folder: string): string[] => host.list(folder).map((entry) => join(folder, entry));
  const families = roots.flatMap((root) => ['ciel', 'volare'].flatMap((manager) => within(join(root, manager))));
  const fetched = families.flatMap((family) => within(join(family, 'versions')));
  const age = (folder: string): number => -parseFloat(host.version(folder));
  return [...roots, ...fetched.sort((a, b) => age(a) - age(b))].map((root) => join(root, name));
}

function howToInstall({ name, family }: KitFile, host: Host): string {
  const { PDK_ROOT } = host.environment();
  const looked = `The kit ${name} is not in ${PDK_ROOT ? `PDK_ROOT (${PDK_ROOT}), ` : ''}~/.ciel or ~/.volare.`;
  const elsewhere = `set PDK_ROOT to the folder that holds ${name}.`;
  if (!family) return `${looked} To use it, ${elsewhere}`;
  return `${looked} Install it with "pip install ciel" and "ciel enable --pdk-family ${family} VERSION", where "ciel ls-remote --pdk-family ${family}" lists the versions; or ${elsewhere}`;
}
