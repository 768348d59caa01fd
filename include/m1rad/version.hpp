/* The release, for C and C++. CMake takes its version from here. */
#ifndef M1RAD_VERSION_HPP
#define M1RAD_VERSION_HPP

#define M1RAD_VERSION_MAJOR 1
#define M1RAD_VERSION_MINOR 2
#define M1RAD_VERSION_PATCH 0

/* For #if: release 1.2.3 is 10203. Release 1.0 has none of these macros, and so counts as 0. */
#define M1RAD_VERSION \
  (M1RAD_VERSION_MAJOR * 10000 + M1RAD_VERSION_MINOR * 100 + M1RAD_VERSION_PATCH)

/* Such as "1.2.3". */
#define M1RAD_VERSION_STRING \
  M1RAD_DETAIL_DOTTED(M1RAD_VERSION_MAJOR, M1RAD_VERSION_MINOR, M1RAD_VERSION_PATCH)
#define M1RAD_DETAIL_DOTTED(x, y, z) M1RAD_DETAIL_QUOTED(x, y, z)
#define M1RAD_DETAIL_QUOTED(x, y, z) #x "." #y "." #z

#endif
