import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { scripts } from '../../package.json';
import { referenceFiles } from '../../scripts/reference';
import { ROOT, slicewright } from '../support/host';
import { builtBin, commandsOf, follow, isSetUp, linksOf, needsOutsideTools, PAGES, textOf } from '../support/manual';

const MANUAL = PAGES.map(textOf).join('\n');
const COMMANDS = [
  'check',
  'extract',
  'layout',
  'synth',
  'generate',
  'compact',
  'cell',
  'library',
  'map',
  'allocate',
  'render',
];

function anchorsOf(page) {
  const headings = textOf(page).match(/(?<=^#+ ).*/gm) ?? [];
  return headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

describe('the manual', () => {
  for (const [path, text] of Object.entries(referenceFiles())) {
    it(`${path} is up to date (npm run generate)`, () => assert.equal(textOf(path), text));
  }

  for (const page of PAGES.filter((page) => !needsOutsideTools(page))) {
    const commands = commandsOf(page).filter((command) => !isSetUp(command));
    if (commands.length > 0) it(`${page} has commands that work`, () => follow(commands, builtBin()));
  }

  it('has an example of every command, and names each of its options', () => {
    const examples = PAGES.flatMap(commandsOf);
    const missing = COMMANDS.flatMap((name) => [
      ...(examples.some((example) => example.startsWith(`slicewright ${name} `)) ? [] : [name]),
      ...slicewright([name, '--help'])
        .stdout.match(/(?<=^ {2}(-\w, )?)--[\w-]+/gm)
        .filter((option) => !new RegExp(`${option}(?![\\w-])`).test(MANUAL))
        .map((option) => `${name} ${option}`),
    ]);
    assert.deepEqual(missing, []);
  });

  it('names only scripts that exist', () => {
    const named = MANUAL.match(/(?<=npm run )[\w:]+/g);
    assert.deepEqual(
      named.filter((name) => !(name in scripts)),
      [],
    );
  });

  it('links only to files and headings that exist, and from the README to every page', () => {
    const links = PAGES.flatMap(linksOf);
    const isSound = ({ target, anchor }) =>
      existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor));
    assert.deepEqual(
      links.filter((link) => !isSound(link)),
      [],
    );
    const fromReadme = links.filter(({ page }) => page === 'README.md').map(({ target }) => target);
    assert.deepEqual(
      PAGES.slice(1).filter((page) => !fromReadme.includes(page)),
      [],
    );
  });
});
