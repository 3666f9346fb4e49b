* Enough cells to synthesise a design with, for the rules scmos.

.subckt INV A Y vdd gnd
Mn Y A gnd gnd nfet w=1u l=0.2u
Mp Y A vdd vdd pfet w=2u l=0.2u
.ends

.subckt BUF A Y vdd gnd
Xa A an vdd gnd INV
Xy an Y vdd gnd INV
.ends

.subckt NAND2 A B Y vdd gnd
Mna Y A ab gnd nfet w=1.6u l=0.2u
Mnb ab B gnd gnd nfet w=1.6u l=0.2u
Mpa Y A vdd vdd pfet w=2u l=0.2u
Mpb Y B vdd vdd pfet w=2u l=0.2u
.ends

.subckt NOR2 A B Y vdd gnd
Mna Y A gnd gnd nfet w=1u l=0.2u
Mnb Y B gnd gnd nfet w=1u l=0.2u
Mpa Y A ab vdd pfet w=3u l=0.2u
Mpb ab B vdd vdd pfet w=3u l=0.2u
.ends

* A true single-phase clock flip-flop. It is dynamic, so its clock may not stop.
.subckt DFF D CLK Q vdd gnd
Mp1 a1 D vdd vdd pfet w=1.2u l=0.2u
Mp2 a CLK a1 vdd pfet w=1.2u l=0.2u
Mn1 a D gnd gnd nfet w=0.6u l=0.2u
Mp3 b CLK vdd vdd pfet w=1u l=0.2u
Mn2 b a b1 gnd nfet w=1.4u l=0.2u
Mn3 b1 CLK gnd gnd nfet w=1.4u l=0.2u
Mp4 qn b vdd vdd pfet w=1.2u l=0.2u
Mn4 qn CLK c1 gnd nfet w=0.6u l=0.2u
Mn5 c1 b gnd gnd nfet w=0.6u l=0.2u
Xq qn Q vdd gnd INV
.ends
