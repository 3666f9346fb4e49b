import { Diagnostics } from '../../base/diagnostics/diagnostic';
import type { SourceFile } from '../../base/source';
import { didYouMean } from '../../base/wording';
import { type KeyPath, readJson } from '../json';
import type { Rules } from './rules';
import { RULE_FILE, type RuleFile } from './schema';

/** Reads a rule file. With any error there are no rules, since half a rule set would let faults through. */
export function readRules(file: SourceFile, diagnostics: Diagnostics): Rules | undefined {
  const kind = { schema: RULE_FILE, invalid: 'rules/invalid', unknownKey: 'rules/invalid', key: 'a key here' } as const;
  const found = new Diagnostics();
  const { value, locate } = readJson(file, kind, found);
  for (const [path, message] of value ? flawsOf(value) : []) found.add('rules/inconsistent', locate(path), message);
  if (!value && found.all.length === 0) found.add('rules/invalid', locate([]), 'The file holds no rules.');
  // A key that is given twice loses rules too.
  diagnostics.addAll(found.all.map((fault) => ({ ...fault, severity: 'error' })));
  return found.all.length === 0 ? rulesFrom(value!) : undefined;
}

export function rulesFrom(file: RuleFile): Rules {
  const { name, lambda, layers, derived = [], gates = [], contacts = [], spacings = [], enclosures = [] } = file;
  return {
    name,
    lambda,
    layers: layers.map((layer) => ({ area: 0, ...layer })),
    derived: [
      ...derived.map((layer) => ({ none: [], ...layer })),
      ...gates.map(({ name, poly, active }) => ({ name, all: [poly, active], none: [] })),
    ],
    spacings: spacings.map((spacing) => ({ touching: false, ...spacing })),
    enclosures: [
      ...enclosures,
      ...contacts.flatMap(({ cut, lower, upper, lowerEnclosure, upperEnclosure }) => [
        { outer: lower, inner: cut, by: lowerEnclosure },
        { outer: upper, inner: cut, by: upperEnclosure },
      ]),
    ],
    contacts,
    gates,
  };
}

type Flaw = [KeyPath, string];

function* flawsOf(file: RuleFile): Generator<Flaw> {
  const { lambda, layers, derived = [], gates = [], contacts = [], spacings = [], enclosures = [] } = file;
  if (Math.abs(lambda * 1000 - Math.round(lambda * 1000)) > 1e-6)
    yield [['lambda'], 'Lambda must be a whole number of nanometres.'];

  const seen = new Set<string>();
  function* once(path: KeyPath, what: string): Generator<Flaw> {
    if (seen.has(what)) yield [path, `${what} is used twice.`];
    seen.add(what);
  }
  for (const [section, items] of Object.entries({ layers, derived, gates }))
    for (const [k, { name }] of items.entries()) yield* once([section, k, 'name'], `The name ${name}`);
  for (const [k, { cif, gds }] of layers.entries()) {
    yield* once(['layers', k, 'cif'], `CIF layer ${cif}`);
    yield* once(['layers', k, 'gds'], `GDSII layer ${gds.join('/')}`);
  }
  for (const [k, { cut }] of contacts.entries()) yield* once(['contacts', k, 'cut'], `The cut ${cut}`);

  const among = (what: string, items: { name: string }[]) => {
    const names = items.map(({ name }) => name);
    return (path: KeyPath, name: string): Flaw[] =>
      names.includes(name) ? [] : [[path, `${name} is not ${what}.${didYouMean(name, names)}`]];
  };
  const drawn = among('a drawn layer', layers);
  const any = among('a layer', [...layers, ...derived, ...gates]);
  const cuts = layers.filter(({ role }) => role === 'cut');
  for (const [k, layer] of derived.entries())
    for (const key of ['all', 'none'] as const)
      for (const [j, name] of (layer[key] ?? []).entries()) yield* drawn(['derived', k, key, j], name);
  for (const [k, gate] of gates.entries())
    for (const key of ['poly', 'active'] as const) yield* drawn(['gates', k, key], gate[key]);
  for (const [k, contact] of contacts.entries()) {
    yield* among('a layer with the role cut', cuts)(['contacts', k, 'cut'], contact.cut);
    for (const key of ['lower', 'upper'] as const) yield* drawn(['contacts', k, key], contact[key]);
  }
  for (const [k, { between }] of spacings.entries()) {
    for (const j of [0, 1]) yield* any(['spacings', k, 'between', j], between[j]);
    if (between[0] === between[1])
      yield [['spacings', k], "A layer's spacing to itself belongs in its entry in layers."];
  }
  for (const [k, { poly, active }] of gates.entries())
    if (poly === active) yield [['gates', k], `${poly} cannot cross itself.`];
  for (const [k, { cut, lower, upper }] of contacts.entries())
    if (new Set([cut, lower, upper]).size < 3) yield [['contacts', k], 'A contact is of three different layers.'];
  for (const [k, { outer, inner }] of enclosures.entries())
    if (outer === inner) yield [['enclosures', k], `${outer} cannot enclose itself.`];
  for (const [k, enclosure] of enclosures.entries())
    for (const key of ['outer', 'inner'] as const) yield* any(['enclosures', k, key], enclosure[key]);
}
