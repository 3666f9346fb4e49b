import { entry, type Entry } from './entry';

export const LAYOUT_CODES = {
  'layout/nothing-to-place': entry(
    'error',
    'The design has no cells, or part of it is behavioural.',
    'A module of ports alone',
  ),
  'layout/estimate': entry(
    'information',
    'Some footprints are estimates, so area and wire length are too.',
    'A layout with unknown cells',
  ),
  'layout/unsupported': entry(
    'error',
    'The library or the options ask for something that the placer or router cannot do.',
    'A cell two rows high, in the channels style',
  ),
  'layout/fit': entry('error', 'The design does not fit in the die that is given.', '`--die 20x20`'),
  'layout/floorplan': entry(
    'error',
    'The floorplan does not match the design.',
    'A template with a pin that the design lacks',
  ),
  'layout/floating': entry(
    'error',
    'In a block for a process kit, nothing drives the input of a cell.',
    'A flip-flop with its reset left open',
  ),
  'layout/spread': entry(
    'information',
    'The cells were spread so that the wires fit.',
    'A dense design with `--layers 3`',
  ),
  'layout/masks': entry(
    'warning',
    'A GDSII library was given, but it lacks a cell in use, or a routing layer has no GDSII numbers.',
    '`--gds cells.gds` without `layout.gdsLayers`',
  ),
  'layout/placement': entry(
    'error',
    'A cell overlaps another or is off its row or site.',
    'Found by the layout checker',
  ),
  'layout/open': entry(
    'error',
    'The shapes of a net or a supply do not join all of its pins.',
    'A pin that no via can reach',
  ),
  'layout/short': entry(
    'error',
    'The shapes of two nets touch, or a wire lies on an obstruction.',
    'Congestion that spreading did not cure',
  ),
  'layout/spacing': entry('error', 'Two shapes are closer than their layer allows.', 'Found by the layout checker'),
  'layout/width': entry('error', 'Metal narrows to less than its layer allows.', 'Found by the layout checker'),
  'layout/area': entry('error', 'A piece of metal is smaller than its layer allows.', 'Found by the layout checker'),
} satisfies Record<string, Entry>;
