import assert from 'node:assert/strict';
import { ErrorCodes } from 'vscode-languageserver/node';
import { openInServer, startServer, stopServers } from '../support/client';
import { example } from '../support/host';

const position = { line: 0, character: 0 };
const range = { start: position, end: position };
const INVALID = { code: ErrorCodes.InvalidParams };

/** The value with one part left out or of another type, in every way. */
function* damaged(value) {
  yield typeof value === 'string' ? 7 : 'seven';
  if (typeof value === 'number') yield 0.5;
  if (typeof value !== 'object') return;
  for (const [key, part] of Object.entries(value)) {
    const withPart = (other) => Object.assign(Array.isArray(value) ? [...value] : { ...value }, { [key]: other });
    if (!OPTIONAL.includes(key)) yield* [withPart(undefined), withPart(null)];
    for (const other of damaged(part)) yield withPart(other);
  }
}
const variantsOf = (params) => [undefined, ...[...damaged(params)].slice(1)];
const OPTIONAL = ['includeDeclaration', 'target', 'overrides', 'lef', 'compare'];

describe('malformed parameters', () => {
  afterEach(stopServers);

  it('get InvalidParams in every request', async () => {
    const { connection, uri } = await openInServer({ 'a.v': example('shifter.v') });
    const textDocument = { uri };
    const each = (names, params) => names.split(' ').map((name) => [`textDocument/${name}`, params]);
    for (const [method, params] of [
      ...each('codeLens documentSymbol foldingRange', { textDocument }),
      ...each('completion definition documentHighlight hover prepareRename signatureHelp', { textDocument, position }),
      ...each('codeAction', { textDocument, range, context: {} }),
      ...each('inlayHint', { textDocument, range }),
      ...each('references', { textDocument, position, context: { includeDeclaration: true } }),
      ...each('rename', { textDocument, position, newName: 'x' }),
      ['workspace/symbol', { query: '' }],
      ['slicewright/pickedAt', { textDocument, position }],
      ['slicewright/datapathTree', { uri, path: [0] }],
    ]) {
      await connection.sendRequest(method, params);
      for (const bad of variantsOf(params))
        await assert.rejects(connection.sendRequest(method, bad), INVALID, `${method} ${JSON.stringify(bad)}`);
    }
    const hover = (params) => connection.sendRequest('textDocument/hover', params);
    await assert.rejects(hover({ textDocument: { uri: 'a b://c' }, position }), {
      ...INVALID,
      message: /textDocument\.uri/,
    });
    await assert.rejects(hover({ textDocument, position: { line: -1, character: 0 } }), INVALID);
    const run = (command, given) => connection.sendRequest('workspace/executeCommand', { command, arguments: given });
    for (const given of [
      7,
      null,
      [7, 'a.def'],
      ['a b://c', 'a.def'],
      [uri, null, 'a.def'],
      [uri, { tool: 'no' }, 'a.def'],
    ])
      await assert.rejects(run('slicewright.writeLayout', given), INVALID);
    await assert.rejects(
      run('slicewright.writeLayout', [uri, { tool: 'layout', overrides: { lef: 7 } }, 'a.def']),
      INVALID,
    );
    await assert.rejects(run('slicewright.applyFix', [{ changes: 7 }]), INVALID);
  });

  it('are logged and change nothing in every notification', async () => {
    const { connection, uri, ask, heard, forget } = await openInServer({ 'a.v': example('shifter.v') });
    const lenses = await ask('textDocument/codeLens');
    for (const [method, params] of [
      ['textDocument/didOpen', { textDocument: { uri, languageId: 'verilog', version: 1, text: '' } }],
      ['textDocument/didChange', { textDocument: { uri, version: 2 }, contentChanges: [{ text: '' }] }],
      ['textDocument/didSave', { textDocument: { uri } }],
      ['textDocument/didClose', { textDocument: { uri } }],
      ['workspace/didChangeConfiguration', {}],
      ['workspace/didChangeWorkspaceFolders', { event: { added: [{ uri }], removed: [] } }],
      ['window/workDoneProgress/cancel', {}],
      ['slicewright/watchLayout', { id: 'p', uri, watch: true, target: { tool: 'layout', overrides: { lef: ['x'] } } }],
      ['slicewright/cancelLayout', { id: 'p' }],
      ['slicewright/compareLayout', { id: 'p', compare: true }],
    ] as const) {
      forget();
      const variants = variantsOf(params);
      for (const bad of variants) await connection.sendNotification(method, bad);
      assert.deepEqual(await ask('textDocument/codeLens'), lenses, method);
      const logged = heard.filter(({ message }) => message?.startsWith(`InvalidParams: ${method}`));
      assert.deepEqual([logged.length, heard.length], [variants.length, variants.length], method);
    }
    // The library looks into these before the server can.
    for (const bad of [undefined, {}]) await connection.sendNotification('$/cancelRequest', bad);
    assert.deepEqual(await ask('textDocument/codeLens'), lenses);
  });

  it('leave the server waiting for a proper initialize', async () => {
    const { connection } = startServer();
    const params = { capabilities: {}, workspaceFolders: [{ uri: 'file:///w' }] };
    for (const bad of [undefined, { ...params, capabilities: null }, { ...params, workspaceFolders: [7] }])
      await assert.rejects(connection.sendRequest('initialize', bad), INVALID);
    assert.ok(await connection.sendRequest('initialize', params));
  });
});
