import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { BUILT_IN_RULES } from '../../server/src/formats/rules/built-in';
import { readRules } from '../../server/src/formats/rules/read';
import { Diagnostics } from '../../server/src/model/diagnostic';
import { SourceFile } from '../../server/src/model/source';
import { ROOT } from '../support/host';

const textOf = (name) => readFileSync(join(ROOT, `server/src/formats/rules/${name}.rules.json`), 'utf8');

function read(text) {
  const diagnostics = new Diagnostics();
  return { rules: readRules(new SourceFile('x.rules', text), diagnostics), found: diagnostics.all };
}

describe('rule files', () => {
  it('reads each built-in set from its file, comments allowed', () => {
    for (const [name, rules] of BUILT_IN_RULES)
      assert.deepEqual(structuredClone(read(`// ours\n${textOf(name)}`)), { rules, found: [] });
  });

  for (const [from, to, message] of [
    ['"version": 1', '"version": 2', /version/],
    ['"lambda": 0.1', '"lambda": 0.1234', /nanometres/],
    ['"width": 12', '"width": 1.5', /width/],
    ['"touching"', '"tuching"', /Did you mean touching/],
    ['"outer": "nwell"', '"outer": "nwel"', /Did you mean nwell/],
    ['"cif": "CWP"', '"cif": "CWN"', /CWN is used twice/],
    ['"cut": "via1"', '"cut": "poly"', /role cut/],
  ] as const) {
    it(`refuses ${to} on its line`, () => {
      const text = textOf('scmos');
      const { rules, found } = read(text.replace(from, to));
      assert.equal(rules, undefined);
      assert.equal(found[0].line, text.slice(0, text.indexOf(from)).split('\n').length);
      assert.match(found[0].message, message);
    });
  }

  it('refuses empty, cut-off and endlessly nested files', () => {
    for (const text of ['', '[]', textOf('scmos').slice(0, 500), '['.repeat(100_000)])
      assert.deepEqual(
        read(text).found.map(({ code }) => code),
        ['rules/invalid'],
      );
  });
});
