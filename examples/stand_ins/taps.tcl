tapcell -tapcell_master sky130_fd_sc_hd__tapvpwrvgnd_1 -distance 14
