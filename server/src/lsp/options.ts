import { DidChangeConfigurationNotification, type ServerCapabilities } from 'vscode-languageserver/node';
import type { Preferences } from '../language/workspace';
import { DEFAULT_OPTIONS, type ServerOptions } from './protocol';
import type { Session } from './session';

const SECTION = 'slicewright';
const LEAST_MEGABYTES = 16;

/** They are written by hand in most editors, so what has the wrong type is passed over. */
export function optionsFrom(given: unknown): ServerOptions {
  const { memoryLimit, confinement, announce } = Object(given) as Record<string, unknown>;
  return {
    ...preferencesFrom(given, DEFAULT_OPTIONS),
    memoryLimit: typeof memoryLimit === 'number' ? Math.max(LEAST_MEGABYTES, memoryLimit) : DEFAULT_OPTIONS.memoryLimit,
    confinement: confinement ? [confinement].flat().filter((folder) => typeof folder === 'string') : undefined,
    announce: announce === true,
  };
}

function preferencesFrom(given: unknown, present: Preferences): Preferences {
  const flag = (name: keyof Preferences): boolean => {
    const value = (Object(given) as Record<string, unknown>)[name];
    return typeof value === 'boolean' ? value : present[name];
  };
  return { inlayHints: flag('inlayHints'), highlightStage: flag('highlightStage') };
}

/** Keeps the preferences as the client's settings have them, whether it sends those or wants to be asked. */
export function followSettings({ connection, capabilities: { workspace }, options }: Session): ServerCapabilities {
  const update = async (sent?: unknown): Promise<void> => {
    const given: unknown = sent ?? (workspace?.configuration && (await connection.workspace.getConfiguration(SECTION)));
    const hadHints = options.inlayHints;
    Object.assign(options, preferencesFrom(given, options));
    if (options.inlayHints !== hadHints && workspace?.inlayHint?.refreshSupport)
      await connection.languages.inlayHint.refresh();
  };
  // A client that refuses any of this keeps the preferences that it began with.
  connection.onDidChangeConfiguration(({ settings }) => void update(settings?.[SECTION]).catch(() => undefined));
  connection.onInitialized(() => {
    update().catch(() => undefined);
    if (workspace?.didChangeConfiguration?.dynamicRegistration)
      connection.client.register(DidChangeConfigurationNotification.type, { section: SECTION }).catch(() => undefined);
  });
  return {};
}
