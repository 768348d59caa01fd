// Each header that declares a public name of 1.1, and then those names. A header comes before those
// that include it, so that one translation unit can check them all.
#include <m1rad/version.hpp>
static_assert(M1RAD_VERSION >= 10100 && M1RAD_VERSION_MAJOR >= 1);

#include <m1rad/opacity/axis.hpp>
using m1rad::TableAxis;

#include <m1rad/opacity/law.hpp>
using m1rad::Surroundings, m1rad::most_tracers;

#include <m1rad/opacity/means.hpp>
using m1rad::Means;

#include <m1rad/opacity/ragged.hpp>
using m1rad::RaggedOpacity, m1rad::IsothermNode;

#include <m1rad/opacity/absorbing.hpp>
using m1rad::AbsorbingAs, m1rad::AbsorbingAllBut;

#include <m1rad/opacity/joined.hpp>
using m1rad::JoinedOpacity;

#include <m1rad/opacity/bremsstrahlung.hpp>
using m1rad::Bremsstrahlung;

#include <m1rad/opacity/compton.hpp>
using m1rad::Compton;

#include <m1rad/opacity/synchrotron.hpp>
using m1rad::Synchrotron;

#include <m1rad/flux/viscosity.hpp>
using m1rad::Viscosity;

#include <m1rad/scheme/field/ceilings.hpp>
using m1rad::FieldCeilings;

#include <m1rad/scheme/radiation_part.hpp>
using m1rad::NoRadiation;

#include <m1rad/scheme/tracers.hpp>
using m1rad::Tracers;

#include <m1rad/scheme/fixed_gas.hpp>
using m1rad::FixedGas, m1rad::FixedGasAndTemperature;

#include <m1rad/scheme/field/magnetic_field.hpp>
using m1rad::MagneticField;

#include <m1rad/scheme/field/dynamo.hpp>
using m1rad::Dynamo, m1rad::DynamoRates;

#include <m1rad/scheme/light/photon_number.hpp>
using m1rad::PhotonNumber;

#include <m1rad/scheme/light/viscous_light.hpp>
using m1rad::RadiativeViscosity;

#include <m1rad/host/geometry.hpp>
using m1rad::host::PackedMetric;

#include <m1rad/host/variables.hpp>
using m1rad::host::valencia;

#include <m1rad/host/slice.hpp>
using m1rad::host::Slice, m1rad::host::SliceDerivatives;

#include <m1rad/host/photons.hpp>
using m1rad::host::Photons, m1rad::host::PhotonState, m1rad::host::CountedExchange;

#include <m1rad/host/viscous.hpp>
using m1rad::host::Viscous, m1rad::host::ViscousCell, m1rad::host::Beside;

#include <m1rad/host/block/fields.h>
using ::m1rad_field, ::m1rad_fields, ::m1rad_tally;

#include <m1rad/host/block/tally.hpp>
using m1rad::host::Tally;

#include <m1rad/host/block/options.hpp>
using m1rad::host::BlockOptions, m1rad::host::CellFloor;

#include <m1rad/host/block/block.hpp>
using m1rad::host::Block;

#include <m1rad/host/c_block/m1rad_block.h>
using ::m1rad_block_options, ::m1rad_block_create;

#include <m1rad/eigen.hpp>
using m1rad::to_eigen, m1rad::from_eigen, m1rad::eigen_array, m1rad::host::batch::array_of,
    m1rad::host::batch::tensor_of;

#include <m1rad/solver/grid.hpp>
using m1rad::RadiationBoundary;

#include <m1rad/solver/ledger.hpp>
using m1rad::Addition;

#include <m1rad/solver/point.hpp>
using m1rad::comoving_field2;

#include <m1rad/solver/setup.hpp>
using m1rad::Tracer, m1rad::Heating;

#include <m1rad/diagnostics/cell_values.hpp>
using m1rad::CellValues, m1rad::cell_values;

#include <m1rad/diagnostics/layers.hpp>
using m1rad::nearest_layer;

#include <m1rad/diagnostics/time_averages.hpp>
using m1rad::TimeAverages;

#include <m1rad/diagnostics/optical_depth.hpp>
using m1rad::Toward, m1rad::optical_depth, m1rad::photosphere;

#include <m1rad/io/opacity_table.hpp>
using m1rad::PublishedTable, m1rad::TableOptions;

#include <m1rad/io/run_plan.hpp>
using m1rad::CellQuantity;
