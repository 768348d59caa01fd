// Each header that declares a public name, alone, with a use of those names. The build compiles
// this file once for each of its macros.
#if defined(CLOSURE_EDDINGTON_HPP)
#include <m1rad/closure/eddington.hpp>
m1rad::Eddington closure{};

#elif defined(CLOSURE_M1_HPP)
#include <m1rad/closure/m1.hpp>
m1rad::M1 closure{};

#elif defined(CORE_CONFIG_HPP)
#include <m1rad/core/config.hpp>
M1RAD_HD int one() { return 1; }

#elif defined(CORE_RECORD_HPP)
#include <m1rad/core/record.hpp>
using m1rad::operator+, m1rad::operator-, m1rad::operator*;

#elif defined(CORE_STATE_HPP)
#include <m1rad/core/state.hpp>
m1rad::GasState<double> gas{1, 2, {3, 4, 5}};

#elif defined(CORE_STATUS_HPP)
#include <m1rad/core/status.hpp>
using m1rad::Status;
static_assert(has(Status::ok | Status::safe_path, Status::safe_path));
static_assert(is_usable(Status::gas_repaired) && !is_solved(Status::radiation_repaired));
static_assert(is_solved(Status::outside_table) && !is_solved(Status::approximate));

#elif defined(CORE_TENSOR_HPP)
#include <m1rad/core/tensor.hpp>
m1rad::Vec3<double> v{1, 2, 3};
m1rad::Sym4<double> g{-1, v, m1rad::Sym3<double>{1, 0, 0, 1, 0, 1}};
m1rad::FourMomentum<double> row{1, 2.0 * v + v - v};

#elif defined(CORE_UNITS_HPP)
#include <m1rad/core/units.hpp>
static_assert(m1rad::Units{1, 2, 1}.g_per_cm3() == 0.5);

#elif defined(FLUX_OPAQUE_HPP)
#include <m1rad/flux/opaque.hpp>
m1rad::DiffusionLimit<m1rad::LaxFriedrichs> flux{};

#elif defined(FLUX_RIEMANN_HPP)
#include <m1rad/flux/riemann.hpp>
m1rad::Hll hll{};
m1rad::LaxFriedrichs lax{};

#elif defined(GAS_IDEAL_GAS_HPP)
#include <m1rad/gas/ideal_gas.hpp>
m1rad::IdealGas gas{1.4};

#elif defined(HOST_HPP)
#include <m1rad/host.hpp>
using m1rad::host::Radiation, m1rad::host::batch::exchange, m1rad::Units, m1rad::M1,
    m1rad::Eddington, m1rad::OpacityFunction, m1rad::Thomson, m1rad::OpacityPerMass,
    m1rad::TabulatedOpacity;

#elif defined(HOST_ARRAYS_H)
#include <m1rad/host/arrays.h>
m1rad_array array;
m1rad_tensor tensor;
m1rad_geometry geometry;
m1rad_curvature curvature;
m1rad_primitives primitives;
m1rad_conserved conserved;
m1rad_faces faces;
m1rad_fluxes fluxes;

#elif defined(HOST_BATCH_HPP)
#include <m1rad/host/batch.hpp>
namespace batch = m1rad::host::batch;
using batch::to_conserved, batch::to_primitives, batch::flux, batch::source, batch::exchange,
    batch::to_fluid_frame, batch::from_fluid_frame;

#elif defined(HOST_GEOMETRY_HPP)
#include <m1rad/host/geometry.hpp>
namespace host = m1rad::host;
using host::Geometry, host::geometry, host::Connection, host::MetricDerivatives;

#elif defined(HOST_M1RAD_H)
#include <m1rad/host/m1rad.h>
m1rad_radiation* create(const m1rad_options& options) { return m1rad_create(&options, nullptr); }

#elif defined(HOST_RADIATION_HPP)
#include <m1rad/host/radiation.hpp>
m1rad::host::Radiation<m1rad::Transparent> radiation{{}, m1rad::host::harm};

#elif defined(HOST_VARIABLES_HPP)
#include <m1rad/host/variables.hpp>
namespace host = m1rad::host;
host::Conventions conventions[] = {
    host::harm, host::athena, {host::Thermal::internal_energy, host::Energy::without_rest_mass}};
using host::Gas, host::Moments, host::Primitives, host::Conserved, host::FluidFrame,
    host::Recovered, host::Flux, host::Exchange;

#elif defined(IO_ATOMIC_FILE_HPP)
#include <m1rad/io/atomic_file.hpp>
const std::runtime_error& base(const m1rad::OutputError& error) { return error; }

#elif defined(IO_CHECKPOINT_HPP)
#include <m1rad/io/checkpoint.hpp>
using m1rad::write_checkpoint, m1rad::restart;

#elif defined(IO_OPACITY_TABLE_HPP)
#include <m1rad/io/opacity_table.hpp>
static_assert(sizeof(m1rad::OpacityTable) > 0);

#elif defined(IO_RUN_HPP)
#include <m1rad/io/run.hpp>
static_assert(sizeof(m1rad::Run) + sizeof(m1rad::RunPlan) > 0);
using m1rad::write_snapshot, m1rad::write_checkpoint, m1rad::restart, m1rad::OutputError;

#elif defined(IO_RUN_PLAN_HPP)
#include <m1rad/io/run_plan.hpp>
static_assert(sizeof(m1rad::RunPlan) > 0);
m1rad::Stop stop = m1rad::Stop::wall_time;

#elif defined(IO_SNAPSHOT_HPP)
#include <m1rad/io/snapshot.hpp>
using m1rad::write_snapshot;

#elif defined(IO_SOLVER_VIEW_HPP)
#include <m1rad/io/solver_view.hpp>
static_assert(sizeof(m1rad::Metadata) > 0);

#elif defined(IO_TEXT_TABLE_HPP)
#include <m1rad/io/text_table.hpp>
static_assert(sizeof(m1rad::TextTable) > 0);

#elif defined(M1RAD_HPP)
#include <m1rad/m1rad.hpp>
using m1rad::Solver, m1rad::SphericalMinkowski, m1rad::KerrSchild, m1rad::Mapped,
    m1rad::OpacityFunction, m1rad::Thomson, m1rad::OpacityPerMass, m1rad::TabulatedOpacity,
    m1rad::AnalyticExchange, m1rad::Units;
using Explicit = Solver<m1rad::CylindricalMinkowski, m1rad::M1, m1rad::Mp5, m1rad::Transparent,
                        m1rad::DiffusionLimit<m1rad::LaxFriedrichs>, m1rad::ExplicitExchange>;

#elif defined(METRIC_FLAT_HPP)
#include <m1rad/metric/flat.hpp>
m1rad::Vec3<double> place{2, 1, 0};
m1rad::Sym4<double> g[] = {m1rad::CylindricalMinkowski{}(place),
                           m1rad::SphericalMinkowski{}(place)};

#elif defined(METRIC_KERR_HPP)
#include <m1rad/metric/kerr.hpp>
m1rad::Vec3<double> place{m1rad::horizon_radius(0.5) + 1, 1, 0};
m1rad::Sym4<double> g[] = {m1rad::Schwarzschild{}(place), m1rad::BoyerLindquist{0.5}(place),
                           m1rad::KerrSchild{0.5}(place), m1rad::CartesianKerrSchild{0.5}(place)};
double r = m1rad::CartesianKerrSchild{0.5}.radius(place);

#elif defined(METRIC_MAPS_HPP)
#include <m1rad/metric/maps.hpp>
m1rad::Mapped metric{m1rad::Mapped{m1rad::Minkowski{}, m1rad::LogRadius{1}},
                     m1rad::EquatorialTheta{0.3}};
m1rad::Vec3<double> place = metric.physical(m1rad::Vec3<double>{metric.grid_radius(2), 0.5, 0});

#elif defined(METRIC_METRIC_HPP)
#include <m1rad/metric/metric.hpp>
m1rad::Symmetry symmetry{true, true, true, m1rad::Minkowski::symmetry.flat};
m1rad::Chart chart = m1rad::Chart::cylindrical;

#elif defined(OPACITY_FUNCTION_HPP)
#include <m1rad/opacity/function.hpp>
using m1rad::OpacityFunction;

#elif defined(OPACITY_LAW_HPP)
#include <m1rad/opacity/law.hpp>
m1rad::Medium<m1rad::Transparent> medium{{1.4}, 1, {}};
m1rad::Opacities<double> k = medium.opacity(m1rad::Conditions<double>{1, 1, 1});
namespace math = m1rad::math;
using math::abs, math::sqrt, math::exp, math::log, math::pow, math::sin, math::cos, math::acos,
    math::atan, math::tanh, math::min, math::max;
double chosen = math::select(true, 1.0, 2.0);

#elif defined(OPACITY_PLASMA_HPP)
#include <m1rad/opacity/plasma.hpp>
m1rad::Units units;
auto law = m1rad::Thomson(units) + m1rad::KleinNishina(units) + m1rad::FreeFree(units) +
           m1rad::ThermalCompton(units);

#elif defined(OPACITY_SIMPLE_HPP)
#include <m1rad/opacity/simple.hpp>
auto law =
    m1rad::OpacityPerLength{1, 2} + m1rad::OpacityPerMass{1, 2} + m1rad::PowerLawOpacity{1, 2, 3};

#elif defined(OPACITY_SUM_HPP)
#include <m1rad/opacity/sum.hpp>
using m1rad::Transparent;
m1rad::OpacitySum<Transparent, Transparent> law = Transparent{} + Transparent{};

#elif defined(OPACITY_TABLE_HPP)
#include <m1rad/opacity/table.hpp>
m1rad::TabulatedOpacity law{m1rad::TableAxis{}, m1rad::TableAxis{}, nullptr};

#elif defined(RECON_MINMOD_HPP)
#include <m1rad/recon/minmod.hpp>
double face = m1rad::Minmod{2}(1.0, 2.0, 3.0);

#elif defined(RECON_MP5_HPP)
#include <m1rad/recon/mp5.hpp>
double face = m1rad::Mp5{}(1.0, 2.0, 3.0, 4.0, 5.0);

#elif defined(SOLVER_ERRORS_HPP)
#include <m1rad/solver/errors.hpp>
std::runtime_error errors[] = {m1rad::InputError("a"), m1rad::RunError("b")};

#elif defined(SOLVER_GRID_HPP)
#include <m1rad/solver/grid.hpp>
m1rad::Grid grid{m1rad::Axis{2, 0, 1, m1rad::Boundary::mirror}};
m1rad::Box box{m1rad::Index{}, m1rad::Index{1, 1, 1}};

#elif defined(SOLVER_INTEGRATORS_HPP)
#include <m1rad/solver/integrators.hpp>
m1rad::SspRk3 paper{};
m1rad::Imex imex{};

#elif defined(SOLVER_LEDGER_HPP)
#include <m1rad/solver/ledger.hpp>
m1rad::Budget budget{};
m1rad::Totals totals{};
m1rad::Flow flow{};
m1rad::Ledger ledger{};

#elif defined(SOLVER_POINT_HPP)
#include <m1rad/solver/point.hpp>
m1rad::Ghost ghost{m1rad::Point{}, m1rad::Point{}, m1rad::State{}};
using m1rad::zamo_radiation, m1rad::with_zamo_radiation;

#elif defined(SOLVER_RANKS_HPP)
#include <m1rad/solver/ranks.hpp>
int size(const m1rad::Ranks& ranks) { return ranks.size(); }
#ifdef M1RAD_WITH_MPI
MPI_Comm communicator() { return m1rad::Ranks(MPI_COMM_WORLD).communicator(); }
#endif

#elif defined(SOLVER_SETUP_HPP)
#include <m1rad/solver/setup.hpp>
using m1rad::Setup;
m1rad::Floor least{1, 2, 3};

#elif defined(SOLVER_SOLVER_HPP)
#include <m1rad/solver/solver.hpp>
using Plain = m1rad::Solver<m1rad::Minkowski, m1rad::M1, m1rad::Minmod>;
using Paper = m1rad::PaperSolver<m1rad::Minkowski, m1rad::Eddington, m1rad::Mp5>;

#elif defined(SOLVER_VARIABLES_HPP)
#include <m1rad/solver/variables.hpp>
m1rad::NoRadiation closure{};

#elif defined(SOURCE_ANALYTIC_HPP)
#include <m1rad/source/analytic.hpp>
m1rad::AnalyticExchange source{};

#elif defined(SOURCE_EXPLICIT_HPP)
#include <m1rad/source/explicit.hpp>
m1rad::ExplicitExchange source{};

#elif defined(SOURCE_GEOMETRIC_HPP)
#include <m1rad/source/geometric.hpp>
m1rad::BalancedSources balanced{};
m1rad::PaperSources paper{};

#elif defined(SOURCE_IMPLICIT_HPP)
#include <m1rad/source/implicit.hpp>
m1rad::ImplicitExchange source{};

#else
#error "No header was chosen"
#endif
