"""Runs inside KLayout: writes to `path` a GDSII file with arrays, every path type, and magnified and slanted references."""
import pya

layout = pya.Layout()
top, middle, leaf = (layout.create_cell(name) for name in ("top", "middle", "leaf"))
layer = layout.layer(3, 1)
points = [pya.Point(x, y) for x, y in ((0, 0), (3000, 0), (3000, 2000), (5000, 4000), (1000, 3500))]
for k, (begin, end, is_round) in enumerate(((0, 0, False), (200, 200, False), (200, 200, True), (50, 700, False))):
    leaf.shapes(layout.layer(10 + k, 0)).insert(pya.Path(points, 400, begin, end, is_round))
ring = pya.Polygon(pya.Box(0, 0, 2000, 1000))
ring.insert_hole(pya.Box(300, 300, 900, 700))
leaf.shapes(layer).insert(ring)
middle.insert(pya.CellInstArray(leaf.cell_index(), pya.Trans(pya.Trans.M45, 500, 0), pya.Vector(7000, 100), pya.Vector(0, 8000), 3, 2))
for k, (size, angle, mirrored) in enumerate(((1, 270, True), (2, 90, False), (0.5, 30, True), (1, 200, False))):
    top.insert(pya.CellInstArray(middle.cell_index(), pya.ICplxTrans(size, angle, mirrored, 70000 * k, 0)))
layout.write(path)  # noqa: F821  (set by klayout -rd)
