/* Macros of the kind that GRMHD codes define before they include anything of ours. */
#define PI 3.14159265358979323846
#define SQR(x) ((x) * (x))
#define SIGN(x) ((x) < 0 ? -1 : 1)
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define SMALL 1e-20
#define TINY_NUMBER 1e-20
#define NDIM 4
#define NPR 8
#define NVAR 8
#define NG 3
#define NGHOST 3
#define RHO 0
#define UU 1
#define U1 2
#define U2 3
#define U3 4
#define B1 5
#define B2 6
#define B3 7
#define V1 0
#define V2 1
#define V3 2
#define N1 128
#define N2 128
#define N3 1
#define M1 0
#define TT 0
#define RR 1
#define TH 2
#define PH 3
#define CENT 3
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))
#define sign(x) ((x) < 0 ? -1 : 1)
#define square(x) ((x) * (x))
#define dot(a, b) ((a)[0] * (b)[0])
#define delta(i, j) ((i) == (j))

#include <m1rad/host.hpp>

static_assert(U2 + N1 + M1 + V3 + delta(1, 1) + max(0, 1) == 135, "the host's macros are back");
