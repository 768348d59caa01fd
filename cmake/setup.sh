# shellcheck shell=bash disable=SC2034
# Shared by examples/run, tests/run and .ci/run: install what is missing, configure and build.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${M1RAD_BUILD_DIR:-$root/build}
cores=$(env -u OMP_NUM_THREADS nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$cores}

example_packages=(g++ make cmake libfmt-dev libxsimd-dev libcli11-dev libopenmpi-dev openmpi-bin
  libhdf5-openmpi-dev python3-h5py python3-matplotlib python3-astropy)
test_packages=("${example_packages[@]}" catch2 libeigen3-dev libbenchmark-dev python3-pytest
  clang gfortran git pkg-config python3-pip python3-setuptools python3-wheel python3-yt
  libtrilinos-kokkos-dev)

# Installs those of the named Debian packages that are missing. Where it cannot, it names them and
# goes on, since they may be there in another form.
install_packages() {
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    [[ -e $build/CMakeCache.txt ]] || echo "This needs your system's equivalents of: $*" >&2
    return
  fi
  local package missing=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=300)
  for package; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || apt=(sudo "${apt[@]}")
  echo "Installing ${missing[*]}" >&2
  "${apt[@]}" -qq update >&2 || true
  "${apt[@]}" -qq -y --no-install-recommends install "${missing[@]}" >/dev/null ||
    echo "Could not install. As root, run: apt-get install ${missing[*]}" >&2
}

# Prints an interpreter that has the named modules. Debian's modules belong to /usr/bin/python3,
# which need not be the first on PATH.
find_python() {
  local python has='import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, sys.argv[1:])))'
  for python in /usr/bin/python3 python3; do
    if "$python" -c "$has" "$@" 2>/dev/null; then
      command -v "$python"
      return
    fi
  done
  echo "No python3 has all of these modules: $*" >&2
  return 1
}

# Configures the build folder; the arguments go to CMake.
configure() {
  cmake -S "$root" -B "$build" --log-level=WARNING "$@" >&2
}

# Builds the named targets, or all.
build_targets() {
  cmake --build "$build" --parallel "$jobs" --target "${@:-all}" >&2
}
