import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import RELEASED from './release-0.1.0.json';
import { Diagnostics } from '../../server/src/base/diagnostics/diagnostic';
import { SourceFile } from '../../server/src/base/source';
import { readCif } from '../../server/src/formats/cif/read';
import { ROOT, scratch, slicewright } from '../support/host';
import { offerOf, STORED } from './offer';

/**
 * The lists are what `offerOf` gave for release 0.1.0, commit 9acf08d, and stored/ holds files as that release shipped
 * them. Add a later release's beside them, and change nothing. Its settings and rule files are in formats/.
 */
describe('what release 0.1.0 offered', () => {
  let present;
  before(() => (present = offerOf(ROOT)));

  for (const [kind, lines] of Object.entries(RELEASED)) {
    it(`is still offered: its ${kind}`, () => {
      assert.ok(lines.length > 0);
      assert.deepEqual(
        lines.filter((line) => !present[kind].includes(line)),
        [],
      );
    });
  }
});

describe('the design and parameter files of format version 1', () => {
  const DIGESTS = { pla: 'e4e684c8119ee9e5', ram: '271fbf2864669be2', multiplier: '90d389c4ea9e3a6b' };

  for (const [name, digest] of Object.entries(DIGESTS)) {
    it(`still give the same ${name}`, () => {
      const output = join(scratch(), 'out.cif');
      const { status, stderr } = slicewright(['generate', `rsg/${name}.rsg`, '-o', output], STORED);
      assert.deepEqual([status, stderr], [0, '']);
      const { cells, layers } = readCif(new SourceFile(output, readFileSync(output, 'utf8')), new Diagnostics())!;
      const parts = cells.flatMap(({ name: cell, shapes, calls }) => [
        ...shapes.map(({ layer, x0, y0, x1, y1 }) => [cell, layers[layer].name, x0, y0, x1, y1].join()),
        ...calls.map((call) => [cell, call.cell, call.orientation, call.x, call.y].join()),
      ]);
      assert.equal(createHash('sha256').update(parts.sort().join('\n')).digest('hex').slice(0, 16), digest);
    });
  }
});
