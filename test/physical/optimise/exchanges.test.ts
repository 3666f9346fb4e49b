import assert from 'node:assert/strict';
import { planExchanges, type Segment } from '../../../server/src/physical/place/exchanges';

const SITE = { name: 'site', width: 1, height: 8 };

function segment(y: number, ...widths: number[]) {
  const cells = widths.map((width, k) => ({ x: 5 * k, y, macro: { width } }));
  return { row: { y }, from: 0, to: 10, cells } as unknown as Segment;
}

describe('making room in full rows', () => {
  // Each has one free site, so none could take a cell of three.
  const [home, ...others] = [segment(0, 5, 4), segment(8, 4, 5), segment(16, 3, 3, 3)];

  it('gathers scattered sites by exchanging cells for narrower ones', () => {
    const plan = planExchanges(home, [home, ...others], 3, SITE, Infinity)!;
    const widths = plan.map(({ leaving, coming }) => [leaving.macro.width, coming!.macro.width]);
    assert.deepEqual(widths, [
      [5, 4],
      [4, 3],
    ]);
  });

  it('gives up where the sites are too few, or too dear', () => {
    assert.equal(planExchanges(home, [home, ...others], 4, SITE, Infinity), undefined);
    assert.equal(planExchanges(home, [home, ...others], 3, SITE, 20), undefined);
  });
});
