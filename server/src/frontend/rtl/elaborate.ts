/** Has Yosys turn RTL into one flat design of operators on words. */
import { type Diagnostics, Refusal } from '../../base/diagnostics/diagnostic';
import type { Progress } from '../../base/progress';
import type { Span } from '../../base/source';
import type { CellLibrary, CellType } from '../../db/cell-type';
import { identifier } from '../verilog/identifier';
import type { IncludeReader } from '../verilog/preprocess';
import { Scanner } from '../verilog/scanner';
import { portsOf } from './connections';
import { COPY_NAME, YosysCopy } from './copy';
import { reportLog } from './messages';
import { hierarchyOf, type Unit } from './outline';
import type { RtlSource } from './source';
import { readWords, type Words } from './words';
import type { Yosys } from './yosys';

export interface ElaborationRequest {
  source: RtlSource;
  top: Unit;
  /** Verilog numbers and strings, by parameters of the top. */
  parameters: Map<string, string>;
  library: Pick<CellLibrary, 'find' | 'names'>;
  include: IncludeReader;
  /** The commands that follow elaboration. */
  optimisation: string[];
  /** What those commands read. */
  files?: Record<string, string>;
}

export interface Elaboration {
  /** Each operator as the source has it, and each assignment as a `$_BUF_`. */
  written: Words;
  optimised: Words;
}

const CONTENTS = /\$readmem[hb]\s*\(\s*"([^"\n]*)"/g;
const PARAMETER_VALUE = /^(-?\d[\d_]*|\d*'[sS]?[bodhBODH][\w?]+|"[ !#-[\]-~]*")$/;

export function isParameterValue(text: string): boolean {
  return PARAMETER_VALUE.test(text);
}

/** Returns nothing, and says why, if Yosys cannot. */
export async function elaborateRtl(
  request: ElaborationRequest,
  yosys: Yosys,
  progress: Progress,
  diagnostics: Diagnostics,
): Promise<Elaboration | undefined> {
  const { source, top, library, parameters } = request;
  const units = hierarchyOf(top, source.units, (name) => library.find(name) !== undefined);
  const copy = new YosysCopy(source, units);
  const cells = new Set(
    units.flatMap(({ uses }) => [...uses.keys()].flatMap((name) => (name !== top.name && library.find(name)) || [])),
  );
  // Without its preprocessor, Yosys counts lines from 0, and on from the file that it read before.
  const numbered = `\`line 1 "${COPY_NAME}" 0\n${copy.text}`;
  const files: Record<string, string> = {
    ...request.files,
    [COPY_NAME]: numbered,
    'cells.v': [...cells].map(blackBox).join('\n'),
  };
  addContents(request, files, diagnostics);
  if (/[\s;#"]/.test(top.name))
    diagnostics.add('rtl/unsupported', source.range(top.nameSpan), 'The name of the top module cannot hold ; # or ".');
  for (const span of foreignNames(source.text, units))
    diagnostics.add(
      'rtl/unsupported',
      source.range(span),
      'A name with letters beyond ASCII cannot be synthesised: Yosys would change it.',
    );
  if (diagnostics.hasErrors) return undefined;
  const settings = [...parameters].map(([name, value]) => ` -chparam ${name} ${literalOf(value)}`);
  const script = [
    'read_verilog -lib -nopp cells.v',
    `read_verilog -sv -nopp -defer ${COPY_NAME}`,
    `hierarchy -check -top \\${top.name}${settings.join('')}`,
    // Hierarchy that the source asks to keep would leave nothing to lay out.
    'setattr -unset keep_hierarchy',
    'setattr -mod -unset keep_hierarchy',
    'proc -noopt',
    'flatten',
    'delete t:$print t:$check t:$assert t:$assume t:$cover t:$specify2 t:$specify3 t:$specrule',
    'tribuf',
    'design -push-copy',
    'insbuf',
    'write_json written.json',
    'design -pop',
    'delete t:$scopeinfo',
    ...request.optimisation,
    'write_json optimised.json',
  ];
  try {
    const {
      log,
      files: made,
      failed,
    } = await yosys({ script, files, step: 'Elaborating', mayRunAway: true }, progress);
    reportLog(log, { source, copy, units, cellNames: () => library.names() }, diagnostics);
    if (failed && !diagnostics.hasErrors) throw new Refusal('rtl/error', 'Yosys failed without a message.');
    if (failed) return undefined;
    const read = (name: string): Words => readWords(made[name]!, top.name, (src) => copy.spanIn(src));
    const [written, optimised] = [read('written.json'), read('optimised.json')];
    for (const signal of optimised.signals) signal.span ??= written.arrays.get(signal.name.replace(/\[-?\d+\]$/, ''));
    const order = portsOf(source.text, top);
    optimised.ports.sort((a, b) => order.indexOf(a.name) - order.indexOf(b.name));
    return { written, optimised };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    diagnostics.add(error.code, source.range(top.nameSpan), error.message);
    return undefined;
  }
}

function foreignNames(text: string, units: Unit[]): Span[] {
  const spans: Span[] = [];
  for (const { start, end } of /\P{ASCII}/u.test(text) ? units : [])
    for (const scanner = new Scanner(text, 0, start); scanner.start < end && !scanner.atEnd(); scanner.advance())
      if (scanner.token !== 'string' && /\P{ASCII}/u.test(scanner.value) && scanner.start !== spans.at(-1)?.end)
        spans.push({ start: scanner.start, end: scanner.end });
  return spans;
}

/** Yosys takes no minus sign here. */
function literalOf(value: string): string {
  if (!/^-?\d[\d_]*$/.test(value)) return value;
  const number = BigInt(value.replaceAll('_', ''));
  const width = Math.max(32, number.toString(2).length + 1);
  return `${width}'sh${BigInt.asUintN(width, number).toString(16)}`;
}

/** A cell's ports alone. Its supplies are inputs, which synthesis leaves out. */
function blackBox({ name, pins, ports }: CellType): string {
  const declared = ports.map(({ name: port, pins: bits }) => {
    const direction = bits.length > 0 ? pins[bits[0]].direction : 'input';
    return `${direction} ${bits.length > 1 ? `[${bits.length - 1}:0] ` : ''}${identifier(port)}`;
  });
  return `module ${identifier(name)} (${declared.join(', ')}); endmodule`;
}

/** Finds the files of `$readmemh` as included ones are found. Each gets a plain name as long as its own, so no place moves. */
function addContents(
  { source, include }: ElaborationRequest,
  files: Record<string, string>,
  diagnostics: Diagnostics,
): void {
  const text = files[COPY_NAME];
  const written = [...source.text.matchAll(CONTENTS)];
  files[COPY_NAME] = text.replace(CONTENTS, (call: string, name: string, offset: number) => {
    const start = (written.find(([own]) => own === call) ?? written[0]).index;
    const range = source.range({ start, end: start + call.length });
    const line = text.slice(text.lastIndexOf('\n', offset) + 1, offset);
    const found = include(name, range.file);
    const standIn = String(Object.keys(files).length).padStart(name.length, '_');
    if (typeof found !== 'string') files[standIn] = found.text;
    else if (!line.includes('//')) diagnostics.add('rtl/error', range, found.replace('included file', 'file'));
    return `${call.slice(0, -name.length - 1)}${standIn}"`;
  });
}
