// The Solvers whose passes are compiled once, into a library that the examples, tests and
// benchmarks share. An edit of a problem then compiles none. The build makes a file of each
// declaration below.
#pragma once

#include "m1rad/metric/kerr.hpp"
#include "m1rad/opacity/bremsstrahlung.hpp"
#include "m1rad/opacity/compton.hpp"
#include "m1rad/opacity/plasma.hpp"
#include "m1rad/opacity/simple.hpp"
#include "m1rad/solver/solver.hpp"

namespace example {

struct PaperScheme {
  static constexpr const char* name = "paper";
};
struct ImexScheme {
  static constexpr const char* name = "imex";
};
struct SharpScheme {
  static constexpr const char* name = "sharp";
};

// The solver of a scheme. The sharp one has its own reconstruction.
template <class Scheme, class Metric, class Closure, class Recon,
          class Opacity = m1rad::Transparent>
using SolverOf =
    std::conditional_t<std::is_same_v<Scheme, SharpScheme>,
                       m1rad::SharpSolver<Metric, Closure, m1rad::WenoZ, Opacity>,
                       std::conditional_t<std::is_same_v<Scheme, PaperScheme>,
                                          m1rad::PaperSolver<Metric, Closure, Recon, Opacity>,
                                          m1rad::Solver<Metric, Closure, Recon, Opacity>>>;

}  // namespace example

namespace example::schemes {

using namespace m1rad;

// One metric stands for all that are not flat.
using Flat = Minkowski;
using Curved = KerrSchild;

using Grey = OpacityPerMass;
using PaperPlasma = OpacitySum<Thomson, FreeFree>;
using Plasma = OpacitySum<OpacitySum<Thomson, Bremsstrahlung>, Compton>;

template <class Metric, class Closure, class Recon, class Opacity, class... Parts>
using Default = typename Solver<Metric, Closure, Recon, Opacity>::template With<Parts...>::Scheme;

template <class Metric, class Closure, class Recon, class Opacity, class... Parts>
using Paper =
    typename PaperSolver<Metric, Closure, Recon, Opacity>::template With<Parts...>::Scheme;

template <class Metric, class Closure, class Opacity, class... Parts>
using Sharp =
    typename SharpSolver<Metric, Closure, WenoZ, Opacity>::template With<Parts...>::Scheme;

using Gas = Default<Flat, NoRadiation, Minmod, Transparent>;
using CurvedGas = Default<Curved, NoRadiation, Minmod, Transparent>;
using PaperGas = Paper<Flat, NoRadiation, Minmod, Transparent>;
using PaperGasMp5 = Paper<Flat, NoRadiation, Mp5, Transparent>;
using Doughnut = Paper<Curved, NoRadiation, Minmod, Transparent>;
using Mhd = Default<Flat, NoRadiation, Minmod, Transparent, MagneticField>;
using MhdMp5 = Default<Flat, NoRadiation, Mp5, Transparent, MagneticField>;
using CurvedMhd = Default<Curved, NoRadiation, Minmod, Transparent, MagneticField>;
using PaperMhd = Paper<Flat, NoRadiation, Minmod, Transparent, MagneticField>;
using PaperMhdMp5 = Paper<Flat, NoRadiation, Mp5, Transparent, MagneticField>;
using Slab = Default<Flat, M1, Minmod, Grey>;
using PaperSlab = Paper<Flat, M1, Minmod, Grey>;
using EddingtonSlab = Default<Flat, Eddington, Minmod, Grey>;
using PaperEddingtonSlab = Paper<Flat, Eddington, Minmod, Grey>;
using ViscousSlab = Default<Flat, M1, Minmod, Grey, RadiativeViscosity>;
using CurvedGrey = Default<Curved, M1, Minmod, Grey>;
using Wave = Default<Flat, M1, Minmod, OpacityPerLength>;
using PaperWave = Paper<Flat, M1, Minmod, OpacityPerLength>;
using MhdWave = Default<Flat, M1, Minmod, OpacityPerLength, MagneticField>;
using PaperMhdWave = Paper<Flat, M1, Minmod, OpacityPerLength, MagneticField>;
using Marshak = Default<Flat, M1, Minmod, PowerLawOpacity, FixedGas>;
using Lamp = Default<Curved, M1, Minmod, Grey, FixedGasAndTemperature>;
using ViscousLamp = Default<Curved, M1, Minmod, Grey, FixedGasAndTemperature, RadiativeViscosity>;
using Beam = Paper<Curved, M1, Minmod, Transparent>;
using Atmosphere = Paper<Curved, M1, Mp5, Thomson>;
using Bondi = Default<Curved, M1, Mp5, PaperPlasma>;
using PaperBondi = Paper<Curved, M1, Mp5, PaperPlasma>;
using Torus = Default<Curved, M1, Minmod, PaperPlasma>;
using ComptonTorus = Default<Curved, M1, Minmod, OpacitySum<PaperPlasma, ThermalCompton>>;
using Disc = Default<Curved, M1, Minmod, Plasma, MagneticField, Dynamo, RadiativeViscosity>;
using PhotonDisc =
    Default<Curved, M1, Minmod, Plasma, MagneticField, Dynamo, RadiativeViscosity, PhotonNumber>;
using SharpGas = Sharp<Flat, NoRadiation, Transparent>;
using SharpCurvedGas = Sharp<Curved, NoRadiation, Transparent>;
using SharpMhd = Sharp<Flat, NoRadiation, Transparent, MagneticField>;
using SharpCurvedMhd = Sharp<Curved, NoRadiation, Transparent, MagneticField>;
using SharpSlab = Sharp<Flat, M1, Grey>;
using SharpEddingtonSlab = Sharp<Flat, Eddington, Grey>;
using SharpWave = Sharp<Flat, M1, OpacityPerLength>;
using SharpMhdWave = Sharp<Flat, M1, OpacityPerLength, MagneticField>;
using SharpCurvedGrey = Sharp<Curved, M1, Grey>;
using SharpTorus = Sharp<Curved, M1, PaperPlasma>;
using SharpComptonTorus = Sharp<Curved, M1, OpacitySum<PaperPlasma, ThermalCompton>>;
using SharpDisc = Sharp<Curved, M1, Plasma, MagneticField, Dynamo, RadiativeViscosity>;
using SharpPhotonDisc =
    Sharp<Curved, M1, Plasma, MagneticField, Dynamo, RadiativeViscosity, PhotonNumber>;

// One number of directions stands for all.
using Sn = Ordinates<1>;
using OrdinateSlab = Default<Flat, Sn, Minmod, Grey>;
using OrdinateLamp = Default<Curved, Sn, Minmod, Grey, FixedGasAndTemperature>;
using OrdinateMarshak = Default<Flat, Sn, Minmod, PowerLawOpacity, FixedGas>;
using SharpOrdinateGrey = Sharp<Curved, Sn, Grey>;
using OrdinateDisc = Default<Curved, Sn, Minmod, Plasma, MagneticField, Dynamo>;
using OrdinatePhotonDisc = Default<Curved, Sn, Minmod, Plasma, MagneticField, Dynamo, PhotonNumber>;
using SharpOrdinateDisc = Sharp<Curved, Sn, Plasma, MagneticField, Dynamo>;
using SharpOrdinatePhotonDisc = Sharp<Curved, Sn, Plasma, MagneticField, Dynamo, PhotonNumber>;

}  // namespace example::schemes

extern template struct m1rad::Compiled<example::schemes::Gas>;
extern template struct m1rad::Compiled<example::schemes::CurvedGas>;
extern template struct m1rad::Compiled<example::schemes::PaperGas>;
extern template struct m1rad::Compiled<example::schemes::PaperGasMp5>;
extern template struct m1rad::Compiled<example::schemes::Doughnut>;
extern template struct m1rad::Compiled<example::schemes::Mhd>;
extern template struct m1rad::Compiled<example::schemes::MhdMp5>;
extern template struct m1rad::Compiled<example::schemes::CurvedMhd>;
extern template struct m1rad::Compiled<example::schemes::PaperMhd>;
extern template struct m1rad::Compiled<example::schemes::PaperMhdMp5>;
extern template struct m1rad::Compiled<example::schemes::Slab>;
extern template struct m1rad::Compiled<example::schemes::PaperSlab>;
extern template struct m1rad::Compiled<example::schemes::EddingtonSlab>;
extern template struct m1rad::Compiled<example::schemes::PaperEddingtonSlab>;
extern template struct m1rad::Compiled<example::schemes::ViscousSlab>;
extern template struct m1rad::Compiled<example::schemes::CurvedGrey>;
extern template struct m1rad::Compiled<example::schemes::Wave>;
extern template struct m1rad::Compiled<example::schemes::PaperWave>;
extern template struct m1rad::Compiled<example::schemes::MhdWave>;
extern template struct m1rad::Compiled<example::schemes::PaperMhdWave>;
extern template struct m1rad::Compiled<example::schemes::Marshak>;
extern template struct m1rad::Compiled<example::schemes::Lamp>;
extern template struct m1rad::Compiled<example::schemes::ViscousLamp>;
extern template struct m1rad::Compiled<example::schemes::Beam>;
extern template struct m1rad::Compiled<example::schemes::Atmosphere>;
extern template struct m1rad::Compiled<example::schemes::Bondi>;
extern template struct m1rad::Compiled<example::schemes::PaperBondi>;
extern template struct m1rad::Compiled<example::schemes::Torus>;
extern template struct m1rad::Compiled<example::schemes::ComptonTorus>;
extern template struct m1rad::Compiled<example::schemes::Disc>;
extern template struct m1rad::Compiled<example::schemes::PhotonDisc>;
extern template struct m1rad::Compiled<example::schemes::SharpGas>;
extern template struct m1rad::Compiled<example::schemes::SharpCurvedGas>;
extern template struct m1rad::Compiled<example::schemes::SharpMhd>;
extern template struct m1rad::Compiled<example::schemes::SharpCurvedMhd>;
extern template struct m1rad::Compiled<example::schemes::SharpSlab>;
extern template struct m1rad::Compiled<example::schemes::SharpEddingtonSlab>;
extern template struct m1rad::Compiled<example::schemes::SharpWave>;
extern template struct m1rad::Compiled<example::schemes::SharpMhdWave>;
extern template struct m1rad::Compiled<example::schemes::SharpCurvedGrey>;
extern template struct m1rad::Compiled<example::schemes::SharpTorus>;
extern template struct m1rad::Compiled<example::schemes::SharpComptonTorus>;
extern template struct m1rad::Compiled<example::schemes::SharpDisc>;
extern template struct m1rad::Compiled<example::schemes::SharpPhotonDisc>;
extern template struct m1rad::Compiled<example::schemes::OrdinateSlab>;
extern template struct m1rad::Compiled<example::schemes::OrdinateLamp>;
extern template struct m1rad::Compiled<example::schemes::OrdinateDisc>;
extern template struct m1rad::Compiled<example::schemes::OrdinatePhotonDisc>;
extern template struct m1rad::Compiled<example::schemes::SharpOrdinateDisc>;
extern template struct m1rad::Compiled<example::schemes::SharpOrdinatePhotonDisc>;
extern template struct m1rad::Compiled<example::schemes::OrdinateMarshak>;
extern template struct m1rad::Compiled<example::schemes::SharpOrdinateGrey>;
