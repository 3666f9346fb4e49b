* The built-in library. `npm run cells` draws and measures it into built-in.json.
* A cell's ports are in the order that a netlist may connect them by position.
.include parts.sp

.subckt sw_inv Y A vdd gnd
Xy Y A vdd gnd inverter
.ends

.subckt sw_buf Y A vdd gnd
Xa an A vdd gnd inverter n=0.6u p=1u
Xy Y an vdd gnd inverter
.ends

.subckt sw_mux2 Y A B S vdd gnd
Xs sn S vdd gnd inverter n=0.6u p=1u
Xa yn A sn S vdd gnd clocked p=1.4u
Xb yn B S sn vdd gnd clocked p=1.4u
Xy Y yn vdd gnd inverter
.ends

.subckt sw_bufif0 Y A EN vdd gnd
Xen enn EN vdd gnd inverter n=0.6u p=1u
Xa an A vdd gnd inverter n=0.6u p=1u
Xy Y an enn EN vdd gnd clocked n=1.4u p=2.4u
.ends

.subckt sw_bufif1 Y A EN vdd gnd
Xen enn EN vdd gnd inverter n=0.6u p=1u
Xa an A vdd gnd inverter n=0.6u p=1u
Xy Y an EN enn vdd gnd clocked n=1.4u p=2.4u
.ends

.subckt sw_notif0 Y A EN vdd gnd
Xen enn EN vdd gnd inverter n=0.6u p=1u
Xy Y A enn EN vdd gnd clocked n=1.4u p=2.4u
.ends

.subckt sw_notif1 Y A EN vdd gnd
Xen enn EN vdd gnd inverter n=0.6u p=1u
Xy Y A EN enn vdd gnd clocked n=1.4u p=2.4u
.ends

.subckt sw_nand2 Y A B vdd gnd
Xy Y A B vdd gnd nand2 n=1.4u p=2u
.ends

.subckt sw_nand3 Y A B C vdd gnd
Xy Y A B C vdd gnd nand3 n=1.8u p=2u
.ends

.subckt sw_nand4 Y A B C D vdd gnd
Xy Y A B C D vdd gnd nand4 n=2u p=2u
.ends

.subckt sw_nor2 Y A B vdd gnd
Xy Y A B vdd gnd nor2 n=0.8u p=3u
.ends

.subckt sw_nor3 Y A B C vdd gnd
Xy Y A B C vdd gnd nor3 n=0.8u p=3u
.ends

.subckt sw_nor4 Y A B C D vdd gnd
Xy Y A B C D vdd gnd nor4 n=0.8u p=3u
.ends

.subckt sw_and2 Y A B vdd gnd
Xyn yn A B vdd gnd nand2
Xy Y yn vdd gnd inverter
.ends

.subckt sw_and3 Y A B C vdd gnd
Xyn yn A B C vdd gnd nand3
Xy Y yn vdd gnd inverter
.ends

.subckt sw_and4 Y A B C D vdd gnd
Xyn yn A B C D vdd gnd nand4
Xy Y yn vdd gnd inverter
.ends

.subckt sw_or2 Y A B vdd gnd
Xyn yn A B vdd gnd nor2
Xy Y yn vdd gnd inverter
.ends

.subckt sw_or3 Y A B C vdd gnd
Xyn yn A B C vdd gnd nor3
Xy Y yn vdd gnd inverter
.ends

.subckt sw_or4 Y A B C D vdd gnd
Xyn yn A B C D vdd gnd nor4
Xy Y yn vdd gnd inverter
.ends

.subckt sw_xor2 Y A B vdd gnd
Xy Y A B vdd gnd xor
.ends

.subckt sw_xor3 Y A B C vdd gnd
Xab ab A B vdd gnd xor n=0.6u p=1.2u
Xy Y ab C vdd gnd xor
.ends

.subckt sw_xor4 Y A B C D vdd gnd
Xab ab A B vdd gnd xor n=0.6u p=1.2u
Xcd cd C D vdd gnd xor n=0.6u p=1.2u
Xy Y ab cd vdd gnd xor
.ends

.subckt sw_xnor2 Y A B vdd gnd
Xy Y A B vdd gnd xnor
.ends

.subckt sw_xnor3 Y A B C vdd gnd
Xab ab A B vdd gnd xor n=0.6u p=1.2u
Xy Y ab C vdd gnd xnor
.ends

.subckt sw_xnor4 Y A B C D vdd gnd
Xab ab A B vdd gnd xor n=0.6u p=1.2u
Xcd cd C D vdd gnd xor n=0.6u p=1.2u
Xy Y ab cd vdd gnd xnor
.ends

.subckt sw_aoi21 Y A B C vdd gnd
Xy Y A B C vdd gnd aoi21 n=1.2u p=2.6u
.ends

.subckt sw_oai21 Y A B C vdd gnd
Xy Y A B C vdd gnd oai21 n=1.2u p=2.6u
.ends

.subckt sw_aoi22 Y A B C D vdd gnd
Mna Y A ab gnd nfet w=1.2u l=0.2u
Mnb ab B gnd gnd nfet w=1.2u l=0.2u
Mnc Y C cd gnd nfet w=1.2u l=0.2u
Mnd cd D gnd gnd nfet w=1.2u l=0.2u
Mpa up A vdd vdd pfet w=2.4u l=0.2u
Mpb up B vdd vdd pfet w=2.4u l=0.2u
Mpc Y C up vdd pfet w=2.4u l=0.2u
Mpd Y D up vdd pfet w=2.4u l=0.2u
.ends

.subckt sw_oai22 Y A B C D vdd gnd
Mna down A gnd gnd nfet w=1.2u l=0.2u
Mnb down B gnd gnd nfet w=1.2u l=0.2u
Mnc Y C down gnd nfet w=1.2u l=0.2u
Mnd Y D down gnd nfet w=1.2u l=0.2u
Mpa Y A ab vdd pfet w=2.4u l=0.2u
Mpb ab B vdd vdd pfet w=2.4u l=0.2u
Mpc Y C cd vdd pfet w=2.4u l=0.2u
Mpd cd D vdd vdd pfet w=2.4u l=0.2u
.ends

.subckt sw_ha S CO A B vdd gnd
Xcon con A B vdd gnd nand2
Xsn sn A B con vdd gnd oai21 n=0.6u p=1.2u
Xs S sn vdd gnd inverter
Xco CO con vdd gnd inverter
.ends

* A mirror adder
.subckt sw_fa S CO A B CI vdd gnd
Mn1 n1 A gnd gnd nfet w=0.6u l=0.2u
Mn2 n1 B gnd gnd nfet w=0.6u l=0.2u
Mn3 con CI n1 gnd nfet w=0.6u l=0.2u
Mn4 con A n2 gnd nfet w=0.6u l=0.2u
Mn5 n2 B gnd gnd nfet w=0.6u l=0.2u
Mn6 n3 A gnd gnd nfet w=0.6u l=0.2u
Mn7 n3 B gnd gnd nfet w=0.6u l=0.2u
Mn8 n3 CI gnd gnd nfet w=0.6u l=0.2u
Mn9 sn con n3 gnd nfet w=0.6u l=0.2u
Mn10 sn CI n4 gnd nfet w=0.6u l=0.2u
Mn11 n4 B n5 gnd nfet w=0.6u l=0.2u
Mn12 n5 A gnd gnd nfet w=0.6u l=0.2u
Mp1 p1 A vdd vdd pfet w=1u l=0.2u
Mp2 p1 B vdd vdd pfet w=1u l=0.2u
Mp3 con CI p1 vdd pfet w=1u l=0.2u
Mp4 con A p2 vdd pfet w=1u l=0.2u
Mp5 p2 B vdd vdd pfet w=1u l=0.2u
Mp6 p3 A vdd vdd pfet w=1u l=0.2u
Mp7 p3 B vdd vdd pfet w=1u l=0.2u
Mp8 p3 CI vdd vdd pfet w=1u l=0.2u
Mp9 sn con p3 vdd pfet w=1u l=0.2u
Mp10 sn CI p4 vdd pfet w=1u l=0.2u
Mp11 p4 B p5 vdd pfet w=1u l=0.2u
Mp12 p5 A vdd vdd pfet w=1u l=0.2u
Xs S sn vdd gnd inverter
Xco CO con vdd gnd inverter
.ends

.subckt sw_latch Q D G vdd gnd
Xg gn G vdd gnd inverter n=0.6u p=1u
Xd qn D G gn vdd gnd clocked
Xkeep qn kept gn G vdd gnd clocked
Xkept kept qn vdd gnd inverter n=0.6u p=1u
Xq Q qn vdd gnd inverter
.ends

* A master and a slave latch. The slave is kept from Q, which saves an inverter.
.subckt sw_dff Q D CLK vdd gnd
Xclk clkn CLK vdd gnd inverter n=0.6u p=1u
Xd mn D clkn CLK vdd gnd clocked
Xm m mn vdd gnd inverter n=0.6u p=1u
Xkeepm mn m CLK clkn vdd gnd clocked
Xs sn m CLK clkn vdd gnd clocked
Xkeeps sn Q clkn CLK vdd gnd clocked
Xq Q sn vdd gnd inverter
.ends

.subckt sw_dffr Q D CLK RN vdd gnd
Xclk clkn CLK vdd gnd inverter n=0.6u p=1u
Xd mn D clkn CLK vdd gnd clocked
Xr r RN vdd gnd inverter n=0.6u p=1u
Xm m mn r vdd gnd nor2
Xkeepm mn m CLK clkn vdd gnd clocked
Xs sn m CLK clkn vdd gnd clocked
Xkeeps sn Q clkn CLK vdd gnd clocked
Xq Q sn r vdd gnd nor2 n=1u p=2.6u
.ends

.subckt sw_inv_x2 Y A vdd gnd
Xy Y A vdd gnd inverter n=1.8u p=3u
.ends

.subckt sw_inv_x4 Y A vdd gnd
Xy Y A vdd gnd inverter n=4u p=6u
.ends

.subckt sw_inv_x8 Y A vdd gnd
Xy Y A vdd gnd inverter n=8u p=12u
.ends

.subckt sw_buf_x2 Y A vdd gnd
Xa an A vdd gnd inverter n=0.6u p=1u
Xy Y an vdd gnd inverter n=1.8u p=3u
.ends

.subckt sw_buf_x4 Y A vdd gnd
Xa an A vdd gnd inverter
Xy Y an vdd gnd inverter n=4u p=6u
.ends

.subckt sw_buf_x8 Y A vdd gnd
Xa an A vdd gnd inverter n=1.8u p=3u
Xy Y an vdd gnd inverter n=8u p=12u
.ends

.subckt sw_fill vdd gnd
.ends
