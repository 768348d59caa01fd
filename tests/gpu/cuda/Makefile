# The program for a card, in the current folder. It needs no library but the card's driver and libc.
# For AMD: make -f .../Makefile GPU='hipcc --offload-arch=gfx90a' LINK=hipcc
here := $(dir $(MAKEFILE_LIST))
root := $(here)../../..
ARCH ?= sm_90
OUTPUT ?= -c
# GCC 13 sees an overflow in fmt 9.
GPU ?= nvcc -arch=$(ARCH) -DFMT_USE_CONSTEXPR=1 -Werror all-warnings -Xptxas -v \
  -Xcompiler -Wno-stringop-overflow
LINK ?= nvcc -arch=$(ARCH) -Xcompiler -static-libstdc++,-static-libgcc,-s
flags := -std=c++20 -O2 -DM1RAD_COMPILED -DFMT_HEADER_ONLY -MMD -MP -DM1RAD_REFERENCE_DIR=\"\" \
  $(addprefix -I$(root)/,include examples benchmarks tests)
schemes := Disc PhotonDisc SharpPhotonDisc OrdinateDisc Furnace Torus CurvedMhd Slab
vpath % $(here) $(root)/include/m1rad/solver/driver

on_card: $(schemes:%=gpu_%.o) card.o $(schemes:%=cpu_%.o) main.o driver.o
	$(LINK) $^ -o $@

# The log has the registers and spills of each kernel.
gpu_%.o: scheme.cu
	$(GPU) $(flags) -DSCHEME=gpu::$* $(OUTPUT) $< -o $@ 2>gpu_$*.log || { cat gpu_$*.log; false; }

card.o: card.cu
	$(GPU) $(flags) $(OUTPUT) $< -o $@ 2>card.log || { cat card.log; false; }

cpu_%.o: scheme.cu
	$(CXX) $(flags) -DSCHEME=cpu::$* -x c++ -c $< -o $@

%.o: %.cpp
	$(CXX) $(flags) -c $< -o $@

-include *.d
