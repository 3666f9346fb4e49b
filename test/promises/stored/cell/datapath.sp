* Cells for the slices of a datapath, sized for scalable CMOS at 0.1 micron a lambda.
.param wn=1.2u wp=2.4u length=0.2u

.subckt nand2 a b y vdd gnd
Mpa y a vdd vdd pfet w=wp l=length
Mpb y b vdd vdd pfet w=wp l=length
Mna y a mid gnd nfet w={2*wn} l=length
Mnb mid b gnd gnd nfet w={2*wn} l=length
.ends

.subckt inverter a y vdd gnd
Mp y a vdd vdd pfet w=wp l=length
Mn y a gnd gnd nfet w=wn l=length
.ends

* Joins a to y while `on` is high and `off` is low.
.subckt pass a y on off vdd gnd
Mp a off y vdd pfet w=wn l=length
Mn a on y gnd nfet w=wn l=length
.ends

.subckt mux2 a b select y vdd gnd
Xs select selectb vdd gnd inverter
Xa a yb selectb select vdd gnd pass
Xb b yb select selectb vdd gnd pass
Xy yb y vdd gnd inverter
.ends

.subckt latch d on off q vdd gnd
Xd d held on off vdd gnd pass
Xq held q vdd gnd inverter
Mpq up q vdd vdd pfet w=0.8u l=length
Mpc held on up vdd pfet w=0.8u l=length
Mnc held off down gnd nfet w=0.8u l=length
Mnq down q gnd gnd nfet w=0.8u l=length
.ends

* A domino carry gate: cout = g + p cin. slicewright.json gives it bristles and names its dynamic net.
.subckt carry clk g p cin cout vdd gnd
Mpre x clk vdd vdd pfet w=1.6u l=length
Mkeep x cout vdd vdd pfet w=0.4u l=0.4u
Mg x g foot gnd nfet w=2u l=length
Mp x p mid gnd nfet w=2.4u l=length
Mc mid cin foot gnd nfet w=2.4u l=length
Mfoot foot clk gnd gnd nfet w=3.2u l=length
Xout x cout vdd gnd inverter
.ends

* A mirror adder with inverted outputs.
.subckt adder a b c sumb coutb vdd gnd
Mp1 p1 a vdd vdd pfet w=wp l=length
Mp2 p1 b vdd vdd pfet w=wp l=length
Mp3 coutb c p1 vdd pfet w=wp l=length
Mp4 p2 a vdd vdd pfet w=wp l=length
Mp5 coutb b p2 vdd pfet w=wp l=length
Mp6 p3 a vdd vdd pfet w=wp l=length
Mp7 p3 b vdd vdd pfet w=wp l=length
Mp8 p3 c vdd vdd pfet w=wp l=length
Mp9 sumb coutb p3 vdd pfet w=wp l=length
Mp10 p4 a vdd vdd pfet w=wp l=length
Mp11 p5 b p4 vdd pfet w=wp l=length
Mp12 sumb c p5 vdd pfet w=wp l=length
Mn1 n1 a gnd gnd nfet w=wn l=length
Mn2 n1 b gnd gnd nfet w=wn l=length
Mn3 coutb c n1 gnd nfet w=wn l=length
Mn4 n2 a gnd gnd nfet w=wn l=length
Mn5 coutb b n2 gnd nfet w=wn l=length
Mn6 n3 a gnd gnd nfet w=wn l=length
Mn7 n3 b gnd gnd nfet w=wn l=length
Mn8 n3 c gnd gnd nfet w=wn l=length
Mn9 sumb coutb n3 gnd nfet w=wn l=length
Mn10 n4 a gnd gnd nfet w=wn l=length
Mn11 n5 b n4 gnd nfet w=wn l=length
Mn12 sumb c n5 gnd nfet w=wn l=length
.ends

* One bit of an accumulator, in 45 transistors: an adder, and two latches with a clear between them.
.subckt accumulator a cin clk clkb clear q cout vdd gnd
Xadd a q cin sumb coutb vdd gnd adder
Xcout coutb cout vdd gnd inverter
Xmaster sumb clkb clk next vdd gnd latch
Mclear next clear gnd gnd nfet w=3.2u l=length
Xslave next clk clkb qb vdd gnd latch
Xq qb q vdd gnd inverter
.ends
