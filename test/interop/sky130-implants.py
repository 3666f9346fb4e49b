"""Runs inside KLayout: sky130's rules for the implants and the nitride cut, which Magic draws itself and so does not check.

klayout -b -rd layout=FILE.gds -r sky130-implants.py prints the names of the rules that are broken, as JSON.
"""
import json
import pya

masks = pya.Layout()
masks.read(layout)  # noqa: F821  (set by klayout -rd)
NUMBERS = {"nwell": (64, 20), "diff": (65, 20), "tap": (65, 44), "poly": (66, 20), "licon": (66, 44),
           "nsdm": (93, 44), "psdm": (94, 20), "npc": (95, 20)}
scale = pya.ICplxTrans(masks.dbu / 0.001)
nwell, diff, tap, poly, licon, nsdm, psdm, npc = (
    pya.Region(masks.top_cell().begin_shapes_rec(masks.layer(*numbers))).transformed(scale).merged()
    for numbers in NUMBERS.values())
n, p = (diff - nwell) | (tap & nwell), (diff & nwell) | (tap - nwell)


def apart(a, b, nanometres):
    return (a & b).is_empty() and a.separation_check(b, nanometres).is_empty()


kept = {"nsdm and psdm overlap": (nsdm & psdm).is_empty(),
        "npc.4": apart(npc, poly & diff, 90),
        "licon.9": apart(licon & poly, psdm, 110),
        "licon.13": apart(licon & (diff | tap), npc, 90),
        "licon.15": ((licon & poly).sized(100) - npc).is_empty(),
        "npc.1": npc.width_check(270).is_empty(),
        "npc.2": npc.space_check(270).is_empty()}
for name, implant, own, other in (("nsd", nsdm, n, p), ("psd", psdm, p, n)):
    kept |= {f"{name}.1": implant.width_check(380).is_empty(),
             f"{name}.2": implant.space_check(380).is_empty(),
             f"{name}.5": (own.sized(125) - implant).is_empty(),
             f"{name}.7": apart(implant, other, 130),
             f"{name}.10": implant.with_area(0, 265000, False).is_empty(),
             f"{name}.11": implant.holes().with_area(0, 265000, False).is_empty()}
print(json.dumps([name for name, is_kept in kept.items() if not is_kept]))
