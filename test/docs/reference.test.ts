import assert from 'node:assert/strict';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { referenceFiles } from '../../scripts/reference';
import { ROOT, scratch, slicewright } from '../support/host';

describe('the docs', () => {
  for (const [path, text] of Object.entries(referenceFiles())) {
    it(`${path} is up to date (npm run generate)`, () => assert.equal(readFileSync(join(ROOT, path), 'utf8'), text));
  }

  it('give commands on the examples that work', () => {
    const folder = scratch();
    cpSync(join(ROOT, 'examples'), join(folder, 'examples'), { recursive: true });
    const pages = [
      'README.md',
      ...readdirSync(join(ROOT, 'docs'))
        .filter((name) => name.endsWith('.md'))
        .map((name) => `docs/${name}`),
    ];
    const commands = pages.flatMap(
      (page) => readFileSync(join(ROOT, page), 'utf8').match(/(?<=^slicewright ).*examples\/.*/gm) ?? [],
    );
    assert.ok(commands.length >= 4);
    for (const command of new Set(commands)) assert.equal(slicewright(command.split(/ +/), folder).status, 0, command);
  });
});
