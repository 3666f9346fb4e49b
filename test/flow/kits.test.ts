import assert from 'node:assert/strict';
import { readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { Diagnostics } from '../../server/src/base/diagnostics/diagnostic';
import { wholeFile } from '../../server/src/base/source';
import { BUILT_IN_KITS } from '../../server/src/formats/kit/read';
import { findKit } from '../../server/src/tools/job/find-kit';
import { hostWith, analyseText, problems, scratch, slicewright } from '../support/host';
import { layOut } from '../../server/src/flow/layout';
import { silent } from '../../server/src/base/progress';
import { accumulator, toyKit, writeFiles } from '../support/toy-kit';

const [SKY] = BUILT_IN_KITS;

function find(written: string, environment) {
  const diagnostics = new Diagnostics();
  const host = { ...hostWith({}), environment: () => environment };
  return { kit: findKit(written, written, host, wholeFile('design.v'), diagnostics), diagnostics: diagnostics.all };
}

/** A home folder with sky130A's first file in each of these places. */
const homeWith = (...places: string[]) =>
  writeFiles(scratch(), Object.fromEntries(places.map((place) => [join(place, 'sky130A', SKY.lef[0]), ''])));

describe('finding a process kit', () => {
  for (const place of ['.ciel', '.volare', '.ciel/ciel/sky130/versions/0fe5', '.volare/volare/sky130/versions/bdc9'])
    it(`looks in ~/${place}`, () => {
      const home = homeWith(place);
      assert.equal(find('sky130A', { home }).kit?.folder, join(home, place, 'sky130A'));
    });

  it('takes PDK_ROOT first, then the kit that is enabled, then the newest that is fetched', () => {
    const fetched = ['old', 'new', 'older'].map((version) => `.ciel/ciel/sky130/versions/${version}`);
    const home = homeWith('pdks', '.volare', ...fetched);
    assert.equal(find('sky130A', { home, PDK_ROOT: join(home, 'pdks') }).kit?.folder, join(home, 'pdks/sky130A'));
    assert.equal(find('sky130A', { home }).kit?.folder, join(home, '.volare/sky130A'));
    const other = homeWith(...fetched);
    [2000, 3000, 1000].forEach((time, k) => utimesSync(join(other, fetched[k]), time, time));
    assert.equal(find('sky130A', { home: other }).kit?.folder, join(other, fetched[1], 'sky130A'));
  });

  it('knows a built-in kit by its files, and any other by its own', () => {
    const home = homeWith('anywhere');
    assert.equal(find(join(home, 'anywhere/sky130A'), { home }).kit?.file, SKY);
    const folder = toyKit({}, join(home, '.ciel/toy'));
    for (const written of [folder, join(folder, 'toy.kit.json'), 'toy'])
      assert.equal(find(written, { home }).kit?.folder, folder);
  });

  it('says how to install one that is missing', () => {
    const { kit, diagnostics } = find('sky130A', { home: scratch() });
    assert.deepEqual([kit, diagnostics.map(({ code }) => code)], [undefined, ['kit/missing']]);
    assert.match(diagnostics[0].message, /ciel enable.*PDK_ROOT/);
  });
});

describe("a kit's file", () => {
  for (const { name } of BUILT_IN_KITS)
    it(`of ${name} passes the reader's checks`, () => {
      const { stdout, stderr } = slicewright(['check', join('kits', `${name}.kit.json`)]);
      assert.deepEqual([stdout, stderr], ['0 errors, 0 warnings\n', '']);
    });

  it('is refused on the line of a wrong value or a misspelt key', async () => {
    for (const [changes, word] of [
      [{ volts: 'high' }, 'volts'],
      [{ decap: [] }, '"decap"'],
    ] as const) {
      const pdk = toyKit(changes);
      const line =
        readFileSync(join(pdk, 'toy.kit.json'), 'utf8')
          .split('\n')
          .findIndex((text) => text.includes(word)) + 1;
      assert.deepEqual(problems(await analyseText(accumulator('t', 4), { pdk })), [`${line} kit/invalid`]);
    }
  });

  const flaws = {
    'a cell that the LEF lacks': { buffer: 'absent' },
    'a buffer that is none': { buffer: 'sw_nand2' },
    'a tie without that pin': {
      ties: { power: { cell: 'toy_tie', pin: 'Y' }, ground: { cell: 'toy_tie', pin: 'LO' } },
    },
    'a metal that the LEF lacks': { topSignalLayer: 'via1' },
    'no fill of one site': { fill: [] },
  };
  for (const [flaw, changes] of Object.entries(flaws))
    it(`is refused for ${flaw}`, async () => {
      const analysis = await analyseText(accumulator('t', 4), { pdk: toyKit(changes) });
      assert.equal(layOut(analysis, silent), undefined);
      assert.deepEqual(problems(analysis), ['1 kit/invalid']);
    });
});
