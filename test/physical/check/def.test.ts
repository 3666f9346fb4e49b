import assert from 'node:assert/strict';
import { silent } from '../../../server/src/base/progress';
import { check, inspect } from '../../../server/src/language/inspect';
import { join } from 'node:path';
import { hostWith, NOWHERE } from '../../support/host';
import { smallDef, smallLef } from './small-process';

describe('check, on a DEF', () => {
  const [def, lef] = ['a.def', 'a.lef'].map((name) => join(NOWHERE, name));
  const said = async (
    text: string,
    files = [def],
    overrides: object = { lef: [lef] },
    read = check,
  ): Promise<string[]> => {
    const host = hostWith({ 'a.def': text, 'a.lef': smallLef() });
    const { diagnostics } = await read({ files, overrides }, { host, progress: silent });
    return diagnostics.sorted().map(({ line, severity, code }) => `${line} ${severity} ${code}`);
  };
  const SHORT = smallDef({
    a: [['m1', 0, 0, 900, 200]],
    b: [['m1', 0, 5000, 900, 5200]],
    c: [['m1', 800, 5000, 2000, 5200]],
  });
  const unrouted = (x: number): string =>
    smallDef({ a: [] }, [
      ['gate', 0, 0],
      ['driver', x, 0],
    ]);

  it('tells a fault on the line of its net', async () => assert.deepEqual(await said(SHORT), ['6 error layout/short']));

  it('takes the LEF files that are checked with it as its library', async () =>
    assert.deepEqual(await said(SHORT, [def, lef], {}), ['6 error layout/short']));

  it('says that nothing is checked without a library', async () =>
    assert.match((await said(SHORT, [def], {})).join(), /^1 \w+ def\/no-library$/));

  it('finds no opens in a placement, and does find its overlaps', async () => {
    assert.deepEqual(await said(unrouted(4000)), ['1 information layout/unchecked']);
    assert.deepEqual(await said(unrouted(1000)), ['1 information layout/unchecked', '4 error layout/placement']);
  });

  it('finds an open once any signal is routed', async () => {
    const text = smallDef({ a: [], b: [['m2', 0, 0, 200, 900]] }, [
      ['gate', 0, 0],
      ['driver', 4000, 0],
    ]);
    assert.deepEqual(await said(text), ['7 error layout/open']);
  });

  it('lets a floorplan leave all its cells unplaced, but not a placement some', async () => {
    const place = /\+ PLACED \( \d+ 0 \) N/;
    assert.deepEqual(await said(unrouted(4000).replace(place, '').replace(place, '')), [
      '1 information layout/unchecked',
    ]);
    assert.ok((await said(unrouted(4000).replace(place, ''))).includes('3 error layout/placement'));
  });

  it('is left out of what the editor does at each keystroke', async () =>
    assert.deepEqual(await said(SHORT, [def], { lef: [lef] }, inspect), []));
});
