import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createMessageConnection } from 'vscode-languageserver/node';
import { ROOT, scratch } from './host';

const running = [];

export function stopServers() {
  for (const server of running.splice(0)) server.kill();
}

/** A client of `slicewright lsp --stdio`, with the first of the files open. `options` may depend on their folder. */
export async function openInServer(files: Record<string, string>, options = (folder: string): unknown => ({ folder })) {
  const folder = scratch();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const [[first, text]] = Object.entries(files);
  const uri = pathToFileURL(join(folder, first)).href;
  const server = spawn(process.execPath, [join(ROOT, 'dist/cli.js'), 'lsp', '--stdio']);
  running.push(server);
  const connection = createMessageConnection(server.stdout, server.stdin);
  const heard = [];
  let wake = () => {};
  connection.onNotification((method, params) => {
    heard.push({ method, ...params });
    wake();
  });
  connection.onRequest('window/workDoneProgress/create', () => null);
  connection.onUnhandledProgress(({ value }) => heard.push({ method: 'progress', ...value }));
  connection.listen();
  await connection.sendRequest('initialize', {
    processId: null,
    rootUri: pathToFileURL(folder).href,
    capabilities: {
      window: { workDoneProgress: true },
      textDocument: { documentSymbol: { hierarchicalDocumentSymbolSupport: true } },
    },
    initializationOptions: options(folder),
  });
  const notify = (method, params = {}) => connection.sendNotification(method, { textDocument: { uri }, ...params });
  await notify('textDocument/didOpen', { textDocument: { uri, languageId: 'verilog', version: 1, text } });
  let [version, read] = [1, 0];
  return {
    uri,
    folder,
    heard,
    notify,
    ask: (method, params = {}) => connection.sendRequest(method, { textDocument: { uri }, ...params }),
    watch: () => notify('slicewright/watchLayout', { id: 'panel', uri, watch: true }),
    /** Replaces the range, or the whole text. */
    type: (changed, range = undefined) =>
      notify('textDocument/didChange', {
        textDocument: { uri, version: ++version },
        contentChanges: [{ text: changed, range }],
      }),
    /** The next message that is wanted; those before it are passed over. */
    async next(wanted) {
      for (;;) {
        while (read === heard.length) await new Promise<void>((resolve) => (wake = resolve));
        if (wanted(heard[read++])) return heard[read - 1];
      }
    },
  };
}
