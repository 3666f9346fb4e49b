import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Diagnostics } from '../../server/src/base/diagnostics/diagnostic';
import { SourceFile } from '../../server/src/base/source';
import { BUILT_IN_RULES } from '../../server/src/formats/rules/built-in';
import { readRules } from '../../server/src/formats/rules/read';
import { ROOT } from '../support/host';

const textOf = (name) => readFileSync(join(ROOT, `rules/${name}.rules.json`), 'utf8');

function read(text) {
  const diagnostics = new Diagnostics();
  return { rules: readRules(new SourceFile('x.rules', text), diagnostics), found: diagnostics.all };
}

describe('rule files', () => {
  it('reads each built-in set from its file, comments allowed', () => {
    for (const [name, rules] of BUILT_IN_RULES)
      assert.deepEqual(structuredClone(read(`// ours\n${textOf(name)}`)), { rules, found: [] });
  });

  it('keeps reading version 1, with the same meaning', () => {
    const { rules, found } = read(readFileSync(join(__dirname, 'stored/version-1.rules.json'), 'utf8'));
    assert.deepEqual(found, []);
    const { layers, ...rest } = structuredClone(rules!);
    assert.deepEqual(layers.slice(-2), [
      { name: 'm1', cif: 'M1', gds: [8, 20], role: 'metal', width: 3, spacing: 3, area: 16 },
      { name: 'mark', cif: 'MK', gds: [9, 0], role: 'other', width: 1, spacing: 1, area: 0 },
    ]);
    assert.deepEqual(rest, {
      name: 'kept',
      lambda: 0.25,
      derived: [
        { name: 'nd', all: ['od', 'np'], none: ['nw'] },
        { name: 'pd', all: ['od', 'pp'], none: [] },
        { name: 'gate', all: ['po', 'od'], none: [] },
      ],
      gates: [{ name: 'gate', poly: 'po', active: 'od', polyExtension: 2, activeExtension: 3 }],
      contacts: [{ cut: 'co', lower: 'od', upper: 'm1', lowerEnclosure: 2, upperEnclosure: 1 }],
      spacings: [
        { between: ['po', 'od'], distance: 1, touching: true },
        { between: ['co', 'gate'], distance: 2, touching: false },
      ],
      enclosures: [
        { outer: 'np', inner: 'nd', by: 2 },
        { outer: 'od', inner: 'co', by: 2 },
        { outer: 'm1', inner: 'co', by: 1 },
      ],
    });
  });

  it('refuses a newer version with one error, whatever else it holds', () => {
    const { rules, found } = read('{\n"version": 2, "lambda": "1nm", "density": [] }');
    assert.deepEqual([rules, found.map(({ line }) => line)], [undefined, [2]]);
    assert.match(found[0].message, /version 2.*newer/);
  });

  for (const [from, to, message] of [
    ['"version": 1', '"version": 0', /version/],
    ['"lower": "metal1"', '"lower": "metal2"', /three different layers/],
    ['"inner": "pdiff"', '"inner": "nwell"', /enclose itself/],
    ['"lambda": 0.1', '"lambda": 0.1234', /nanometres/],
    ['"lambda": 0.1', '"lambda": 0.1, "lambda": 0.2', /given twice/],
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
      assert.match(`${found[0].severity}: ${found[0].message}`, new RegExp(`^error: .*${message.source}`));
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
