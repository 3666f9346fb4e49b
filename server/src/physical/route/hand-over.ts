import type { Pass } from '../pass';

/** Leaves the wires to another router, which must not move the cells. */
export const leaveUnrouted: Pass = {
  name: 'hand-over',
  step: 'place',
  needs: ['placed'],
  ensures: ['legal'],
  run(db) {
    for (const { id } of db.nets) db.ripUp(id);
    for (const { id } of db.instances) db.setStatus(id, 'fixed');
  },
};
