import assert from 'node:assert/strict';
import { resolve } from 'node:path';
import { silent } from '../../../server/src/base/progress';
import { tool } from '../../../server/src/tools/rsg/job/tool';
import { example, hostWith, NOWHERE } from '../../support/host';

const PARAMETERS = example('rsg/multiplier.par');

/** The errors of the multiplier with this parameter file, which must be the same as typed and as run. */
async function errorsWith(text, generate = {}) {
  const files = {
    'm.par': text,
    'm.rsg': example('rsg/multiplier.rsg'),
    'multiplier.cif': example('rsg/multiplier.cif'),
  };
  const request = { files: [resolve(NOWHERE, 'm.rsg')], overrides: { generate } };
  const context = { host: hostWith(files), progress: silent };
  const [typed, run] = [await tool.inspect(request, context), await tool.run(request, context)].map(({ diagnostics }) =>
    diagnostics.all.filter(({ severity }) => severity === 'error'),
  );
  assert.deepEqual(typed, run);
  return run;
}

describe("an RSG design's parameter file", () => {
  it('gets one error for one line that cannot be read', async () => {
    const codes = async (...given: [string, object?]) => (await errorsWith(...given)).map(({ code }) => code);
    for (const line of ['abits=4.5', 'abits=', 'abits 4', 'abits: 4', 'abits="4'])
      assert.deepEqual(await codes(PARAMETERS.replace('abits=4', line)), ['rsg/parameter-syntax'], line);
    assert.deepEqual(await codes(PARAMETERS.replace(':multiplier.cif', ':')), ['rsg/parameter-syntax']);
    const without = PARAMETERS.replace('abits=4', '');
    assert.deepEqual(await codes(without, { set: { abits: '4.5' } }), ['rsg/parameter-syntax']);
    assert.ok((await codes(without.replace('bbits=4', 'bbits=4.5'))).includes('rsg/unknown-name'));
  });

  it('says what to write in it when it is empty, and how to make a sample that is missing', async () => {
    const messages = async (text) => (await errorsWith(text)).map(({ message }) => message).join('\n');
    assert.match(await messages(''), /^.*is empty.*Write \.example_file:.*$/);
    assert.match(
      await messages(PARAMETERS.replace(':multiplier.cif', ':x.sample.gds')),
      /slicewright cell .*\.sample\.gds$/,
    );
  });
});
