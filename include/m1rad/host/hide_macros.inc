// Hides the macros that GRMHD codes define from the headers that we include. No include guard.
// Beside their usual names, it lists each that we or xsimd use of one or two capitals, or of a
// capital and a digit up to 3. `tests/host/check macros` tries all of those.
#define M1RAD_HOST_MACROS(op) \
  op(PI) op(SQR) op(SIGN) op(SMALL) op(NDIM) op(NG) op(RHO) op(UU) op(dot) op(delta) op(min) \
  op(max) op(sign) op(square) op(A) op(B) op(C) op(D) op(E) op(F) op(G) op(H) op(I) op(J) op(K) \
  op(L) op(M) op(N) op(O) op(P) op(Q) op(R) op(S) op(T) op(U) op(V) op(W) op(X) op(Y) op(Z) \
  op(A0) op(A1) op(A2) op(B1) op(B2) op(B3) op(BB) op(H0) op(H1) op(H2) op(H3) op(I0) op(I1) \
  op(I2) op(I3) op(IS) op(IT) op(J0) op(J1) op(J2) op(K0) op(L0) op(L1) op(L2) op(L3) op(M0) \
  op(M1) op(M2) op(M3) op(N1) op(N2) op(N3) op(NN) op(OP) op(RT) op(S2) op(T0) op(T1) op(T2) \
  op(U1) op(U2) op(U3) op(V0) op(V1) op(V2) op(V3)
#define M1RAD_PRAGMA(text) _Pragma(#text)
#define M1RAD_PUSH(name) M1RAD_PRAGMA(push_macro(#name))
#define M1RAD_POP(name) M1RAD_PRAGMA(pop_macro(#name))
M1RAD_HOST_MACROS(M1RAD_PUSH)
#undef PI
#undef SQR
#undef SIGN
#undef SMALL
#undef NDIM
#undef NG
#undef RHO
#undef UU
#undef dot
#undef delta
#undef min
#undef max
#undef sign
#undef square
#undef A
#undef B
#undef C
#undef D
#undef E
#undef F
#undef G
#undef H
#undef I
#undef J
#undef K
#undef L
#undef M
#undef N
#undef O
#undef P
#undef Q
#undef R
#undef S
#undef T
#undef U
#undef V
#undef W
#undef X
#undef Y
#undef Z
#undef A0
#undef A1
#undef A2
#undef B1
#undef B2
#undef B3
#undef BB
#undef H0
#undef H1
#undef H2
#undef H3
#undef I0
#undef I1
#undef I2
#undef I3
#undef IS
#undef IT
#undef J0
#undef J1
#undef J2
#undef K0
#undef L0
#undef L1
#undef L2
#undef L3
#undef M0
#undef M1
#undef M2
#undef M3
#undef N1
#undef N2
#undef N3
#undef NN
#undef OP
#undef RT
#undef S2
#undef T0
#undef T1
#undef T2
#undef U1
#undef U2
#undef U3
#undef V0
#undef V1
#undef V2
#undef V3
