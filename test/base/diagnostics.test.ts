import assert from 'node:assert/strict';
import { Diagnostics } from '../../server/src/base/diagnostics/diagnostic';
import { LIMITS } from '../../server/src/base/limits';
import { wholeFile } from '../../server/src/base/source';

describe('a list of diagnostics', () => {
  it('says once, on its last of a kind, that more are left out, however often it is copied', () => {
    const [first, copy, mixed] = [new Diagnostics(), new Diagnostics(), new Diagnostics()];
    for (let k = 0; k < 2 * LIMITS.diagnosticsPerCode; k++) first.add('cif/syntax', wholeFile('a'), `${k}.`);
    copy.addAll(first.all);
    mixed.add('cif/syntax', wholeFile('b'), 'Another.');
    mixed.addAll(copy.all);
    assert.deepEqual(copy.all, first.all);
    for (const { all } of [copy, mixed])
      assert.deepEqual(
        all.flatMap(({ message }, k) => message.match(/left out/g)?.map(() => k) ?? []),
        [all.length - 1],
      );
  });
});
