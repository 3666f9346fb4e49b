import type { ParameterInformation, ServerCapabilities } from 'vscode-languageserver/node';
import { kindOf } from '../../tools/job/file-kind';
import type { Session } from '../session';

export function serveSignatureHelp({ connection, documents, designs, capabilities }: Session): ServerCapabilities {
  const { parameterInformation, noActiveParameterSupport } =
    capabilities.textDocument?.signatureHelp?.signatureInformation ?? {};
  const takesOffsets = parameterInformation?.labelOffsetSupport;
  connection.onSignatureHelp(async (params, token) => {
    const place = documents.placeOf(params);
    // Blanks part RSG's arguments; in Verilog they would open the help at every turn.
    const { triggerCharacter, isRetrigger } = params.context ?? {};
    if (triggerCharacter === ' ' && !isRetrigger && kindOf(place.file) !== 'rsg') return undefined;
    const found = (await designs.ask(place.file, token, 'signature', place)).at(0);
    if (!found) return undefined;
    const { signature: label, parameters, documentation, active } = found;
    // A short name such as `A` is often part of another word, so each is looked for after the one before it.
    let end = label.search(/\s|$/);
    const located = parameters.map((name): ParameterInformation => {
      const start = label.indexOf(name, end);
      return { label: start < 0 || !takesOffsets ? name : [start, (end = start + name.length)] };
    });
    // A number out of range means the first parameter, so an older client is told of none.
    const isOnOne = active >= 0 && active < parameters.length;
    return {
      signatures: [{ label, documentation, parameters: isOnOne || noActiveParameterSupport ? located : [] }],
      activeSignature: 0,
      activeParameter: isOnOne ? active : noActiveParameterSupport ? null : undefined,
    };
  });
  return { signatureHelpProvider: { triggerCharacters: ['(', ',', ' '] } };
}
