import type { Database } from '../../db/database';
import type { Port } from '../../db/objects';
import type { Statement } from '../../db/rules';
import { asBoxes, drawingOf, portDrawing } from '../../db/shapes';
import { exposures } from './exposure';
import { AntennaGauge } from './gauge';
import { pinAreasOf } from './pin-areas';

/**
 * Returns what gives the antenna statements of a block's port, for its abstract. They go layer by layer, since a gate or
 * a driver that is joined only higher up does not share the charge of a wire on the pin.
 */
export function portStatements(db: Database): (port: Port) => Statement[] {
  const { layers } = db.technology;
  const gauge = new AntennaGauge(db);
  return (port) => {
    const ends = [{ shapes: asBoxes(portDrawing(port)), areas: pinAreasOf({}, layers) }, ...gauge.endsOf(port.net)];
    const others = db.portsOn(port.net).flatMap((one) => (one.id === port.id ? [] : asBoxes(portDrawing(one))));
    const pieces = exposures(db.technology, ends, asBoxes(drawingOf(db.wiringOf(port.net))).concat(others));
    return [...pieces].flatMap(({ layer, ends: [first], gate, diffusion, area, side, areaRatio, sideRatio }) => {
      if (first !== 0 || area === 0) return [];
      const { name, kind } = layers[layer];
      const figures =
        kind === 'cut'
          ? { PARTIALCUTAREA: area, MAXCUTCAR: areaRatio }
          : {
              GATEAREA: gate,
              DIFFAREA: diffusion,
              PARTIALMETALAREA: area,
              PARTIALMETALSIDEAREA: side,
              MAXAREACAR: areaRatio,
              MAXSIDEAREACAR: sideRatio,
            };
      return Object.entries(figures).flatMap(([keyword, value]: [string, number]) =>
        value > 0 ? [[`ANTENNA${keyword}`, value.toFixed(6), 'LAYER', name]] : [],
      );
    });
  };
}
