import { toMicrons } from '../../../base/arithmetic';
import { getOrMake, groupBy } from '../../../base/collections';
import type { Rect } from '../../../base/geometry';
import type { SourceRange } from '../../../base/source';
import { plural } from '../../../base/wording';
import { cellBounds } from '../../../formats/masks/masks';
import type { Hover } from '../../job/annotations';
import { calleeOf } from '../engine/check';
import type { Interface } from '../engine/interfaces';
import type { Reference } from '../engine/references';
import { type Binding, bindingOf, chainOf, type ProcedureScope } from '../engine/scopes';
import { described } from '../engine/values';
import type { Workspace } from '../engine/workspace';
import type { Console } from '../job/console';
import type { Sources } from '../job/sources';
import { tableText } from '../job/table';
import { signature } from '../syntax/built-ins';
import { Alias, fullName, type Parameter } from '../syntax/parameters';
import type { Call, Word } from '../syntax/syntax';

const MOST_LINES = 12;

/** Of the design and its parameter file. The further the design has run in the workspace, the more they tell. */
export function hoversOf(sources: Sources, workspace: Workspace, console: Console): Hover[] {
  return new Hovers(sources, workspace, console).all();
}

function cut(lines: string[]): string[] {
  return lines.length > MOST_LINES ? [...lines.slice(0, MOST_LINES), `and ${lines.length - MOST_LINES} more`] : lines;
}

class Hovers {
  private readonly boxes: Map<string, Rect>;
  private readonly arrays: Map<string, Parameter[]>;
  /** The procedure of each formal and local. */
  private readonly owners = new Map<Binding, string>();
  /** The interfaces that each argument, or each parameter, has been the number of. */
  private readonly numbered = new Map<SourceRange | string, Set<Interface>>();

  constructor(
    private readonly sources: Sources,
    private readonly workspace: Workspace,
    private readonly console: Console,
  ) {
    this.boxes = cellBounds(workspace.masks());
    this.arrays = groupBy(sources.program.values.values(), ({ key }) => key);
    for (const { name, bindings } of sources.program.procedures.values())
      for (const binding of bindings.values()) this.owners.set(binding, name);
    for (const { call, scope } of sources.references.calls) this.noteNumbers(call, scope);
  }

  all(): Hover[] {
    const { references, program } = this.sources;
    const written = program.parameters.filter(({ isSetting }) => !isSetting);
    const printed = groupBy(this.console.printed, ({ call }) => call);
    const hovers = [
      ...[...references.variables, ...references.aliases].flatMap((reference) => this.ofReference(reference)),
      ...written.map((parameter) => this.ofParameter(parameter, parameter.word.range)),
      ...references.strings.flatMap((word) => this.ofCell(word)),
      ...program.design.procedures.flatMap(({ word }) => this.ofProcedure(word, [])),
      ...references.calls.flatMap(({ call }) =>
        this.ofProcedure(call.word, [
          ...this.interfaceLines(this.workspace.graph.used.get(call)),
          ...cut((printed.get(call) ?? []).map(({ line }) => `Printed: ${line}`)),
        ]),
      ),
    ];
    const taken = new Set(hovers.map(({ range }) => range));
    for (const [range, interfaces] of this.numbered)
      if (typeof range !== 'string' && !taken.has(range))
        hovers.push({ range, title: 'interface', lines: this.interfaceLines(interfaces) });
    return hovers.filter(({ range }) => range.endLine > range.line || range.endColumn > range.column);
  }

  private noteNumbers(call: Call, scope: ProcedureScope): void {
    const { program } = this.sources;
    for (const entry of this.workspace.graph.used.get(call) ?? []) {
      // declare_interface takes the number of the new interface, and last that of the old.
      const number = call.args.at(entry.source === call.range ? 2 : -1)!;
      const isVariable = number.kind === 'variable';
      const isParameter = isVariable && bindingOf(number, scope, program)?.kind === 'parameter';
      const names = isParameter ? chainOf(number.key, program).map(fullName) : [];
      for (const key of [isVariable ? number.word.range : number.range, ...names])
        getOrMake(this.numbered, key, () => new Set<Interface>()).add(entry);
    }
  }

  private interfaceLines(interfaces: Iterable<Interface> = []): string[] {
    const { table } = this.workspace;
    return cut(
      [...interfaces].map(
        ({ from, to, index, forward }) =>
          `Interface ${index} from ${from.name} to ${to.name}: ${table.placeText(forward)}`,
      ),
    );
  }

  private ofProcedure({ name, range }: Word, facts: string[]): Hover[] {
    const known = calleeOf(name, this.sources.program);
    if (!known) return [];
    return [
      {
        range,
        title: signature(name, known.parameters),
        lines: [...facts, ...(known.documentation ? [known.documentation] : [])],
      },
    ];
  }

  private ofReference({ word, bindings }: Reference): Hover[] {
    const binding = bindings.at(0);
    if (!binding) return this.ofCell(word);
    const { range } = word;
    if (binding.kind === 'parameter') {
      const elements = this.arrays.get(binding.key)!;
      if (!binding.key.endsWith('.')) return [this.ofParameter(elements[0], range)];
      return [
        {
          range,
          title: `${binding.key} with ${plural(elements.length, 'element')}`,
          lines: cut(elements.map((element) => this.valueText(element))),
        },
      ];
    }
    const owner = bindings.map((one) => this.owners.get(one) ?? 'array').join(' or ');
    const what =
      binding.kind === 'global'
        ? 'A global variable'
        : `A ${binding.kind === 'formal' ? 'formal' : 'local'} of ${owner}`;
    return [{ range, title: binding.key, lines: [what, ...this.interfaceLines(this.numbered.get(range))] }];
  }

  private ofParameter(parameter: Parameter, range: SourceRange): Hover {
    const { value } = this.chain(parameter).at(-1)!;
    const name = value instanceof Alias ? value.name : String(value);
    const table = this.console.tables.get(name);
    const isDefinition = range === parameter.word.range;
    const lines = [
      ...(parameter.documentation ? [parameter.documentation] : []),
      ...this.cellLines(name),
      ...(table ? [tableText(table)] : []),
      ...this.interfaceLines(this.numbered.get(isDefinition ? fullName(parameter) : range)),
    ];
    return { range, title: this.valueText(parameter), lines };
  }

  private chain(parameter: Parameter): Parameter[] {
    return [
      parameter,
      ...(parameter.value instanceof Alias ? chainOf(parameter.value.name, this.sources.program, MOST_LINES) : []),
    ];
  }

  private valueText(parameter: Parameter): string {
    const values = this.chain(parameter).map(({ value }) => (value instanceof Alias ? value.name : described(value)));
    return [fullName(parameter), ...values].join(' = ');
  }

  private ofCell({ name, range }: Word): Hover[] {
    const lines = this.cellLines(name);
    return lines.length > 0 ? [{ range, title: `cell ${name}`, lines }] : [];
  }

  private cellLines(name: string): string[] {
    const { cells, table, sample } = this.workspace;
    const cell = cells.get(name);
    if (!cell) return this.sources.references.madeCells.has(name) ? ['A cell that the design makes.'] : [];
    const box = this.boxes.get(cell.masks.name);
    const sides = box && [box.x1 - box.x0, box.y1 - box.y0].map((side) => toMicrons(side, sample.masks.unitsPerMicron));
    const size = sides ? `${sides.join(' by ')} µm` : 'no shapes';
    const origin = cell.nodes ? `made of ${plural(cell.nodes.length, 'instance')}` : 'from the sample';
    return [`Cell ${name}, ${origin}: ${size}`, ...this.interfaceLines(table.from(cell))];
  }
}
