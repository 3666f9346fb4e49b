import assert from 'node:assert/strict';
import { portStatements } from '../../../server/src/physical/antenna/port-statements';
import { readBack } from '../../support/database';
import { smallDef, smallLef } from './small-process';

describe("the antenna statements of a block's port", () => {
  it('give each gate and driver from the layer that joins it to the pin', () => {
    const pins = 'PINS 1 ; - a + NET a + LAYER m1 ( 0 0 ) ( 200 200 ) + PLACED ( 0 2000 ) N ; END PINS\nNETS';
    const def = smallDef(
      {
        a: [
          ['m1', 0, 2000, 1200, 2200],
          ['v1', 1050, 2050, 1150, 2150],
          ['m2', 1000, 2000, 9200, 2200],
          ['v1', 5050, 2050, 5150, 2150],
          ['v1', 9050, 2050, 9150, 2150],
        ],
      },
      [
        ['gate', 0, 0],
        ['gate', 4000, 0],
        ['driver', 8000, 0],
      ],
    );
    const db = readBack(def.replace('NETS', pins), smallLef());
    const said = portStatements(db)(db.ports.get(0)).map(
      ([keyword, value, , layer]) => `${layer} ${keyword.slice(7)} ${+value}`,
    );
    assert.deepEqual(said, [
      'm1 GATEAREA 0.1',
      'm1 PARTIALMETALAREA 0.24',
      'm1 MAXAREACAR 2.4',
      'v1 PARTIALCUTAREA 0.01',
      'v1 MAXCUTCAR 0.1',
      'm2 GATEAREA 0.2',
      'm2 DIFFAREA 0.5',
      'm2 PARTIALMETALAREA 1.64',
      'm2 MAXAREACAR 10.6',
    ]);
  });
});
