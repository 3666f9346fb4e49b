"""Runs inside KLayout: compares scenes with its own reading of the files that they draw.

`cases` is a JSON file that lists {scene, file, lef}. For each case this prints how many shapes KLayout reads, the layers
that differ by more than `slack` database units, and for a DEF how many cells KLayout places and how many of those lie elsewhere.
"""
import json
import re
import pya

# The orientations N, W, S, E, FN, FW, FS and FE.
TURNS = [pya.Trans.R0, pya.Trans.R90, pya.Trans.R180, pya.Trans.R270, pya.Trans.M90, pya.Trans.M45, pya.Trans.M0, pya.Trans.M135]
NAMES = ["N", "W", "S", "E", "FN", "FW", "FS", "FE"]
box_of = lambda box: pya.Box(box["x0"], box["y0"], box["x1"], box["y1"])
fives = lambda numbers: zip(*[iter(numbers or [])] * 5)


def drawn(scene):
    layout = pya.Layout()
    layers = [layout.layer(pya.LayerInfo(layer["name"])) for layer in scene["layers"]]
    cells = []

    def fill(cell, item):
        for layer, *corners in fives(item.get("shapes")):
            cell.shapes(layers[layer]).insert(pya.Box(*corners))
        for layer, *numbers in item.get("polygons", []):
            cell.shapes(layers[layer]).insert(pya.Polygon([pya.Point(x, y) for x, y in zip(numbers[::2], numbers[1::2])]))
        for symbol, turn, x, y, _ in fives(item.get("calls")):
            cell.insert(pya.CellInstArray(cells[symbol].cell_index(), pya.Trans(TURNS[turn], x, y)))
        return cell

    for symbol in scene["symbols"]:
        cells.append(fill(layout.create_cell(symbol["name"]), symbol))
    top = layout.create_cell("scene")
    for item in scene["objects"]:
        fill(top, item)
        if "symbol" in item:
            turn = TURNS[NAMES.index(item["orientation"])]
            shift = box_of(item["box"]).p1 - (turn * box_of(scene["symbols"][item["symbol"]]["box"])).p1
            top.insert(pya.CellInstArray(cells[item["symbol"]].cell_index(), pya.Trans(turn, shift)))
    return layout, {layer["name"]: pya.Region(top.begin_shapes_rec(index)) for layer, index in zip(scene["layers"], layers)}


def compare(scene, file, lef=None, slack=0):
    options = pya.LoadLayoutOptions()
    config = options.lefdef_config
    config.lef_files, config.read_lef_with_def, config.macro_resolution_mode = [lef] if lef else [], False, 1
    config.dbu = options.cif_dbu = 1 / scene["unitsPerMicron"]
    config.produce_placement_blockages = False
    layout = pya.Layout()
    layout.read(file, options)
    top = max(layout.top_cells(), key=lambda cell: cell.bbox().area())
    theirs, outlines = {}, None
    for index in layout.layer_indexes():
        info = layout.get_info(index)
        if info.name == "OUTLINE":
            outlines = index
        else:
            name = re.sub(r"\.(PIN|OBS|LABEL)$", "", info.name) or f"{info.layer}/{info.datatype}"
            theirs[name] = theirs.get(name, pya.Region()) + pya.Region(top.begin_shapes_rec(index))
    _layout, ours = drawn(scene)
    differences = {name: ours.get(name, pya.Region()) ^ theirs.get(name, pya.Region()) for name in {*ours, *theirs}}
    boxes = {str(box_of(item["box"])) for item in scene["objects"] if item["kind"] in ("cell", "fill")}
    placed = [str(one.bbox_per_layer(outlines)) for one in top.each_inst() if not one.bbox_per_layer(outlines).empty()] if lef else []
    return {
        "shapes": sum(region.count() for region in theirs.values()),
        "differing": sorted(name for name, region in differences.items() if not region.sized(-slack).is_empty()),
        "cells": len(placed),
        "misplaced": len(boxes ^ set(placed)),
    }


with open(cases) as listing:  # noqa: F821  (set by klayout -rd)
    print(json.dumps([compare(**case) for case in json.load(listing)]))
