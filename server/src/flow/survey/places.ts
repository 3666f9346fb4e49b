import { centre } from '../../base/geometry';
import type { Database } from '../../db/database';
import { pinCentre, portBox } from '../../db/shapes';
import { idOf, isPort, type Terminal } from '../../formats/sdc/constraints';
import type { Scene, SceneObject } from '../../view/scene';

/** Finds the database's things in the picture of it. */
export class Places {
  private readonly byName = new Map<string, number>();

  constructor(
    private readonly db: Database,
    { objects }: Scene,
  ) {
    objects.forEach(({ kind, name }, k) => this.byName.set(`${kind} ${name}`, k));
  }

  ofCells(ids: number[]): number[] {
    return ids.flatMap((id) => this.find('cell', this.db.instances.get(id).name) ?? []);
  }

  ofNet(id: number): number | undefined {
    return id < 0 ? undefined : this.find('net', this.db.nets.get(id).name);
  }

  /** The port, or the cell that has the pin. */
  ofOwner(terminal: Terminal): number[] {
    const { db } = this;
    if (!isPort(terminal)) return this.ofCells([db.pins.get(idOf(terminal)).instance]);
    return [this.find('port', db.ports.get(idOf(terminal)).name) ?? []].flat();
  }

  /** From one pin or port to another. */
  line(...terminals: Terminal[]): number[] {
    const { db } = this;
    return terminals.flatMap((terminal) => {
      const box = isPort(terminal) ? portBox(db.ports.get(idOf(terminal))) : undefined;
      const point = isPort(terminal) ? box && centre(box) : pinCentre(db, db.pins.get(idOf(terminal)));
      return point ? [Math.round(point.x), Math.round(point.y)] : [];
    });
  }

  private find(kind: SceneObject['kind'], name: string): number | undefined {
    return this.byName.get(`${kind} ${name}`);
  }
}
