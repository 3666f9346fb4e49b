import { clamp, indices } from '../../../base/collections';
import { bounds, centre, grown, onLayer, rect, type Shape } from '../../../base/geometry';
import { POLARITIES, type Polarity } from '../../../formats/spice/circuit';
import { activeOf, tilesUnder } from './drawing';
import { type Floor, railColumn, tieRows, tileAt } from './floor';
import { columnX, type Frame } from './template';

/**
 * The well, the two selects and the ties. There is one well, along the power rail. Its edge keeps to the frame's well
 * column, and steps aside only for diffusion that crosses that.
 */
export function wellsOf(frame: Frame, floor: Floor): Shape[] {
  const { tile, pitch, layers, wellOverhang, lastColumn, rules } = frame;
  const edges = edgesOf(frame, floor).map((column) => column * tile);
  const [ground, power] = POLARITIES.map((polarity) => tieRows(frame, floor, polarity));
  const tied = (rows: number[], strip: number): boolean => rows.includes(strip | 1);
  // Strip k lies between the centres of rows k and k + 1.
  const strips = (layer: number, span: (strip: number) => [number, number] | false): Shape[] => {
    const shapes: Shape[] = [];
    edges.forEach((_, strip) => {
      const ends = span(strip);
      const last = shapes.at(-1);
      if (!ends) return;
      if (last?.y1 === strip * tile && last.x0 === ends[0] && last.x1 === ends[1]) last.y1 += tile;
      else shapes.push(onLayer(layer, rect(ends[0], strip * tile, ends[1], (strip + 1) * tile)));
    });
    return shapes;
  };
  const inner = columnX(frame, lastColumn - 1);
  // Shared diffusion lies under the rail, and needs as much well around it as that at the top does.
  const right = Math.max(pitch + wellOverhang.x, bounds(activeOf(floor, 'p')).x1 + tile / 2 + wellOverhang.y);
  const top = floor.rows * tile;
  const ties = POLARITIES.flatMap((polarity, k) =>
    [ground, power][k].map((row) => tileAt(frame, railColumn(frame, polarity), row)),
  );
  return [
    ...strips(layers.nwell, (strip) => [edges[strip], right]),
    ...[-wellOverhang.y, top].map((y) =>
      onLayer(layers.nwell, rect(frame.wellColumn * tile, y, right, y + wellOverhang.y)),
    ),
    ...strips(layers.pselect, (strip) => tied(ground, strip) && [-tile, tile]),
    ...strips(layers.nselect, (strip) => [tied(ground, strip) ? tile : -tile, edges[strip]]),
    ...strips(layers.pselect, (strip) => [edges[strip], tied(power, strip) ? inner : pitch + tile]),
    ...strips(layers.nselect, (strip) => tied(power, strip) && [inner, pitch + tile]),
    ...ties.flatMap((tie) => {
      const { x, y } = centre(tie);
      return [
        onLayer(layers.active, tie),
        onLayer(layers.activeCut, grown(rect(x, y, x, y), rules.layers[layers.activeCut].width / 2)),
      ];
    }),
  ];
}

/** By strip, the column where the well begins. */
function edgesOf(frame: Frame, floor: Floor): number[] {
  const { wellReach, wellFeature, wellColumn } = frame;
  /** How far a polarity pushes the edge from its own rail's side: rightward for n, and for p leftward, counted negative. */
  const pushes = (polarity: Polarity): number[] => {
    const push = indices(floor.rows).map(() => -Infinity);
    for (const piece of activeOf(floor, polarity)) {
      const { x0, y0, x1, y1 } = tilesUnder(frame, [piece]);
      for (let strip = Math.max(0, y0 - wellReach); strip < Math.min(floor.rows, y1 + wellReach); strip++)
        push[strip] = Math.max(push[strip], wellReach + (polarity === 'n' ? x1 : -x0));
    }
    // A dip shorter than the well's least width or spacing is filled.
    return push.map((_, strip) =>
      Math.min(
        ...indices(wellFeature).map((back) =>
          Math.max(...push.slice(Math.max(0, strip - back), strip - back + wellFeature)),
        ),
      ),
    );
  };
  const [n, p] = POLARITIES.map(pushes);
  return n.map((least, strip) => clamp(wellColumn, least, -p[strip]));
}
