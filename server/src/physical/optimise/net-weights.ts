import type { Prices } from './prices';
import { respond, type Response, standing } from './stage';
import { wireCost } from './sweep';
import type { Workshop } from './workshop';

/** No net counts for more than this. More shortens the worst paths, and lengthens all other wires. */
const MOST_WEIGHT = 6;
/** The share of a net's old weight that stays, so that a net which was made short is not let go again. */
const MEMORY = 0.5;

/** Weighs each net for the placer by what a longer wire on it would cost in delay, beside what any wire costs. */
export function weighNets(shop: Workshop, prices: Prices): void {
  const { db, wireCapacitance } = shop;
  const length = db.process.site.height;
  const moreLoad = [wireCapacitance * length, wireCapacitance * length];
  for (const stage of prices.stages) {
    if (!db.nets.has(stage.node.net)) continue;
    const delayCost = ({ cost, excess }: Response): number => cost - excess;
    const more = stage.isIdle ? 0 : delayCost(respond(stage, { moreLoad })) - delayCost(standing(stage));
    const wanted = Math.min(MOST_WEIGHT, 1 + Math.max(0, more) / wireCost(shop, length));
    const old = db.nets.get(stage.node.net).weight;
    const weight = Math.round(16 * (old === 1 ? wanted : MEMORY * old + (1 - MEMORY) * wanted)) / 16;
    if (weight !== old) db.updateNet(stage.node.net, { weight });
  }
}
