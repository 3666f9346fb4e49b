import type { ParameterInformation, ServerCapabilities } from 'vscode-languageserver/node';
import { cancellable } from '../cancellation';
import type { Session } from '../session';

export function serveSignatureHelp({ connection, documents, service, capabilities }: Session): ServerCapabilities {
  const { parameterInformation, noActiveParameterSupport } =
    capabilities.textDocument?.signatureHelp?.signatureInformation ?? {};
  const takesOffsets = parameterInformation?.labelOffsetSupport;
  connection.onSignatureHelp(async (params, token) => {
    const { triggerCharacter, isRetrigger } = params.context ?? {};
    const opener = isRetrigger ? undefined : triggerCharacter;
    const found = await cancellable(token, (signal) => service.signature(documents.placeOf(params), opener, signal));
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
