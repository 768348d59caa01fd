// Undoes hide_macros.inc. No include guard.
M1RAD_HOST_MACROS(M1RAD_POP)
