// Design rules in the one form that the scan line needs: a least distance between two regions. Contacts and gates are
// composite layers (Bamji, section 6.4.3), but are derived from the masks on the fly and need no expanding afterwards.
import { makeUp, type RuleLayer, type Rules } from '../../../formats/rules/rules';
import type { Region } from './scan';

/** A region, or all that lies outside it. */
export interface Side {
  region: number;
  outside: boolean;
}

export interface GapRule {
  name: string;
  kind: 'width' | 'cut' | 'spacing' | 'enclosure' | 'extension';
  between: [Side, Side];
  distance: number;
  /** Whether edges that meet are exempt. */
  touching: boolean;
}

/** Distances are in database units. The first regions are the drawn layers themselves. */
export interface Deck {
  lambda: number;
  layers: RuleLayer[];
  regions: Region[];
  gaps: GapRule[];
  /** Pairs of layers whose edges may not pass each other, since where they overlap means something. */
  related: [number, number][];
  gates: { region: number; poly: number }[];
}

export function widthRule(name: string, region: number, distance: number): GapRule {
  const outside = { region, outside: true };
  return { name, kind: 'width', between: [outside, outside], distance, touching: false };
}

/** The rules that bear on `layers`. A layer that the rules do not know follows every other. */
export function deckOf(rules: Rules, layers: RuleLayer[], lambda: number): Deck {
  const names = layers.map(({ name }) => name);
  const drawn = (some: string[]): number[] => some.map((name) => names.indexOf(name)).filter((layer) => layer >= 0);
  const mask = (some: string[]): number => drawn(some).reduce((bits, layer) => bits | (1 << layer), 0);
  const derived = rules.derived.filter(({ all }) => all.every((name) => names.includes(name)));
  const regionNames = [...names, ...derived.map(({ name }) => name)];
  const side = (name: string, outside = false): Side => ({ region: regionNames.indexOf(name), outside });
  const gaps: GapRule[] = [];
  const add = (kind: GapRule['kind'], name: string, a: Side, b: Side, lambdas: number, touching = false): void => {
    if (a.region >= 0 && b.region >= 0)
      gaps.push({ name, kind, between: [a, b], distance: lambdas * lambda, touching });
  };
  for (const { name, role, width, spacing } of layers) {
    add(role === 'cut' ? 'cut' : 'width', `the width of ${name}`, side(name, true), side(name, true), width);
    add('spacing', `the spacing of ${name}`, side(name), side(name), spacing);
  }
  for (const {
    between: [a, b],
    distance,
    touching,
  } of rules.spacings)
    add('spacing', `the spacing of ${a} to ${b}`, side(a), side(b), distance, touching);
  for (const { outer, inner, by } of rules.enclosures)
    add('enclosure', `the enclosure of ${inner} by ${outer}`, side(inner), side(outer, true), by);
  for (const { name, poly, active, polyExtension, activeExtension } of rules.gates) {
    add('extension', `the extension of ${poly} past a ${name}`, side(name), side(poly, true), polyExtension, true);
    add(
      'extension',
      `the extension of ${active} past a ${name}`,
      side(name),
      side(active, true),
      activeExtension,
      true,
    );
  }

  const partsOf = (name: string): string[] => [...makeUp(rules, name).all, ...makeUp(rules, name).none];
  const foreign = names.filter((name) => !rules.layers.some((layer) => layer.name === name));
  const groups = [
    ...derived.map(({ name }) => partsOf(name)),
    ...rules.enclosures.map(({ outer, inner }) => [outer, inner].flatMap(partsOf)),
    ...rules.spacings.filter(({ touching }) => touching).map(({ between }) => between.flatMap(partsOf)),
    layers.filter(({ role }) => role.endsWith('select')).map(({ name }) => name),
    layers.filter(({ role }) => role.endsWith('well')).map(({ name }) => name),
    ...foreign.flatMap((name) => names.map((other) => [name, other])),
  ].map(drawn);
  const pairs = names.flatMap((_, a) => names.slice(0, a).map((_, b): [number, number] => [a, b]));
  return {
    lambda,
    layers,
    regions: regionNames
      .map((name) => makeUp(rules, name))
      .map(({ all, none }) => ({ all: mask(all), none: mask(none) })),
    gaps,
    related: pairs.filter((pair) => groups.some((group) => pair.every((layer) => group.includes(layer)))),
    gates: rules.gates
      .map(({ name, poly }) => ({ region: regionNames.indexOf(name), poly: names.indexOf(poly) }))
      .filter(({ region }) => region >= 0),
  };
}
