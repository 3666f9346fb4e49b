import { join } from 'node:path';
import { attempt, type Diagnostics } from '../../base/diagnostics/diagnostic';
import type { SourceRange } from '../../base/source';
import { readSettings } from '../../formats/settings/settings';
import { findKit, type InstalledKit } from './find-kit';
import type { Host } from './host';
import type { Project } from './project';

/** The files of a process kit and of hard macros, as settings of the project. */

type Files = Record<'lef' | 'lib' | 'gds' | 'spice', string[]>;

/** With the GDSII numbers of the LEF's layers, where `library` wrote them. */
type Views = Files & { numbers: [string, [number, number]][] };

/** The kit's files come before the project's own, and the macros' after them. */
export function withKitAndMacros(project: Project, host: Host, diagnostics: Diagnostics): Project {
  const { settings, locate, pathOf } = project;
  const { pdk, libraries = [], macros = [], timing, layout } = settings;
  const kit = pdk === undefined ? undefined : findKit(pdk, pathOf(['pdk'], pdk), host, locate(['pdk']), diagnostics);
  const { files, corners } = filesOfKit(kit, host);
  const views = Object.entries({ libraries, macros }).flatMap(([key, paths]) =>
    paths.flatMap((path, k) => viewsOfMacros(pathOf([key, k], path), host, locate([key, k]), diagnostics)),
  );
  const all = (kind: keyof Files, own: string[] = []): string[] => [
    ...new Set([...files[kind], ...own, ...views.flatMap((view) => view[kind])]),
  ];
  const joined = { lef: all('lef', settings.lef), lib: all('lib', settings.lib), gds: all('gds', settings.gds) };
  const numbers = Object.entries(kit?.file.layers ?? {}).map(([name, { drawing }]) => [name, drawing] as const);
  return {
    ...project,
    kit: kit && { ...kit.file, straps: { ...kit.file.straps, layer: layout?.strapLayer ?? kit.file.straps.layer } },
    subcircuits: all('spice'),
    settings: {
      ...settings,
      ...joined,
      layout: {
        ...layout,
        gdsLayers: {
          ...Object.fromEntries([...numbers, ...views.flatMap((view) => view.numbers)]),
          ...layout?.gdsLayers,
        },
      },
      timing: {
        ...timing,
        corners: timing?.corners ?? corners,
        dontUse: [...(kit?.file.dontUse ?? []), ...(timing?.dontUse ?? [])],
      },
    },
    locate(path) {
      const [kind, k] = path;
      if ((kind !== 'lef' && kind !== 'lib' && kind !== 'gds') || typeof k !== 'number') return locate(path);
      const own = settings[kind]?.indexOf(joined[kind][k]) ?? -1;
      return locate(
        own >= 0 ? [kind, own] : [k < files[kind].length ? 'pdk' : macros.length > 0 ? 'macros' : 'libraries'],
      );
    },
  };
}

function filesOfKit(kit: InstalledKit | undefined, host: Host): { files: Files; corners?: Record<string, string[]> } {
  if (!kit) return { files: { lef: [], lib: [], gds: [], spice: [] } };
  const inKit = (paths: string[]): string[] => paths.map((path) => join(kit.folder, path));
  const { lef, gds, spice } = kit.file;
  const corners = Object.entries(kit.file.corners)
    .map(([name, paths]) => [name, inKit(paths)] as const)
    .filter(([, paths], k) => k === 0 || paths.every((path) => host.exists(path)));
  return {
    files: { lef: inKit(lef), lib: corners[0][1], gds: inKit(gds), spice: inKit(spice) },
    corners: Object.fromEntries(corners),
  };
}

/** A macro is given by its LEF, or by a folder of them. Its other views lie beside that, under the same name. */
function viewsOfMacros(path: string, host: Host, range: SourceRange, diagnostics: Diagnostics): Views[] {
  const lefs = path.endsWith('.lef')
    ? [path]
    : host.list(path).flatMap((name) => (name.endsWith('.lef') ? join(path, name) : []));
  if (lefs.length === 0)
    diagnostics.add('file/unreadable', range, `${path} is neither a macro's LEF file nor a folder that holds one.`);
  return lefs.map((lef) => {
    const beside = (...endings: string[]): string[] =>
      endings
        .map((ending) => lef.replace(/\.lef$/, ending))
        .filter((view) => host.exists(view))
        .slice(0, 1);
    const numbers = beside('.layers.json').flatMap((view) => {
      const file = attempt(diagnostics, range, () => host.text(view));
      return Object.entries((file && readSettings(file, diagnostics).settings.layout?.gdsLayers) ?? {});
    });
    return {
      numbers,
      lef: [lef],
      lib: beside('.lib'),
      gds: beside('.gds', '.gds.gz'),
      spice: beside('.spice', '.sp', '.cdl'),
    };
  });
}
