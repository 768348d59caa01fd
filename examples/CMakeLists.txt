find_package(CLI11 QUIET)
if(NOT CLI11_FOUND OR NOT HDF5_FOUND)
  message(WARNING "The examples are left out: they need CLI11 and HDF5. examples/run installs both.")
  return()
endif()

include_directories(.)

# The command line and the output, compiled once for all examples.
file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(example_support STATIC ${support})
target_link_libraries(example_support PUBLIC m1rad_programs PRIVATE m1rad_lightly_optimised CLI11::CLI11)

# What runs once compiles much sooner without optimisation.
list(FILTER support INCLUDE REGEX "(options|option_values|config_file|folder|summary|tables)\\.cpp$")
set_source_files_properties(${support} PROPERTIES COMPILE_OPTIONS -O0)

# The Solvers of support/solvers.hpp that each example needs. A new one gets all.
set(solvers_of_accretion_disc Disc PhotonDisc SharpDisc SharpPhotonDisc OrdinateDisc
    OrdinatePhotonDisc SharpOrdinateDisc SharpOrdinatePhotonDisc)
set(solvers_of_alfven_wave Mhd MhdMp5 PaperMhd PaperMhdMp5 SharpMhd)
set(solvers_of_bondi Bondi PaperBondi SharpTorus)
set(solvers_of_cell_exchange "")
set(solvers_of_double_shadow PaperSlab OrdinateSlab)
set(solvers_of_glowing_ring Lamp ViscousLamp OrdinateLamp)
set(solvers_of_host_mhd "")
set(solvers_of_hydro_shock_tube PaperGas PaperGasMp5 SharpGas)
set(solvers_of_light_beam Beam)
set(solvers_of_linear_wave Wave PaperWave MhdWave PaperMhdWave SharpWave SharpMhdWave)
set(solvers_of_magnetised_blast Mhd SharpMhd)
set(solvers_of_magnetised_torus CurvedMhd SharpCurvedMhd)
set(solvers_of_marshak_wave Marshak)
set(solvers_of_mhd_shock_tube Mhd SharpMhd)
set(solvers_of_monopole CurvedMhd SharpCurvedMhd)
set(solvers_of_opacity_table "")
set(solvers_of_polish_doughnut Doughnut CurvedGas SharpCurvedGas)
set(solvers_of_radiating_sphere Lamp OrdinateLamp)
set(solvers_of_radiative_shock_tube Slab PaperSlab EddingtonSlab PaperEddingtonSlab ViscousSlab
    SharpSlab SharpEddingtonSlab)
set(solvers_of_radiative_torus Torus ComptonTorus SharpTorus SharpComptonTorus)
set(solvers_of_relaxation "")
set(solvers_of_shadow Slab PaperSlab EddingtonSlab PaperEddingtonSlab SharpSlab SharpEddingtonSlab)
set(solvers_of_static_atmosphere Atmosphere)
set(solvers_of_thick_pulse Slab PaperSlab SharpSlab)
set(solvers_of_thin_disc Disc SharpDisc)
set(solvers_of_thin_pulse PaperSlab)

# Those hold the passes, so an example itself is only its set-up. The host has its own.
file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(REMOVE_ITEM sources host_mhd.cpp)
m1rad_precompiled(example_headers m1rad_lightly_optimised
                  ${CMAKE_CURRENT_SOURCE_DIR}/support/driver.hpp)
m1rad_program_per_source("" SOURCES ${sources} FLAGS m1rad_lightly_optimised HEADERS example_headers
                         LINK example_support)
m1rad_program_per_source("" SOURCES host_mhd.cpp LINK example_support)
