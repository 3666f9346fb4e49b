/** The passes that a flow gains when it has timing to close. */
import { keepNetlistOf } from '../physical/optimise/carry';
import { type Closer, freeSites } from '../physical/optimise/closer';
import { type Pass, runPass } from '../physical/pass';

/** The share of a free die's rows that is left empty, for the cells that are added once it is placed. */
export const SPARE_ROOM = 0.035;
/** The share of a given floorplan that a rehearsal may fill. The placer needs the rest. */
const FULLEST_GIVEN = 0.95;

export interface TimingPasses {
  /** Goes before a pass that places, which it is given. */
  rehearsal(place: Pass): Pass[];
  /** Goes after the placement that is kept. */
  onPlacement: Pass[];
  /** Goes after routing. */
  onWires: Pass[];
}

export function timingPasses(closer: Closer | undefined): TimingPasses {
  if (!closer) return { rehearsal: () => [], onPlacement: [], onWires: [] };
  return {
    rehearsal: (place) => [rehearsal(closer, place)],
    onPlacement: [timingOnPlacement(closer)],
    onWires: [timingOnWires(closer)],
  };
}

/**
 * Places the design with `place`, closes timing on that, and keeps only the new netlist and its nets' weights. The
 * placement that follows then holds the new cells from the start.
 */
function rehearsal(closer: Closer, place: Pass): Pass {
  return {
    name: 'rehearse timing',
    step: 'timing',
    needs: [],
    ensures: [],
    run(db, context) {
      const isGiven = db.hasFloorplan;
      const pinIds = keepNetlistOf(db, () => {
        const own = {
          ...context,
          metrics: { ...context.metrics },
          onDraft: undefined,
          lap: undefined,
          isRehearsal: true,
        };
        runPass(place, db, own);
        closer.rehearse(own, isGiven ? FULLEST_GIVEN * freeSites(db) : Infinity);
      });
      closer.multipliers.renumber(pinIds);
    },
  };
}

function timingOnPlacement(closer: Closer): Pass {
  return {
    name: 'close timing',
    step: 'timing',
    needs: ['floorplanned', 'placed'],
    ensures: ['placed', 'legal'],
    run: (_, context) => closer.closeOnPlacement(context),
  };
}

function timingOnWires(closer: Closer): Pass {
  return {
    name: 'repair timing',
    step: 'timing',
    needs: ['floorplanned', 'placed', 'powered', 'given its ports'],
    ensures: ['legal', 'routed'],
    run(_, context) {
      // A layout that could not be routed is about to be undone.
      if (context.metrics.overflow === 0) closer.closeOnWires(context);
    },
  };
}
