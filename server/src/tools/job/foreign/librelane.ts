import { basename, dirname, join, sep } from 'node:path';
import { listed } from '../../../base/wording';
import { DRIVER_KEYS, FIGURE_KEYS, USUAL_FIGURES, usualConstraints } from '../../../formats/project/constraints';
import { isKeyed, type Keyed, type KeyedFile } from '../../../formats/project/keyed-file';
import { Variables } from '../../../formats/project/variables';
import { fitsGlob } from '../../../formats/sdc/tcl/lists';
import type { Host } from '../host';
import { pathFrom } from '../paths';
import type { Draft, Reader } from './draft';

const USUAL_KIT = 'sky130A';
const USUAL_PERIOD = 10;
/** The quarter turns are left out, since macros are not turned so. */
const ORIENTATIONS = new Map(
  Object.entries({ N: 'N', S: 'S', FN: 'FN', FS: 'FS', R0: 'N', R180: 'S', MY: 'FN', MX: 'FS' }),
);

/** Takes from a LibreLane configuration what has a meaning here. */
export class Configuration {
  private readonly variables: Variables;
  private readonly folder: string;
  private readonly kitName: string;
  private readonly ofKit: Record<string, string | number>;

  constructor(
    file: KeyedFile,
    private readonly draft: Draft,
    private readonly reader: Reader,
    pdk = typeof file.value.PDK === 'string' ? file.value.PDK : USUAL_KIT,
  ) {
    const kit = reader.kitFor(pdk);
    this.folder = dirname(file.path);
    this.kitName = kit?.file.name ?? pdk;
    this.ofKit = kit?.file.librelane ?? {};
    const library = String(this.ofKit.STD_CELL_LIBRARY ?? '');
    const known = { PDK: this.kitName, PDKPATH: kit?.folder ?? '', STD_CELL_LIBRARY: library, DESIGN_DIR: this.folder };
    const variables = (this.variables = new Variables(file, known, reader.diagnostics));
    variables.take('PDK');
    if (draft.settings.pdk === undefined) draft.set(['pdk'], pdk, variables.locate('PDK'));
    const wanted = variables.text('STD_CELL_LIBRARY');
    if (wanted && library && wanted !== library) {
      const message = `The kit ${this.kitName} is used with ${library}, and not with ${wanted}. For other cells, name a .kit.json file in slicewright.json.`;
      reader.diagnostics.add('project/unused', variables.locate('STD_CELL_LIBRARY'), message, { severity: 'warning' });
    }
    const highest = variables.peek('RT_MAX_LAYER');
    if (highest === kit?.file.topSignalLayer) variables.take('RT_MAX_LAYER');
  }

  /** The top, the sources and the die, all of which a tile has from its info.yaml instead. */
  takeDesign(): void {
    const { variables, draft } = this;
    draft.set(['top'], variables.text('DESIGN_NAME'), variables.locate('DESIGN_NAME'));
    this.takePaths('VERILOG_FILES', 'sources');
    for (const key of ['DESIGN_NAME', 'VERILOG_FILES'])
      if (!String(variables.peek(key) ?? '')) variables.refuse(key, 'given');
    const [template] = this.paths(variables.list('FP_DEF_TEMPLATE'));
    const isAbsolute = variables.text('FP_SIZING') === 'absolute';
    if (template) draft.set(['layout', 'floorplan'], template, variables.locate('FP_DEF_TEMPLATE'));
    else if (isAbsolute) this.takeDie();
    else {
      const [share, ratio] = [variables.number('FP_CORE_UTIL', 5, 100), variables.number('FP_ASPECT_RATIO', 0.02, 50)];
      draft.set(['layout', 'utilisation'], share && share / 100, variables.locate('FP_CORE_UTIL'));
      draft.set(['layout', 'aspect'], ratio && 1 / ratio, variables.locate('FP_ASPECT_RATIO'));
    }
  }

  /** `usual` holds where the configuration names no clock or period. */
  takeTiming(usual: { clock?: string; period: number } = { period: USUAL_PERIOD }): void {
    const { variables, draft } = this;
    const above = this.reader.above.timing ?? {};
    const sdcKey = ['SIGNOFF_SDC_FILE', 'PNR_SDC_FILE', 'FALLBACK_SDC'].find((key) => variables.peek(key));
    const sdc = sdcKey ? this.paths(variables.list(sdcKey)) : [];
    if (sdcKey && variables.peek('PNR_SDC_FILE') === variables.peek(sdcKey)) variables.take('PNR_SDC_FILE');
    const ports = variables.list('CLOCK_PORT') ?? (usual.clock ? [usual.clock] : []);
    const period = variables.number('CLOCK_PERIOD', 0.001, 1e9) ?? usual.period;
    for (const key of FIGURE_KEYS) variables.number(key, 0, 1e6);
    for (const key of DRIVER_KEYS) variables.text(key);
    const defaults = Object.entries({ ...USUAL_FIGURES, ...this.ofKit }).map(([key, value]) => [key, String(value)]);
    const env: Record<string, string> = { ...Object.fromEntries(defaults), ...variables.environment() };
    draft.set(['timing', 'dontUse'], variables.list('EXTRA_EXCLUDED_CELLS'));
    if (sdcKey) draft.set(['timing', 'sdc'], sdc, variables.locate(sdcKey));
    // A period among the settings would replace the one that the file of constraints gives.
    if ((above.sdc ?? sdc).length > 0)
      return draft.set(['timing', 'env'], {
        MAX_FANOUT_CONSTRAINT: '10',
        ...env,
        CLOCK_PORT: above.clock ?? ports.join(' '),
        CLOCK_PERIOD: String(typeof above.period === 'number' ? above.period : period),
      });
    draft.set(['timing', 'clock'], ports.at(0), variables.locate('CLOCK_PORT'));
    draft.set(['timing', 'period'], period, variables.locate('CLOCK_PERIOD'));
    draft.project.constraints = usualConstraints(env, above.clock ?? ports.at(0));
    if (ports.length > 1) {
      const message = `Without an SDC file only ${ports[0]} is a clock, as in LibreLane.`;
      this.reader.diagnostics.add('project/unused', variables.locate('CLOCK_PORT'), message, { severity: 'warning' });
    }
  }

  /** Takes all else, and lists what is left. */
  takeRest(): void {
    const { variables, draft } = this;
    const library = this.ofKit.STD_CELL_LIBRARY;
    const own = [
      `PDK_${this.kitName.replaceAll('-', '_')}`,
      ...(library ? [`SCL_${library}`] : []),
      '__librelane__',
      '__pnr__',
    ];
    draft.set(['defines'], pairsOf([...own, ...(variables.list('VERILOG_DEFINES') ?? [])]));
    const parameters = variables.list('SYNTH_PARAMETERS');
    draft.set(['parameters'], parameters && pairsOf(parameters), variables.locate('SYNTH_PARAMETERS'));
    this.takePaths('VERILOG_INCLUDE_DIRS', 'includeDirs');
    this.takePaths('EXTRA_LEFS', 'lef');
    this.takePaths('EXTRA_LIBS', 'lib');
    this.takePaths('EXTRA_GDS', 'gds');
    const macros = variables.take('MACROS') ?? {};
    if (isKeyed(macros) && Object.values(macros).every(isKeyed))
      for (const [name, macro] of Object.entries(macros)) this.takeMacro(name, macro as Keyed);
    else variables.refuse('MACROS', 'a table of macros, each with its views');
    const left = variables.untaken();
    const names = left.map(({ name }) => name);
    draft.project.unused.push(...names);
    const message = `Of ${basename(variables.file.path)}, Slicewright does not use ${listed(names, names.length)}.`;
    if (left.length > 0) this.reader.diagnostics.add('project/unused', left[0].range, message);
  }

  private takeDie(): void {
    const { variables } = this;
    const corners = variables.list('DIE_AREA')?.map(Number) ?? [];
    const [x0, y0, x1, y1] = corners;
    if (corners.length === 4 && x0 === 0 && y0 === 0 && [x1, y1].every((side) => side >= 1 && side <= 1e5))
      this.draft.set(['layout', 'die'], [x1, y1], variables.locate('DIE_AREA'));
    else variables.refuse('DIE_AREA', '0 0 WIDTH HEIGHT in microns, since FP_SIZING is absolute');
  }

  private takeMacro(name: string, macro: Keyed): void {
    const { variables, draft } = this;
    const views = (given: unknown): string[] => this.paths([given].flat().filter((one) => typeof one === 'string'));
    const libs = Object.entries(isKeyed(macro.lib) ? macro.lib : {});
    const typical = libs.find(([corner]) => /tt|typ|^(nom_)?\*$/.test(corner)) ?? libs.at(0);
    for (const [kind, given] of [
      ['lef', macro.lef],
      ['gds', macro.gds],
      ['lib', typical?.[1]],
    ] as const)
      draft.add(kind, views(given), variables.locate('MACROS', name, kind));
    draft.project.subcircuits.push(...views(macro.spice));
    for (const [instance, place] of Object.entries(isKeyed(macro.instances) ? macro.instances : {})) {
      if (!isKeyed(place) || !place.location) continue;
      const range = variables.locate('MACROS', name, 'instances', instance);
      const [x, y] = Array.isArray(place.location) ? place.location.map(Number) : [];
      const orientation = ORIENTATIONS.get(String(place.orientation ?? 'N'));
      const message = `${instance} needs a location of two numbers, and an orientation of N, S, FN or FS: macros are not turned by a quarter.`;
      if (orientation && [x, y].every((at) => at >= 0 && at <= 1e5))
        draft.set(['layout', 'macroPlaces', instance], { x, y, orientation }, range);
      else this.reader.diagnostics.add('project/invalid', range, message);
    }
  }

  private takePaths(key: string, setting: Parameters<Draft['add']>[0]): void {
    const { variables, draft } = this;
    variables.list(key)?.forEach((path, k) => draft.add(setting, this.paths([path]), variables.locate(key, k)));
  }

  /** A pattern that matches nothing stands for itself, so that it is reported as a file that is missing. */
  private paths(written: string[] = []): string[] {
    return written.flatMap((one) => {
      const path = pathFrom(this.folder, one);
      const found = matching(path, this.reader.host);
      return found.length > 0 ? found : path;
    });
  }
}

function matching(pattern: string, host: Host): string[] {
  if (!/[*?]/.test(pattern)) return host.exists(pattern) ? [pattern] : [];
  const name = pattern.slice(pattern.lastIndexOf(sep) + 1);
  const fits = (entry: string): boolean => fitsGlob(entry, name) && (name.startsWith('.') || !entry.startsWith('.'));
  return matching(dirname(pattern), host).flatMap((folder) =>
    host.list(folder).flatMap((entry) => (fits(entry) ? join(folder, entry) : [])),
  );
}

/** From `NAME=VALUE`, or `NAME` alone. */
function pairsOf(items: string[]): Record<string, string> {
  return Object.fromEntries(items.map((item) => [item.split('=')[0], item.split('=').slice(1).join('=')]));
}
