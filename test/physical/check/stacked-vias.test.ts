import assert from 'node:assert/strict';
import { shape } from '../../../server/src/base/geometry';
import type { KitRules } from '../../../server/src/db/kit';
import { AntennaGauge } from '../../../server/src/physical/antenna/gauge';
import { readBack } from '../../support/database';
import { smallDef, smallLef } from './small-process';

const ABOVE = `END m2
  LAYER v2 TYPE CUT ; WIDTH 0.1 ; SPACING 0.1 ; END v2
  LAYER m3 TYPE ROUTING ; DIRECTION HORIZONTAL ; PITCH 0.5 ; WIDTH 0.2 ; SPACING 0.2 ; END m3`;
const [M1, V1, M2, V2, M3] = [2, 3, 4, 5, 6];

/** A gate with 2 µm of m1, a jumper on m3, and 30 µm more of m1. The jumper's first two vias lie `offset` apart. */
function antennasAt(offset: number, antennasThroughStacks: boolean) {
  const lef = smallLef({ m1: 'THICKNESS 0.5 ; ANTENNASIDEAREARATIO 100 ;' }).replace('END m2', ABOVE);
  const db = readBack(smallDef({ a: [] }, [['gate', 0, 0]]), lef);
  const wire = (layer: number, x0: number, x1: number) => shape(layer, x0, 2000, x1, 2200);
  const cut = (layer: number, x: number) => shape(layer, x + 50, 2050, x + 150, 2150);
  const drawn = [
    ...[wire(M1, 1000, 3000), cut(V1, 2800), wire(M2, 2800, 3000 + offset), cut(V2, 2800 + offset)],
    ...[wire(M3, 2800 + offset, 6200), cut(V2, 6000), wire(M2, 6000, 6200), cut(V1, 6000), wire(M1, 6000, 36_000)],
  ];
  const net = db.nets.all().find(({ name }) => name === 'a')!.id;
  return new AntennaGauge(db, { antennasThroughStacks } as KitRules)
    .antennasOf(net, drawn)
    .map(({ layer, ratio }) => [layer, Math.round(ratio)]);
}

describe("an antenna beyond a jumper, which Magic's check finds", () => {
  it('counts where the jumper starts with a stack, if the kit says so', () =>
    assert.deepEqual(antennasAt(0, true), [[M1, 324]]));
  it('does not count past vias that lie apart, or for other kits', () =>
    assert.deepEqual([antennasAt(1000, true), antennasAt(0, false)], [[], []]));
});
