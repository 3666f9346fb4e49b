* The majority of three, for the rules sky130. Sizes are in microns, as in the kit's own netlists.
.subckt majority A B C X VGND VNB VPB VPWR
Xn1 xn A ab VNB sky130_fd_pr__nfet_01v8 w=0.42 l=0.15
Xn2 ab B VGND VNB sky130_fd_pr__nfet_01v8 w=0.42 l=0.15
Xn3 xn C down VNB sky130_fd_pr__nfet_01v8 w=0.42 l=0.15
Xn4 down A VGND VNB sky130_fd_pr__nfet_01v8 w=0.42 l=0.15
Xn5 down B VGND VNB sky130_fd_pr__nfet_01v8 w=0.42 l=0.15
Xn6 X xn VGND VNB sky130_fd_pr__nfet_01v8 w=0.42 l=0.15
Xp1 xn A ba VPB sky130_fd_pr__pfet_01v8_hvt w=0.42 l=0.15
Xp2 ba B VPWR VPB sky130_fd_pr__pfet_01v8_hvt w=0.42 l=0.15
Xp3 xn C up VPB sky130_fd_pr__pfet_01v8_hvt w=0.42 l=0.15
Xp4 up A VPWR VPB sky130_fd_pr__pfet_01v8_hvt w=0.42 l=0.15
Xp5 up B VPWR VPB sky130_fd_pr__pfet_01v8_hvt w=0.42 l=0.15
Xp6 X xn VPWR VPB sky130_fd_pr__pfet_01v8_hvt w=0.64 l=0.15
.ends
