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
  'layout/ir-drop': entry(
    'warning',
    'The power grid is estimated to lose over 5% of the supply.',
    'A tall, fast block',
  ),
  'layout/spread': entry(
    'information',
    'The cells were spread so that the wires fit.',
    'A dense design with `--layers 3`',
  ),
  'layout/eco': entry(
    'warning',
    'An old layout could not be kept, so the design was placed and routed anew.',
    '`--eco old.def`, where the new cells find no room in its rows',
  ),
  'layout/congested': entry(
    'error',
    'The global router needs more tracks than the die has, so no wires are drawn. A map shows where.',
    'A dense design with `--layers 3`, in a `--die` that its cells fill',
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
  'layout/enclosed-area': entry(
    'error',
    'Metal surrounds a hole that is smaller than its layer allows.',
    'A tight loop of wire',
  ),
  'layout/end-of-line': entry(
    'error',
    'Metal is too close ahead of the end of a narrow line.',
    'Two wires end to end at the plain spacing',
  ),
  'layout/step': entry(
    'error',
    'An outline has more short edges in a row than its layer allows.',
    'A pad that stands a little out from its wire',
  ),
  'layout/enclosure': entry('error', 'Metal does not reach far enough past a cut.', 'A via whose pad is too small'),
  'layout/cut-count': entry('error', 'A via on wide metal has too few cuts.', 'One cut on a power strap'),
  'layout/grid': entry(
    'error',
    'Metal or a cut is off the manufacturing grid.',
    'A wire at 1.002 µm on a grid of 0.005 µm',
  ),
  'layout/outside': entry('error', 'Metal or a cut lies outside the die.', 'A pin that straddles the edge'),
  'layout/layer': entry('error', 'A block uses a layer that its kit leaves to the chip.', 'A wire on met5 in sky130A'),
  'layout/tap': entry('error', 'A cell is further from a tap of its well than the kit allows.', 'Rows with no taps'),
  'layout/antenna': entry(
    'error',
    'A gate has more metal on it, at some step of manufacture, than the antenna ratio allows.',
    'A long wire from an input, with no room for a diode',
  ),
  'layout/unchecked-rule': entry(
    'warning',
    'The LEF files have a rule that bears on the layout, and that neither the router nor the checker honours.',
    '`PROPERTY LEF58_SPACING` on a layer in use',
  ),
  'layout/unchecked': entry(
    'warning',
    'Some or all of the layout in a DEF is not checked.',
    '`check` on a DEF that is not routed',
  ),
} satisfies Record<string, Entry>;
