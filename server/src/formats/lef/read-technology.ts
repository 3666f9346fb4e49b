import { bounds, onLayer, rect, type Shape, shape } from '../../base/geometry';
import { LayerRules, type Statement } from '../../db/rules';
import type { Layer, Technology, Via } from '../../db/technology';
import { readGeometry } from './read-geometry';
import type { LefSource } from './source';

const LARGEST_AREA = 1e6;

export function readLayer(source: LefSource): void {
  const { tokens, lef } = source;
  const range = tokens.range();
  const layer: Layer = lef.layers[source.layer()];
  let pitches = [0, 0];
  let inTable = false;
  const spacings: Spacing[] = [];
  const statements: Statement[] = [];
  const read = (keyword: string): 'statement' | undefined => {
    if (keyword === 'TYPE') {
      const type = tokens.name('a type').toUpperCase();
      layer.kind = type === 'ROUTING' ? 'routing' : type === 'CUT' ? 'cut' : 'other';
    } else if (keyword === 'DIRECTION') {
      if (!/^(HORIZONTAL|VERTICAL|DIAG45|DIAG135)$/i.test(tokens.word)) throw tokens.expected('HORIZONTAL or VERTICAL');
      layer.horizontal = tokens.keyword() !== 'VERTICAL';
    } else if (keyword === 'WIDTH' && !inTable) layer.width = source.length();
    else if (keyword === 'AREA') layer.area = Math.round(tokens.number(LARGEST_AREA) * lef.unitsPerMicron ** 2);
    else if (keyword === 'PITCH') {
      const x = source.length();
      pitches = [x, tokens.atNumber() ? source.length() : x];
    } else {
      if (keyword === 'SPACING' || keyword === 'SPACINGTABLE') spacings.push(...readSpacing(source, keyword));
      // The rows of a table of current densities are statements of their own, one of them a WIDTH.
      else if (keyword.endsWith('CURRENTDENSITY')) {
        tokens.name();
        inTable = !tokens.atNumber();
      } else if (keyword === 'TABLEENTRIES') inTable = false;
      return undefined;
    }
    return 'statement';
  };
  source.block(layer.name, read, statements);
  layer.rules = new LayerRules(statements, lef.unitsPerMicron, range);
  for (const { spacing, low = 0, high = Infinity } of spacings)
    if (low <= layer.width && layer.width <= high) layer.spacing = Math.max(layer.spacing, spacing);
  layer.pitch = pitches[Number(layer.horizontal)] || layer.width + layer.spacing;
}

/** A least spacing, and the widths of wire that it holds for. */
interface Spacing {
  spacing: number;
  low?: number;
  high?: number;
}

/** Nothing, if the rule holds only in special places. Of a table, the first entry counts. */
function readSpacing(source: LefSource, keyword: string): Spacing[] {
  const { tokens } = source;
  if (keyword === 'SPACING') {
    const spacing = source.length();
    const widths = tokens.take('RANGE') ? { low: source.length(), high: source.length() } : {};
    // These qualify no spacing, so a semicolon is lost.
    if (/^(WIDTH|PITCH|SPACING|END)$/i.test(tokens.word)) throw tokens.expected("';'");
    return tokens.word === ';' ? [{ spacing, ...widths }] : [];
  }
  if (!tokens.take('PARALLELRUNLENGTH') && !tokens.take('TWOWIDTHS')) return [];
  while (tokens.atNumber()) tokens.next();
  tokens.expect('WIDTH');
  source.length();
  if (tokens.take('PRL')) source.length();
  return [{ spacing: source.length() }];
}

/** The first via of a name counts. */
export function readVia(source: LefSource, forRouting = true): void {
  const { tokens, lef } = source;
  const name = tokens.name();
  while (tokens.take('DEFAULT') || tokens.take('GENERATED') || tokens.take('TOPOFSTACKONLY'));
  const { shapes, polygons } = readGeometry(source, 'VIA', name);
  if (lef.drawnVias.has(name)) return;
  lef.drawnVias.set(name, { name, shapes, polygons });
  const via = forRouting && polygons.length === 0 && viaOf(lef, name, shapes, false);
  if (via) lef.vias.push(via);
}

/** A rule stands in, with a single cut, where two layers have no fixed via. */
export function readViaRule(source: LefSource): void {
  const { tokens, lef } = source;
  const name = tokens.name();
  const generates = tokens.take('GENERATE');
  tokens.take('DEFAULT');
  const enclosures: { layer: number; x: number; y: number }[] = [];
  let cut: Shape | undefined;
  let layer = -1;
  const read = (keyword: string): 'statement' | undefined => {
    if (keyword === 'LAYER') layer = source.layer();
    else if (keyword === 'RECT' && layer >= 0) {
      const [a, b] = [source.point(), source.point()];
      cut = onLayer(layer, rect(a.x, a.y, b.x, b.y));
    } else if ((keyword === 'ENCLOSURE' || keyword === 'OVERHANG') && layer >= 0) {
      const x = source.length();
      enclosures.push({ layer, x, y: tokens.atNumber() ? source.length() : x });
    } else return undefined;
    return 'statement';
  };
  const statements: Statement[] = [];
  source.block(name, read, statements);
  lef.viaRules?.set(name, statements);
  if (!generates || !cut) return;
  const { x0, y0, x1, y1 } = cut;
  const pads = enclosures.map(({ layer: metal, x, y }) => {
    const half = lef.layers[metal].width >> 1;
    return shape(
      metal,
      Math.min(x0 - x, -half),
      Math.min(y0 - y, -half),
      Math.max(x1 + x, half),
      Math.max(y1 + y, half),
    );
  });
  const via = viaOf(lef, `${name}_1cut`, [cut, ...pads], true);
  if (via) source.library.generated.push(via);
}

function viaOf({ layers }: Technology, name: string, shapes: Shape[], generated: boolean): Via | undefined {
  const metals = [...new Set(shapes.map((s) => s.layer))]
    .filter((layer) => layers[layer].kind === 'routing')
    .sort((a, b) => a - b);
  const cuts = shapes.filter((s) => layers[s.layer].kind === 'cut');
  if (metals.length !== 2 || cuts.length === 0) return undefined;
  const [bottom, top] = metals.map((layer) => onLayer(layer, bounds(shapes.filter((s) => s.layer === layer))));
  return { name, shapes: shapes.toSorted((a, b) => a.layer - b.layer), bottom, cuts, top, generated };
}

export function readSite(source: LefSource): void {
  const site = { name: source.tokens.name(), width: 0, height: 0 };
  source.block(site.name, (keyword) => {
    if (keyword !== 'SIZE') return undefined;
    Object.assign(site, source.size());
    return 'statement';
  });
  source.lef.sites.push(site);
}

/** A NONDEFAULTRULE. Its vias are for its own wide wires, so they can be drawn but are not routed with. */
export function readWireRule(source: LefSource): void {
  const { tokens, lef } = source;
  const name = tokens.name();
  const widths = new Map<number, number>();
  source.block(name, (keyword) => {
    if (keyword === 'VIA') readVia(source, false);
    else if (keyword === 'SPACING') tokens.skipPast('END', 'SPACING');
    else if (keyword === 'LAYER') {
      const layer = source.layer();
      source.block(lef.layers[layer].name, (rule) => {
        if (rule !== 'WIDTH') return undefined;
        widths.set(layer, source.length());
        return 'statement';
      });
    } else return undefined;
    return 'block';
  });
  lef.wireRules.set(name, widths);
}
