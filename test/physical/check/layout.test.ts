import assert from 'node:assert/strict';
import { moved, shape } from '../../../server/src/base/geometry';
import { type Layout, wireShape } from '../../../server/src/db/layout';
import { checkLayout } from '../../../server/src/physical/check/check';
import { example, layOutText } from '../../support/host';

describe('the layout checker', () => {
  const longestWire = (layout) =>
    [...layout.wiring.values()]
      .flatMap(({ wires }) => wires)
      .filter(({ y0, y1 }) => y0 === y1)
      .sort((a, b) => b.x1 - b.x0 - (a.x1 - a.x0))[0];
  const otherNet = (layout) => [...layout.wiring.values()].find(({ wires }) => !wires.includes(longestWire(layout)));
  const top = ({ process }) => process.metals.at(-1);
  const plants: Record<string, [string, (layout: Layout) => unknown]> = {
    'an overlap': [
      'layout/placement',
      ({ cells }) => Object.assign(cells[0], { x: cells[1].x, y: cells[1].y, orientation: cells[1].orientation }),
    ],
    'a cell off its site': ['layout/placement', ({ cells }) => (cells[0].x += 50)],
    'a missing via': ['layout/open', (layout) => otherNet(layout).vias.splice(0)],
    'a missing strap': ['layout/open', ({ supplies }) => supplies.power.wires.pop()],
    'a short': ['layout/short', (layout) => otherNet(layout).wires.push(longestWire(layout))],
    'a wire on an obstruction': [
      'layout/short',
      (layout) => {
        const { macro, x, y } = layout.cells.find((cell) => cell.macro.name === 'sw_dff')!;
        otherNet(layout).patches.push(
          shape(0, x + 1200, y + 4000, x + 1600, y + 4400),
          shape(0, x + macro.width - 1600, y + 4000, x + macro.width - 1200, y + 4400),
        );
      },
    ],
    'a near miss': [
      'layout/spacing',
      (layout) => otherNet(layout).patches.push(moved(wireShape(longestWire(layout), false), 0, 400)),
    ],
    'a notch': [
      'layout/spacing',
      (layout) =>
        otherNet(layout).patches.push(
          shape(top(layout), -9000, 0, -8000, 900),
          shape(top(layout), -7900, 0, -7000, 900),
        ),
    ],
    'two pieces that meet at a corner, each drawn twice': [
      'layout/spacing',
      (layout) => {
        const pieces = [shape(top(layout), -9000, 0, -8000, 900), shape(top(layout), -8000, 900, -7000, 1800)];
        otherNet(layout).patches.push(...pieces, ...pieces.map((piece) => ({ ...piece })));
      },
    ],
    'a sliver': ['layout/width', (layout) => otherNet(layout).patches.push(shape(top(layout), -9000, 0, -8900, 900))],
    'a small piece': [
      'layout/area',
      (layout) => {
        const { technology } = layout.process;
        layout.process = {
          ...layout.process,
          technology: { ...technology, layers: technology.layers.map((layer) => ({ ...layer, area: 200_000 })) },
        };
      },
    ],
  };
  for (const [name, [code, plant]] of Object.entries(plants)) {
    it(`finds ${name}`, async () => {
      const { layout } = (await layOutText(example('accumulator.v'))).result!;
      assert.deepEqual(checkLayout(layout), []);
      plant(layout);
      assert.ok(checkLayout(layout).some((fault) => fault.code === code));
    });
  }
});
