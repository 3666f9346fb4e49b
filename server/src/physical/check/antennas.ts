import type { Progress } from '../../base/progress';
import type { Database } from '../../db/database';
import type { KitRules } from '../../db/kit';
import { AntennaGauge } from '../antenna/gauge';
import type { Conductors } from './conductors';
import type { LayoutFault } from './fault';

/** Finds the gates that have too much metal on them at some step of manufacture, and tells the worst of each net. */
export function checkAntennas(db: Database, { drawn }: Conductors, progress: Progress, kit?: KitRules): LayoutFault[] {
  const gauge = new AntennaGauge(db, kit);
  return db.nets.all().flatMap(({ id: net, name }): LayoutFault[] => {
    if (net % 256 === 0) progress.report('Checking', 1);
    const worst = gauge
      .antennasOf(net, drawn.get(net) ?? [])
      .sort((a, b) => b.ratio / b.limit - a.ratio / a.limit)
      .at(0);
    if (!worst) return [];
    const { gates, layer, ratio, limit, box } = worst;
    const gate = `${db.instances.get(gates[0].instance).name}.${gates[0].name}`;
    const figures = `a ratio of ${+ratio.toFixed(1)}, and ${+limit.toFixed(1)} is allowed`;
    const message = `Net ${name} is an antenna on ${db.technology.layers[layer].name}: the gate of ${gate} has ${figures}.`;
    return [{ code: 'layout/antenna', message, box, net }];
  });
}
