import { compose, IDENTITY, type Isometry } from '../../../base/isometry';
import { listed } from '../../../base/wording';
import type { Call } from '../syntax/syntax';
import type { Interface, InterfaceTable } from './interfaces';
import { type Environment, Fault } from './values';

/** The error for an edge whose `detour`, from its first node to its second, leads to another place. */
export function disagreement(
  call: Call,
  { from, to, forward }: Interface,
  detour: { call: Call; placement: Isometry }[],
  table: InterfaceTable,
  environment: Environment,
): Fault {
  const direct = table.placeText(forward);
  const around = table.placeText(detour.reduce((place, { placement }) => compose(place, placement), IDENTITY));
  const others = [...new Set(detour.map((step) => step.call).reverse())];
  const [own, rival, ...more] = [call, ...others].map(({ word, range }) => `${word.name} on line ${range.line}`);
  const route = more.length > 0 ? `, by way of the ${listed(more)}` : '';
  const message = rival
    ? `This closes a cycle whose interfaces disagree. The ${own} puts ${to.name} at ${direct} from ${from.name}; the ${rival} puts it at ${around}${route}.`
    : `This connects an instance of ${to.name} to itself, at ${direct}.`;
  const related = others.map(({ range }, k) => ({
    range,
    message: k === 0 ? `This puts it at ${around}.` : 'This is in the cycle too.',
  }));
  return new Fault('rsg/cycle', call.range, message, environment, related);
}
