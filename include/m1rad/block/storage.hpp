// The arrays of a block. A driver owns them, without their types, and each kernel gets them all as
// one BlockView. An array that a run does not need is empty.
#pragma once

#include "m1rad/block/mesh.hpp"
#include "m1rad/block/step.hpp"
#include "m1rad/scheme/faces/hydrostatic.hpp"
#include "m1rad/scheme/field/dynamo.hpp"
#include "m1rad/scheme/ordinates/part.hpp"
#include "m1rad/scheme/repairs/flags.hpp"
#include "m1rad/scheme/repairs/floors.hpp"
#include "m1rad/scheme/system.hpp"

namespace m1rad::detail {

// What the edges read of a face: its EMF along the next axis and the one after, and its upwinding.
template <class Real>
struct EmfSample {
  Real E[2], upwinding, unseen;
  M1RAD_RECORD(E[0], E[1], upwinding, unseen)
};

// What a host needs of a face beside its flux.
template <class Real>
struct FaceSpeeds {
  Real crossings;  // of the fastest signal from one cell to the other, per unit time
  Real trapped;    // the speed of sound, as far as the radiation is trapped
  M1RAD_RECORD(crossings, trapped)
};

// Conserved energies, per unit coordinate volume.
template <class Real>
struct Energies {
  Real gas, radiation;
  M1RAD_RECORD(gas, radiation)
};

// What was added to a cell: before its solve, by the solve's repairs, and by the floors.
template <class Real>
struct Added {
  Energies<Real> before, solve, floors;
  Real mass;
  M1RAD_RECORD(before, solve, floors, mass)
};

struct StateStorage {
  Array cells, conserved;
  PerAxis<Array> faces;
};

struct Storage {
  MeshStorage mesh;
  StateStorage start, latest;
  PerAxis<Array> flux, raw_flux, face_emf, speeds, columns, emergence;
  Array source, heating, cell_emf, emf, transfers[2], floors, flags, marks, added, ram;
  Array dynamo_sites, dynamo_drive, dynamo_moments;
  Array intensity_rates, unturned;
  Array group_means[2];  // at each pole
  StageStep step;
  Limits limits;

  // The state from which the stage takes its fluxes.
  [[nodiscard]] const StateStorage& before() const { return step.number == 0 ? start : latest; }
};

// Those that only Ordinates have. Other kernels do not carry them.
template <bool has_ordinates>
struct OrdinateViews {
  explicit OrdinateViews(const Storage& /*s*/) {}
};

template <>
struct OrdinateViews<true> {
  explicit OrdinateViews(const Storage& s)
      : emergence(s.emergence), intensity_rates(s.intensity_rates), unturned(s.unturned) {}

  PerAxis<View<Emergence, Layout::rows>> emergence;  // of the latest stage
  Span intensity_rates;                              // summed as Phi is
  Span unturned;                                     // scratch
};

template <class AnySystem, Space space>
struct BlockView : OrdinateViews<AnySystem::has_ordinates> {
  using System = AnySystem;
  static constexpr bool flat = Mesh<space>::flat, imported = Mesh<space>::imported;
  static constexpr bool has_sources = !flat || (System::traits & trait::has_source) != 0;
  static constexpr Layout layout = Mesh<space>::layout;

  // A host has its own fluxes and sources for the gas, unless it takes Hllc's.
  static constexpr bool has_gas_fluxes = !imported || System::has_contact;
  static constexpr unsigned ours = has_gas_fluxes ? 0U : +is::radiative;
  static constexpr unsigned no_source =
      imported || (System::traits & trait::feeds_others) != 0 ? 0U : +is::sourceless;

  using Cells = View<System::template Cell, Layout::rows>;
  using Faces = View<System::template OnFaces, Layout::rows>;
  using Conserveds = View<System::template Conserved, layout>;
  using Transfers = View<System::template Transfer, layout>;
  using Fluxes = View<System::template Rates, layout, ours, is::fluxless>;
  using RawFluxes = View<System::template Rates, layout>;
  using Sources = View<System::template Rates, layout, ours, no_source>;

  struct State {
    Cells cells;
    Conserveds conserved;  // in the normal frame; `latest` has them after a whole step
    PerAxis<Faces> faces;  // [d] at a cell's lower face along d

    State(const StateStorage& s)  // NOLINT(google-explicit-constructor)
        : cells(s.cells), conserved(s.conserved), faces(s.faces) {}
  };

  BlockView(const System& evolved, const Storage& s)
      : OrdinateViews<System::has_ordinates>(s),
        system(evolved),
        mesh(s.mesh),
        step(s.step),
        limits(s.limits),
        start(s.start),
        latest(s.latest),
        before(s.before()),
        flux(s.flux),
        raw_flux(s.raw_flux),
        source(s.source),
        heating(s.heating),
        face_emf(s.face_emf),
        cell_emf(s.cell_emf),
        emf(s.emf),
        speeds(s.speeds),
        earlier(s.transfers[(s.step.number + 1) % 2]),
        transfers(s.transfers[s.step.number % 2]),
        floors(s.floors),
        flags(s.flags),
        marks(s.marks),
        added(s.added),
        columns(s.columns),
        ram(s.ram),
        group_means{s.group_means[0], s.group_means[1]},
        dynamo_sites(s.dynamo_sites),
        dynamo_drive(s.dynamo_drive),
        dynamo_moments(s.dynamo_moments) {}

  // They are 0 until they are set.
  template <class Real>
  [[nodiscard]] M1RAD_HD Floors<Real> floors_at(const Site<Real>& at) const {
    return floors.empty() ? filled<Floors<Real>>(Real(0.0)) : floors.load(at);
  }

  // Those of the pole whose coarsened rows a site is in.
  template <class Real>
  [[nodiscard]] M1RAD_HD const Span& group_means_at(const Site<Real>& at) const {
    return group_means[at.j < mesh.coarsening.from[0] ? 0 : 1];
  }

  System system;
  Mesh<space> mesh;
  StageStep step;
  Limits limits;

  // At the start of the step; after this stage; and before it, which is one of those two.
  State start, latest, before;

  // Phi: the fluxes and sources of the step's stages so far, summed with their weights.
  PerAxis<Fluxes> flux;
  PerAxis<RawFluxes> raw_flux;  // the latest, before its fourth-order correction
  Sources source;
  Conserveds heating;  // a user's, in the normal frame
  PerAxis<View<EmfSample, Layout::rows>> face_emf;
  View<Vec3, Layout::rows> cell_emf, emf;  // component k of `emf` lies on the edge along k

  PerAxis<View<FaceSpeeds, layout>> speeds;
  Transfers earlier, transfers;  // X after the stage before, and after this one
  View<Floors, layout> floors;
  View<Flags, layout> flags;
  View<Number, Layout::rows> marks;  // with a halo: each cell's failure, or after a step its demand
  View<Added, layout> added;         // in the last stage, where the flags say that something was

  PerAxis<View<Column, Layout::rows>> columns;  // these two serve Hllc, and have ghosts
  View<Number, Layout::rows> ram;
  Span group_means[2];
  View<DynamoSite, layout> dynamo_sites;
  View<DynamoDrive, Layout::rows> dynamo_drive;
  View<DynamoMoments, Layout::rows> dynamo_moments;
};

}  // namespace m1rad::detail
