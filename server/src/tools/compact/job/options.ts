import type { Diagnostics } from '../../../base/diagnostics/diagnostic';
import { didYouMean, listed } from '../../../base/wording';
import type { Project } from '../../job/project';
import type { CompactOptions } from '../engine/compact';
import { DIMENSIONS } from '../engine/constraints';
import type { Deck } from '../engine/deck';
import type { Joint, Library } from '../engine/library';

/** An interface of a cell with itself makes arrays; others mostly occur at their edges. */
const DEFAULT_WEIGHTS = { same: 16, other: 2 };

export function jointName({ from, to, index }: Pick<Joint, 'from' | 'to' | 'index'>): string {
  return `${from}:${to}:${index}`;
}

/** The settings as the compactor takes them. Each name that the sample lacks gets an error. */
export function optionsOf(
  project: Project,
  library: Library,
  deck: Deck,
  diagnostics: Diagnostics,
): Omit<CompactOptions, 'designs'> {
  const { frozen = [], sized = {}, weights = {}, keepTransistors, sampleLambda } = project.settings.compact ?? {};
  const check = (name: string, known: string[], what: string, setting: (string | number)[]): void => {
    if (known.includes(name)) return;
    const advice = didYouMean(name, known) || (known.length > 0 ? ` There are ${listed(known, 12)}.` : '');
    diagnostics.add('compact/unknown-name', project.locate(['compact', ...setting]), `${name} is no ${what}.${advice}`);
  };
  const cells = library.cells.map(({ name }) => name);
  const jointNames = library.joints.map((joint) => [
    jointName(joint),
    jointName({ ...joint, from: joint.to, to: joint.from }),
  ]);
  frozen.forEach((cell, k) => check(cell, cells, 'leaf cell of the sample', ['frozen', k]));
  for (const [cell, sizes] of Object.entries(sized)) {
    check(cell, cells, 'leaf cell of the sample', ['sized', cell]);
    for (const what of Object.keys(sizes))
      check(what, [...DIMENSIONS, ...deck.layers.map(({ name }) => name)], 'size or layer of the sample', [
        'sized',
        cell,
        what,
      ]);
  }
  for (const name of Object.keys(weights))
    check(name, [...new Set(jointNames.flat())], 'interface of the sample', ['weights', name]);
  return {
    frozen: new Set(frozen),
    sized: new Map(Object.entries(sized).map(([cell, sizes]) => [cell, new Map(Object.entries(sizes))])),
    weights: library.joints.map(({ from, to }, k) => {
      const name = jointNames[k].find((either) => Object.hasOwn(weights, either));
      return name ? weights[name] : DEFAULT_WEIGHTS[from === to ? 'same' : 'other'];
    }),
    gateScale: !keepTransistors ? 0 : sampleLambda ? deck.lambda / library.unitsPerMicron / sampleLambda : 1,
  };
}
