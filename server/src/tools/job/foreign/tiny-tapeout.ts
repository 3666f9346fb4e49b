import { dirname, join } from 'node:path';
import { attempt, Diagnostics } from '../../../base/diagnostics/diagnostic';
import { type SourceRange, wholeFile } from '../../../base/source';
import { listed } from '../../../base/wording';
import { isKeyed, type KeyedFile, readTclSettings, readYaml } from '../../../formats/project/keyed-file';
import type { Host } from '../host';
import { pathFrom } from '../paths';
import type { Draft, Reader } from './draft';
import { Configuration } from './librelane';

/** What the project template's configuration sets. */
const USUAL_TIMING = { clock: 'clk', period: 20 };
const TAKEN = ['top_module', 'source_files', 'tiles', 'clock_hz', 'language', 'wokwi_id', 'analog_pins', 'uses_3v3'];
const FOR_THE_DATASHEET = ['title', 'author', 'discord', 'description', 'doc_link'];

/** Reads info.yaml as tt-support-tools does, with the flow's configuration in src/ and the kit that the workflow names. */
export function takeTinyTapeout(info: KeyedFile, draft: Draft, reader: Reader): void {
  const { host, diagnostics } = reader;
  const root = dirname(info.path);
  const project = isKeyed(info.value.project) ? info.value.project : {};
  const at = (...path: (string | number)[]): SourceRange => info.locate(['project', ...path]);
  const refuse = (key: string, message: string): void => diagnostics.add('project/invalid', at(key), message);
  const { tiles, clock_hz: hertz = 0, language, wokwi_id: wokwi } = project;

  const top = language === 'Wokwi' ? `tt_um_wokwi_${String(wokwi)}` : project.top_module;
  if (typeof top === 'string' && top.startsWith('tt_um_')) draft.set(['top'], top, at('top_module'));
  else refuse('top_module', 'top_module must name a module that starts with tt_um_.');
  const sources = language === 'Wokwi' ? [`${String(top)}.v`, 'cells.v'] : project.source_files;
  if (Array.isArray(sources) && sources.length > 0 && sources.every((name) => typeof name === 'string'))
    sources.forEach((name, k) => draft.add('sources', [pathFrom(join(root, 'src'), name)], at('source_files', k)));
  else refuse('source_files', 'source_files must list the files in src, one a line after a hyphen.');
  if (draft.settings.sources?.some((path) => /\.vhdl?$/i.test(path)))
    refuse(
      'source_files',
      'Slicewright reads no VHDL. Turn it into Verilog, and name that under sources in slicewright.json.',
    );
  if (typeof tiles === 'string' && /^\d+x\d+$/.test(tiles))
    draft.set(['layout', 'tile'], (draft.project.tile = tiles), at('tiles'));
  else refuse('tiles', 'tiles must be a size such as "1x1".');
  for (const key of ['analog_pins', 'uses_3v3'].filter((one) => project[one]))
    refuse(key, 'Slicewright lays out digital tiles alone, without analog pins or a second supply.');
  if (host.exists(join(root, 'tt', 'tech'))) draft.set(['layout', 'tileTemplates'], join(root, 'tt'), at('tiles'));
  const kit = kitOfWorkflow(root, host);
  draft.set(['pdk'], kit.name, kit.range);
  draft.project.kit = kit.isSaid ? kit.name : undefined;

  const configuration = new Configuration(configurationIn(root, info, reader), draft, reader, kit.name);
  configuration.takeTiming(USUAL_TIMING);
  configuration.takeRest();
  const period = draft.settings.timing?.period;
  if (typeof hertz !== 'number' || !(hertz >= 0 && hertz <= 1e12))
    refuse('clock_hz', 'clock_hz must be a whole number of hertz, or 0 for none.');
  // The board will run the tile at this rate, whatever the flow is told.
  else if (typeof period === 'number' && 1e9 / hertz < period)
    draft.set(['timing', 'period'], Math.floor(1e12 / hertz) / 1000, at('clock_hz'));

  const unused = Object.keys(project).filter((key) =>
    key === 'clock_hz' ? period === undefined && hertz !== 0 : ![...TAKEN, ...FOR_THE_DATASHEET].includes(key),
  );
  draft.project.unused.push(...unused);
  const message = `Of info.yaml, Slicewright does not use ${listed(unused, unused.length)}.`;
  if (unused.length > 0) diagnostics.add('project/unused', info.locateKey(['project', unused[0]]), message);
}

/** Shuttles before the ninth had it as Tcl. */
function configurationIn(root: string, info: KeyedFile, { host, diagnostics }: Reader): KeyedFile {
  const path = ['config.json', 'config.tcl'].map((name) => join(root, 'src', name)).find((one) => host.exists(one));
  const file = path === undefined ? undefined : attempt(diagnostics, wholeFile(path), () => host.text(path));
  const read = file && (file.path.endsWith('.tcl') ? readTclSettings(file) : readYaml(file, '1.2', diagnostics));
  return read ?? { path: info.path, value: {}, locate: () => info.locate([]), locateKey: () => info.locate([]) };
}

/** info.yaml does not tell the process. The workflow that builds the project does, by name or by its shuttle. */
function kitOfWorkflow(root: string, host: Host): { name: string; range?: SourceRange; isSaid: boolean } {
  const path = join(root, '.github', 'workflows', 'gds.yaml');
  const file = host.exists(path) ? attempt(new Diagnostics(), wholeFile(path), () => host.text(path)) : undefined;
  const named = file && /^[ \t]*pdk:[ \t]*["']?([\w-]+)/dm.exec(file.text);
  if (named)
    return {
      name: named[1] === 'sky130' ? 'sky130A' : named[1],
      range: file.range(...named.indices![1]!),
      isSaid: true,
    };
  const shuttle = /^[^#\n]*tt-gds-action\S*@tt(ihp|gf|sky|\d)/m.exec(file?.text ?? '')?.[1];
  return {
    name: shuttle === 'ihp' ? 'ihp-sg13g2' : shuttle === 'gf' ? 'gf180mcuD' : 'sky130A',
    isSaid: shuttle !== undefined,
  };
}
