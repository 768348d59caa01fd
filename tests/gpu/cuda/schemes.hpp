// The Solvers of the card's program. The Makefile compiles scheme.cu once for each.
#pragma once

#include "gpu/furnace.hpp"
#include "m1rad/gpu.hpp"
#include "support/solvers.hpp"

namespace card {

using namespace example::schemes;
using There = RunsOn<Gpu>;

namespace cpu {
using example::schemes::CurvedMhd, example::schemes::Disc, example::schemes::PhotonDisc;
using example::schemes::OrdinateDisc;
using example::schemes::SharpPhotonDisc, example::schemes::Slab, example::schemes::Torus;
using Furnace = furnace::Furnace<>::Scheme;
}  // namespace cpu

namespace gpu {
using CurvedMhd = Default<Curved, NoRadiation, Minmod, Transparent, MagneticField, There>;
using PhotonDisc = Default<Curved, M1, Minmod, Plasma, MagneticField, Dynamo, RadiativeViscosity,
                           PhotonNumber, There>;
using SharpPhotonDisc =
    Sharp<Curved, M1, Plasma, MagneticField, Dynamo, RadiativeViscosity, PhotonNumber, There>;
using Slab = Default<Flat, M1, Minmod, Grey, There>;
using Torus = Default<Curved, M1, Minmod, PaperPlasma, There>;
using Disc = Default<Curved, M1, Minmod, Plasma, MagneticField, Dynamo, RadiativeViscosity, There>;
using OrdinateDisc = Default<Curved, Sn, Minmod, Plasma, MagneticField, Dynamo, There>;
using Furnace = furnace::Furnace<There>::Scheme;
}  // namespace gpu

}  // namespace card

extern template struct m1rad::Compiled<card::cpu::Furnace>;
extern template struct m1rad::Compiled<card::gpu::CurvedMhd>;
extern template struct m1rad::Compiled<card::gpu::PhotonDisc>;
extern template struct m1rad::Compiled<card::gpu::SharpPhotonDisc>;
extern template struct m1rad::Compiled<card::gpu::Slab>;
extern template struct m1rad::Compiled<card::gpu::Torus>;
extern template struct m1rad::Compiled<card::gpu::Disc>;
extern template struct m1rad::Compiled<card::gpu::Furnace>;
extern template struct m1rad::Compiled<card::gpu::OrdinateDisc>;
