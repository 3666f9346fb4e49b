// What helps while typing: completions and signatures.
import type { SourceRange } from '../../../base/source';
import type { Call, Completion } from '../../job/annotations';
import { calleeOf, formalsOf } from '../engine/check';
import type { ProcedureScope } from '../engine/scopes';
import type { Sources } from '../job/sources';
import { BUILT_INS, CONSTANTS, signature } from '../syntax/built-ins';
import { DIRECTIVES } from '../syntax/parameters';

export function designCompletions(sources: Sources): Completion[] {
  const { program, references } = sources;
  const scopes = [...program.procedures.values()];
  const variables = ({ name, bindings }: ProcedureScope, within: SourceRange): Completion[] =>
    [...bindings.keys()].map((label) => ({ label, kind: 'variable', detail: `of ${name}`, within }));
  const members = references.calls.flatMap(({ call: { word, args, range } }) => {
    if (word.name !== 'subcell' || args.length === 0) return [];
    const within = { ...range, line: args[0].range.endLine, column: args[0].range.endColumn + 1 };
    return (references.origins.get(args[0]) ?? []).flatMap((macro) => variables(macro, within));
  });
  return [
    ...members,
    ...scopes.flatMap((scope) => variables(scope, scope.procedure!.range)),
    ...valueCompletions(sources),
    ...scopes.map(({ name, procedure }): Completion => ({
      label: name,
      kind: 'function',
      detail: signature(name, formalsOf(procedure!)),
    })),
    ...[...BUILT_INS].map(([label, { parameters, special }]): Completion => ({
      label,
      kind: special ? 'keyword' : 'function',
      detail: signature(label, parameters),
    })),
  ];
}

export function parameterCompletions(sources: Sources): Completion[] {
  const known = valueCompletions(sources);
  const labels = new Set(known.map(({ label }) => label));
  const wanted = sources.references.variables.filter(
    ({ word, bindings }) => bindings.length === 0 && !labels.has(word.name),
  );
  return [
    ...[...new Set(wanted.map(({ word }) => word.name))].map((label): Completion => ({
      label,
      kind: 'parameter',
      detail: 'the design needs it',
    })),
    ...known,
    ...Object.entries(DIRECTIVES).map(([label, detail]): Completion => ({
      label: `.${label}`,
      kind: 'keyword',
      detail,
    })),
  ];
}

function valueCompletions({ program, references, sample }: Sources): Completion[] {
  return [
    ...[...program.globals.values()].map(({ key, kind }): Completion => ({
      label: key,
      kind: kind === 'parameter' ? kind : 'variable',
      detail: kind,
    })),
    ...(sample?.masks.cells ?? []).map(({ name }): Completion => ({
      label: name,
      kind: 'cell',
      detail: 'cell of the sample',
    })),
    ...[...references.madeCells.keys()].map((label): Completion => ({
      label,
      kind: 'cell',
      detail: 'cell that the design makes',
    })),
    ...[...CONSTANTS.keys()].map((label): Completion => ({ label, kind: 'keyword' })),
  ];
}

export function signaturesOf({ program, references }: Sources): Call[] {
  return references.calls.flatMap(({ call: { word, args, range } }): Call[] => {
    const known = calleeOf(word.name, program);
    // The help would hang over every line of their bodies.
    if (!known || ['cond', 'prog'].includes(word.name)) return [];
    const { documentation, parameters } = known;
    const call = {
      range,
      documentation,
      parameters,
      signature: signature(word.name, parameters),
      arguments: args.map((arg) => arg.range),
    };
    if (word.name !== 'do') return [call];
    const { endLine, endColumn } = args[3].range;
    const heading = { range: { ...range, endLine, endColumn: endColumn + 1 }, arguments: call.arguments.slice(0, 4) };
    return [{ ...call, ...heading, parameters: parameters[0].slice(1, -1).split(' ') }];
  });
}
