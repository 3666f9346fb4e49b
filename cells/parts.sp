* The stages that the built-in cells are made of, for the rules scmos.

.subckt inverter y a vdd gnd n=1u p=2u
Mn y a gnd gnd nfet w={n} l=0.2u
Mp y a vdd vdd pfet w={p} l=0.2u
.ends

* An inverter that drives while on is high and off is low
.subckt clocked y a on off vdd gnd n=0.6u p=1u
Mna low a gnd gnd nfet w={n} l=0.2u
Mnc y on low gnd nfet w={n} l=0.2u
Mpa high a vdd vdd pfet w={p} l=0.2u
Mpc y off high vdd pfet w={p} l=0.2u
.ends

.subckt nand2 y a b vdd gnd n=0.8u p=1u
Mna y a ab gnd nfet w={n} l=0.2u
Mnb ab b gnd gnd nfet w={n} l=0.2u
Mpa y a vdd vdd pfet w={p} l=0.2u
Mpb y b vdd vdd pfet w={p} l=0.2u
.ends

.subckt nand3 y a b c vdd gnd n=1u p=1u
Mna y a ab gnd nfet w={n} l=0.2u
Mnb ab b bc gnd nfet w={n} l=0.2u
Mnc bc c gnd gnd nfet w={n} l=0.2u
Mpa y a vdd vdd pfet w={p} l=0.2u
Mpb y b vdd vdd pfet w={p} l=0.2u
Mpc y c vdd vdd pfet w={p} l=0.2u
.ends

.subckt nand4 y a b c d vdd gnd n=1u p=1u
Mna y a ab gnd nfet w={n} l=0.2u
Mnb ab b bc gnd nfet w={n} l=0.2u
Mnc bc c cd gnd nfet w={n} l=0.2u
Mnd cd d gnd gnd nfet w={n} l=0.2u
Mpa y a vdd vdd pfet w={p} l=0.2u
Mpb y b vdd vdd pfet w={p} l=0.2u
Mpc y c vdd vdd pfet w={p} l=0.2u
Mpd y d vdd vdd pfet w={p} l=0.2u
.ends

.subckt nor2 y a b vdd gnd n=0.6u p=1.6u
Mna y a gnd gnd nfet w={n} l=0.2u
Mnb y b gnd gnd nfet w={n} l=0.2u
Mpa y a ab vdd pfet w={p} l=0.2u
Mpb ab b vdd vdd pfet w={p} l=0.2u
.ends

.subckt nor3 y a b c vdd gnd n=0.6u p=2u
Mna y a gnd gnd nfet w={n} l=0.2u
Mnb y b gnd gnd nfet w={n} l=0.2u
Mnc y c gnd gnd nfet w={n} l=0.2u
Mpa y a ab vdd pfet w={p} l=0.2u
Mpb ab b bc vdd pfet w={p} l=0.2u
Mpc bc c vdd vdd pfet w={p} l=0.2u
.ends

.subckt nor4 y a b c d vdd gnd n=0.6u p=2u
Mna y a gnd gnd nfet w={n} l=0.2u
Mnb y b gnd gnd nfet w={n} l=0.2u
Mnc y c gnd gnd nfet w={n} l=0.2u
Mnd y d gnd gnd nfet w={n} l=0.2u
Mpa y a ab vdd pfet w={p} l=0.2u
Mpb ab b bc vdd pfet w={p} l=0.2u
Mpc bc c cd vdd pfet w={p} l=0.2u
Mpd cd d vdd vdd pfet w={p} l=0.2u
.ends

.subckt aoi21 y a b c vdd gnd n=1u p=2u
Mna y a ab gnd nfet w={n} l=0.2u
Mnb ab b gnd gnd nfet w={n} l=0.2u
Mnc y c gnd gnd nfet w={n} l=0.2u
Mpa up a vdd vdd pfet w={p} l=0.2u
Mpb up b vdd vdd pfet w={p} l=0.2u
Mpc y c up vdd pfet w={p} l=0.2u
.ends

.subckt oai21 y a b c vdd gnd n=1u p=2u
Mna down a gnd gnd nfet w={n} l=0.2u
Mnb down b gnd gnd nfet w={n} l=0.2u
Mnc y c down gnd nfet w={n} l=0.2u
Mpa y a ab vdd pfet w={p} l=0.2u
Mpb ab b vdd vdd pfet w={p} l=0.2u
Mpc y c vdd vdd pfet w={p} l=0.2u
.ends

.subckt xor y a b vdd gnd n=1u p=2u
Xneither neither a b vdd gnd nor2
Xy y a b neither vdd gnd aoi21 n={n} p={p}
.ends

.subckt xnor y a b vdd gnd n=1u p=2u
Xnotboth notboth a b vdd gnd nand2
Xy y a b notboth vdd gnd oai21 n={n} p={p}
.ends
