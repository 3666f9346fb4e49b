import { groupBy, minBy, mode } from '../base/collections';
import { Refusal } from '../base/diagnostics/diagnostic';
import { isUpsideDown, type Orientation } from '../base/isometry';
import type { KitRules } from './kit';
import { insistOnProportions } from './proportions';
import { type Macro, metalsOf, signalPins, type Site, sitsInRows, type Supply, type Technology } from './technology';

export interface Rail {
  pin: string;
  layer: number;
  width: number;
}

/** How a technology's standard cells sit in rows: the rules that placer, router and checker all go by. */
export interface Process {
  technology: Technology;
  metals: number[];
  site: Site;
  rails: Record<Supply, Rail>;
  /** Further rails that run through the cells, each centred at `y` in an upright one. */
  innerRails?: (Rail & { supply: Supply; y: number })[];
  /** The supply along the lower edge of an upright cell. */
  bottomSupply: Supply;
  /** Widest first. */
  fillers: Macro[];
  /** The well tap, where the library's cells hold none of their own. */
  tap?: Macro;
  kit?: KitRules;
}

export function opposite(supply: Supply): Supply {
  return supply === 'power' ? 'ground' : 'power';
}

/** The supply along the lower edge of a row. */
export function supplyBelow(process: Process, { orientation }: { orientation: Orientation }): Supply {
  return isUpsideDown(orientation) ? opposite(process.bottomSupply) : process.bottomSupply;
}

/** Reads the row conventions off the library's own cells. Throws a `Refusal` where it has too little to go by. */
export function processOf(technology: Technology): Process {
  const metals = metalsOf(technology);
  const lack = (what: string): Refusal => new Refusal('lef/incomplete', `The LEF files ${what}.`);
  if (metals.length < 2) throw lack('define fewer than two routing layers; give the technology LEF too');
  for (const layer of metals.map((index) => technology.layers[index])) {
    if (layer.width <= 0) throw lack(`give ${layer.name} no WIDTH`);
  }
  const core = [...technology.macros.values()].filter(sitsInRows);
  const height = mode(core.map((macro) => macro.height))?.[0];
  if (!height) throw lack('define no standard cell; give the cell LEF too');
  const cells = core.filter((macro) => macro.height === height);
  const named = mode(cells.map((macro) => macro.site))?.[0];
  const sites = technology.sites.filter((site) => site.height === height && site.width > 0);
  const site = sites.find(({ name }) => name === named) ?? sites.at(0);
  if (!site) throw lack('define no SITE as high as their cells');

  const [power, ground] = (['power', 'ground'] as const).map((supply) => {
    const rail = mode(cells.flatMap((macro) => railsOf(macro, supply, metals)).map((one) => JSON.stringify(one)));
    if (!rail) throw lack(`give their cells no ${supply} rail along the upper or lower edge`);
    return JSON.parse(rail[0]) as Rail & { atBottom: boolean };
  });
  const blocksRails = ({ obstructions }: Macro): boolean =>
    obstructions.some(({ layer, y0, y1 }) => layer === power.layer && (y0 <= 0 || y1 >= height));
  const plain = cells.filter(
    (macro) =>
      signalPins(macro).length === 0 && macro.width > 0 && macro.width % site.width === 0 && !blocksRails(macro),
  );
  const fillers = plain.filter((macro) => /fill/i.test(macro.name));
  const process: Process = {
    technology,
    metals,
    site,
    rails: { power, ground },
    innerRails: innerRailsOf(cells, metals),
    bottomSupply: ground.atBottom ? 'ground' : 'power',
    fillers: (fillers.length > 0 ? fillers : plain.filter((macro) => macro.kind.includes('SPACER'))).sort(
      (a, b) => b.width - a.width,
    ),
    // A tap with pins of its own for the wells is for biasing them, and leaves them floating unless it is wired.
    tap: minBy(
      plain.filter(({ kind }) => kind.includes('WELLTAP')),
      ({ pins }) => pins.length,
    ),
  };
  insistOnProportions(process, cells);
  return process;
}

/** Those that most cells have. The edge's rail then often feeds only the well. */
function innerRailsOf(cells: Macro[], metals: number[]): Process['innerRails'] {
  const rails = cells.flatMap(({ pins, width, height }) =>
    pins.flatMap(({ name: pin, supply, shapes }) => {
      const across = shapes.filter((s) => supply && metals.includes(s.layer) && s.x0 <= 0 && s.x1 >= width);
      if (across.some(({ y0, y1 }) => y0 <= 0 || y1 >= height)) return [];
      return across.map(({ layer, y0, y1 }) => ({ pin, supply: supply!, layer, width: y1 - y0, y: (y0 + y1) / 2 }));
    }),
  );
  const alike = groupBy(rails, (rail) => JSON.stringify(rail));
  return [...alike.values()].filter(({ length }) => length > cells.length / 2).map(([first]) => first);
}

/** The name that a supply goes by unless the netlist gives it one. */
export function supplyName({ rails, innerRails }: Process, supply: Supply): string {
  return (innerRails?.find((rail) => rail.supply === supply) ?? rails[supply]).pin;
}

function railsOf(macro: Macro, supply: Supply, metals: number[]): (Rail & { atBottom: boolean })[] {
  return macro.pins
    .filter((pin) => pin.supply === supply)
    .flatMap((pin) =>
      pin.shapes
        .filter((s) => metals.includes(s.layer) && s.x0 <= 0 && s.x1 >= macro.width)
        .filter((s) => s.y0 <= 0 || s.y1 >= macro.height)
        .map((s) => ({
          pin: pin.name,
          layer: s.layer,
          width: 2 * (s.y0 <= 0 ? s.y1 : macro.height - s.y0),
          atBottom: s.y0 <= 0,
        })),
    );
}
