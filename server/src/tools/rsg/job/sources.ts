import { dirname } from 'node:path';
import { Diagnostics } from '../../../base/diagnostics/diagnostic';
import { LIMITS } from '../../../base/limits';
import { SourceFile, type SourceRange, wholeFile } from '../../../base/source';
import { grouped } from '../../../base/wording';
import type { TextKind } from '../../../formats/recognise';
import type { Settings } from '../../../formats/settings/settings';
import { kindOf } from '../../job/file-kind';
import type { Host } from '../../job/host';
import { readMasks } from '../../job/mask-files';
import { openText } from '../../job/open';
import { pathFrom } from '../../job/paths';
import { openProject, type Project, type Request } from '../../job/project';
import type { Reading } from '../../job/tool';
import { checkCalls } from '../engine/check';
import { findReferences, type References } from '../engine/references';
import { declaredInterfaces } from '../engine/sample';
import { bindProgram, type Program } from '../engine/scopes';
import type { Sample } from '../engine/workspace';
import { readDesign } from '../syntax/design';
import { type Parameter, type ParameterFile, readParameter, readParameters } from '../syntax/parameters';
import type { Word } from '../syntax/syntax';

/** A design with its parameters and its sample. What is missing or cannot be read is empty. */
export interface Sources extends Reading {
  settings: NonNullable<Settings['generate']>;
  project: Project;
  program: Program;
  references: References;
  /** Whether the request is for a parameter file that has no design. */
  lacksDesign: boolean;
  /** The parameter file, whether or not there is one. */
  parametersPath: string;
  files: ParameterFile['files'];
  /** Whether a line that could not be read may have been meant to set this name, or this `.directive`. */
  isUnread(name: string): boolean;
  samplePath?: string;
  sample?: Sample;
}

export const NO_SAMPLE: Sample = { masks: { unitsPerMicron: 1000, layers: [], cells: [] }, interfaces: [] };

/** The request may name the design or its parameter file: each finds the other by its base name. */
export async function readSources(request: Request, host: Host): Promise<Sources> {
  const [path] = request.files;
  const diagnostics = new Diagnostics();
  const project = await openProject(request, host, diagnostics);
  const settings = project.settings.generate ?? {};
  const inputs = [path, ...(project.settingsPath ? [project.settingsPath] : [])];
  const beside = (ending: string): string => path.replace(/(\.[^./\\]*)?(\.gz)?$/i, ending);
  const setting = (key: 'params' | 'sample'): Word | undefined =>
    settings[key] === undefined
      ? undefined
      : { name: project.pathOf(['generate', key], settings[key]), range: project.locate(['generate', key]) };
  const text = ({ name, range }: Word, kind: TextKind): SourceFile | undefined => {
    const file = openText(name, kind, host, diagnostics, range);
    if (!file || file.text.length <= LIMITS.designCharacters) return file;
    diagnostics.add('file/limit', range, `${name} has over ${grouped(LIMITS.designCharacters)} characters.`);
    return undefined;
  };

  const given = { name: path, range: wholeFile(path) };
  const startsAtParameters = kindOf(path) === 'parameters';
  const named = startsAtParameters ? given : setting('params');
  const parametersPath = named?.name ?? beside('.par');
  const parameterText =
    named || host.exists(parametersPath) ? text(named ?? { ...given, name: parametersPath }, 'parameters') : undefined;
  const written = readParameters(parameterText ?? new SourceFile(parametersPath, ''), diagnostics);
  const files: Sources['files'] = Object.fromEntries(
    Object.entries(written.files).map(([key, { name, range }]) => [
      key,
      { name: key === 'rules' && !name.includes('.') ? name : pathFrom(dirname(parametersPath), name), range },
    ]),
  );

  const designFile = startsAtParameters ? (files.design_file ?? { ...given, name: beside('.rsg') }) : given;
  const lacksDesign = startsAtParameters && !files.design_file && !host.exists(designFile.name);
  const designText = (lacksDesign ? undefined : text(designFile, 'rsg')) ?? new SourceFile(designFile.name, '');
  const design = readDesign(designText, await host.parser('clojure'), diagnostics);
  const program = bindProgram(
    design,
    [...written.parameters, ...setParameters(project, written.unread, diagnostics)],
    diagnostics,
  );
  const references = findReferences(program);
  checkCalls(references, program, diagnostics);

  const sampleFile = setting('sample') ?? files.example_file;
  const isMissing = sampleFile && !host.exists(sampleFile.name);
  if (isMissing)
    diagnostics.add(
      'file/unreadable',
      sampleFile.range,
      `The sample ${sampleFile.name} cannot be read: there is no such file. ${howToMake(sampleFile.name)}`,
    );
  const samplePath = sampleFile?.name;
  const sample = samplePath && !isMissing ? readSample(samplePath, host, diagnostics) : undefined;
  inputs.push(parametersPath, designFile.name, ...(samplePath ? [samplePath] : []));
  return {
    diagnostics,
    inputs: [...new Set(inputs)],
    settings,
    project,
    program,
    references,
    lacksDesign,
    parametersPath,
    files,
    isUnread: (name) => written.isForeign ?? written.unread.includes(name),
    samplePath,
    sample,
  };
}

function howToMake(sample: string): string {
  const ending = /\.sample\.(cif|gds)$/i.exec(sample)?.[0];
  const command = `slicewright cell FILE.sp --subckt NAME -o PATH${ending ?? '.sample.cif'}`;
  const fromCell = `export a SPICE cell to it as an RSG sample, from the cell's panel or with: ${command}`;
  return ending ? `To make it, ${fromCell}` : `Correct the path, draw the sample, or ${fromCell}`;
}

function setParameters(project: Project, unread: string[], diagnostics: Diagnostics): Parameter[] {
  return Object.entries(project.settings.generate?.set ?? {}).flatMap(([name, value]) => {
    const place = project.locate(['generate', 'set', name]);
    const range: SourceRange = { ...place, endLine: place.line, endColumn: place.column };
    const faults = new Diagnostics();
    const parameter = readParameter(`${name}=${value}`, () => range, faults);
    for (const { code, message } of faults.all)
      diagnostics.add(code, range, `The setting ${name}=${value} cannot be read. ${message}`);
    if (!parameter) unread.push(name.split('.')[0]);
    return parameter ? [{ ...parameter, isSetting: true }] : [];
  });
}

/** A design is inspected at every keystroke, and its sample seldom changes. */
let latest: { path: string; version: string; sample?: Sample; faults: Diagnostics } | undefined;

export function readSample(path: string, host: Host, diagnostics: Diagnostics): Sample | undefined {
  const version = host.version(path);
  if (latest?.path !== path || latest.version !== version) {
    const faults = new Diagnostics();
    const masks = readMasks(path, host, faults);
    latest = { path, version, faults, sample: masks && { masks, interfaces: declaredInterfaces(masks, path, faults) } };
  }
  diagnostics.addAll(latest.faults.all);
  return latest.sample;
}
