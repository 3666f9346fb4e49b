import { getOrMake } from '../../base/collections';
import type { Layer, MacroPin } from '../../db/technology';

/** What lies behind a pin, inside its cell, once a layer has been made. Areas are square microns. */
export interface PinAreas {
  gate: number;
  diffusion: number;
  /** Of this layer's metal or cuts, beside the pin's own shapes. */
  area: number;
  side: number;
  /** The worst cumulative ratios that its gates have come to. */
  areaRatio: number;
  sideRatio: number;
}

/** By layer. A gate or diffusion that LEF gives for one layer stays joined on those above. */
export function pinAreasOf({ statements = [] }: Pick<MacroPin, 'statements'>, layers: Layer[]): PinAreas[] {
  const figures = new Map<string, Map<string | undefined, number>>();
  for (const [keyword, value, , layer] of statements) {
    const byLayer = getOrMake(
      figures,
      keyword.toUpperCase().replace(/^ANTENNA/, ''),
      () => new Map<string | undefined, number>(),
    );
    byLayer.set(layer, Math.max(byLayer.get(layer) ?? 0, Number(value) || 0));
  }
  const stated = (keyword: string, layer?: string): number | undefined => figures.get(keyword)?.get(layer);
  let [gate, diffusion] = [stated('GATEAREA') ?? 0, stated('DIFFAREA') ?? 0];
  return layers.map(({ name, kind }) => {
    gate = stated('GATEAREA', name) ?? gate;
    diffusion = stated('DIFFAREA', name) ?? diffusion;
    const own = (keyword: string): number => stated(keyword, name) ?? stated(keyword) ?? 0;
    return kind === 'cut'
      ? { gate, diffusion, area: own('PARTIALCUTAREA'), side: 0, areaRatio: own('MAXCUTCAR'), sideRatio: 0 }
      : {
          gate,
          diffusion,
          area: own('PARTIALMETALAREA'),
          side: own('PARTIALMETALSIDEAREA'),
          areaRatio: own('MAXAREACAR'),
          sideRatio: own('MAXSIDEAREACAR'),
        };
  });
}
