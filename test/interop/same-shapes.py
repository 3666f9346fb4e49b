"""Runs inside KLayout: prints, for each LEF layer, the area in which a DEF and a GDSII or CIF file differ."""
import json
import pya

options = pya.LoadLayoutOptions()
config = options.lefdef_config
config.lef_files, config.read_lef_with_def, config.macro_resolution_mode = [lef], False, 1
config.dbu = options.cif_dbu = 0.001
placed, masks = pya.Layout(), pya.Layout()
placed.read(def_file, options)
masks.read(mask_file, options)


def region(layout, wanted):
    top = max(layout.top_cells(), key=lambda cell: cell.child_instances())
    found = pya.Region()
    for index in layout.layer_indexes():
        if wanted(layout.get_info(index)):
            found.insert(top.begin_shapes_rec(index))
    return found.merged()


differences = {}
for name, number in json.loads(layers).items():
    ours = region(masks, lambda info: info.name == name.upper() or (not info.name and info.layer == number))
    theirs = region(placed, lambda info: info.name in (name, name + ".PIN", name + ".OBS"))
    differences[name] = [theirs.area(), (ours ^ theirs).area()]
print(json.dumps(differences))
