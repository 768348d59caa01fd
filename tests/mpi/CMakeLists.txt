# Programs that test_manners.py and test_writes.py start on several ranks.
if(NOT M1RAD_MPI OR NOT MPI_CXX_FOUND OR NOT HDF5_FOUND)
  return()
endif()
set_source_files_properties(manners.cpp writes.cpp PROPERTIES COMPILE_OPTIONS -O0)
m1rad_program_per_source(mpi_)
