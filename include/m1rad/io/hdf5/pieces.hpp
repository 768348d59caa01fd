// How the ranks fill the datasets of one file at once. They pass their values on so that each holds
// a contiguous piece, and write that with the system's own calls. MPI-IO has no part in it.
//
// A client of a network file system writes back whole pages, so no two ranks may write to the same
// page. Datasets of more than one piece start on a page, pieces are whole pages, and the last piece
// of every dataset falls to the last rank.
#pragma once

#include <numeric>
#include <optional>

#include "m1rad/io/atomic_file.hpp"
#include "m1rad/io/hdf5/arrays.hpp"

namespace m1rad::detail {

// Which rank writes which points, and in which round.
class Pieces {
 public:
  Pieces(std::int64_t points, int ranks)
      : length(page_points * std::clamp<std::int64_t>(points / ranks / 32 / page_points, 1, 16)),
        rounds((points - 1) / length / ranks + 1),
        skipped_(rounds * ranks - ((points - 1) / length + 1)) {}

  [[nodiscard]] int writer(std::int64_t place) const {
    return static_cast<int>((skipped_ + place / length) / rounds);
  }
  [[nodiscard]] std::int64_t round(std::int64_t place) const {
    return (skipped_ + place / length) % rounds;
  }

  // In points: a 32nd of a block, so that buffers are small beside the solver, but from 1 to 16
  // pages.
  std::int64_t length, rounds;

 private:
  std::int64_t skipped_;  // the turns of the first ranks, for which there is no piece
};

// Points on their way to their writers, each as its place and then its values. All rounds use the
// same buffers, since fresh memory would cost more than the writing.
struct Parcels {
  std::vector<double> sent;      // in the order of the ranks
  std::vector<int> counts;       // of the numbers for each rank
  std::vector<double> received;  // in any order
};

// The memory that a rank takes to write datasets of so many points and numbers: what it sends, what
// it receives, a piece, and HDF5's own.
inline double writing_bytes(std::int64_t points, std::size_t width, int ranks) {
  constexpr double for_hdf5 = 4e6;
  const std::int64_t length = std::min(Pieces(points, ranks).length, points);
  return for_hdf5 + 3.0 * sizeof(double) * static_cast<double>(length * (1 + width));
}

// Takes the local points that are written in one round.
inline void fill_parcels(Parcels& parcels, const Arrays& arrays, const Pieces& pieces,
                         std::int64_t round, int ranks) {
  parcels.sent.clear();
  parcels.counts.assign(ranks, 0);
  const std::size_t stride = 1 + arrays.width();
  parcels.sent.reserve(std::min(pieces.length, arrays.local.size()) * stride);
  layers(arrays.local, 0, arrays.local.lower[0]).for_each([&](Index point) {
    while (point[0] < arrays.local.upper[0]) {
      std::int64_t place = place_in(arrays.whole, point);
      const auto end = static_cast<int>(std::min<std::int64_t>(
          arrays.local.upper[0], point[0] + pieces.length - place % pieces.length));
      if (pieces.round(place) != round) point[0] = end;
      parcels.counts[pieces.writer(place)] += (end - point[0]) * static_cast<int>(stride);
      for (; point[0] < end; ++point[0]) {
        const auto parcel = parcels.sent.insert(parcels.sent.end(), stride, 0.0);
        parcel[0] = static_cast<double>(place++);
        arrays.fill(point, &parcel[1]);
      }
    }
  });
}

// Takes each rank's points to their writers. It is collective.
inline void deliver(Parcels& parcels, [[maybe_unused]] const Ranks& ranks) {
#ifdef M1RAD_WITH_MPI
  if (ranks.size() > 1) {
    std::vector<int> counts(ranks.size()), from(ranks.size()), to(ranks.size());
    MPI_Comm channel = ranks.channel();
    MPI_Alltoall(parcels.counts.data(), 1, MPI_INT, counts.data(), 1, MPI_INT, channel);
    std::exclusive_scan(parcels.counts.begin(), parcels.counts.end(), from.begin(), 0);
    std::exclusive_scan(counts.begin(), counts.end(), to.begin(), 0);
    parcels.received.resize(to.back() + counts.back());
    MPI_Alltoallv(parcels.sent.data(), parcels.counts.data(), from.data(), MPI_DOUBLE,
                  parcels.received.data(), counts.data(), to.data(), MPI_DOUBLE, channel);
    return;
  }
#endif
  parcels.received.swap(parcels.sent);
}

// Calls write() on the last rank for each rank's piece in turn, which it has then `received`.
template <class Write>
void write_in_turn(Parcels& parcels, [[maybe_unused]] const Ranks& ranks, const Write& write) {
#ifdef M1RAD_WITH_MPI
  if (const int last = ranks.size() - 1; last > 0) {
    MPI_Comm channel = ranks.channel();
    std::vector<double>& piece = parcels.received;
    int count = static_cast<int>(piece.size());
    if (ranks.rank() < last)
      return void(MPI_Ssend(piece.data(), count, MPI_DOUBLE, last, 0, channel));
    for (int from = 0; from < last; ++from) {
      write();
      MPI_Status status;
      MPI_Probe(from, 0, channel, &status), MPI_Get_count(&status, MPI_DOUBLE, &count);
      piece.resize(count);
      MPI_Recv(piece.data(), count, MPI_DOUBLE, from, 0, channel, MPI_STATUS_IGNORE);
    }
  }
#endif
  write();
}

// Writes the points of one piece into each dataset. `offsets` has the datasets' first bytes.
inline void write_piece(const PosixFile& file, const Arrays& arrays, const double* offsets,
                        std::int64_t length, const std::vector<double>& numbers) {
  const std::size_t stride = 1 + arrays.width();
  const std::int64_t first = static_cast<std::int64_t>(numbers[0]) / length * length;
  std::vector<double> piece(numbers.size() / stride * arrays.components);
  for (std::size_t n = 0; n < arrays.names.size(); ++n) {
    for (std::size_t at = 0; at < numbers.size(); at += stride) {
      std::copy_n(&numbers[at + 1 + n * arrays.components], arrays.components,
                  &piece[(static_cast<std::int64_t>(numbers[at]) - first) * arrays.components]);
    }
    file.write_at(
        static_cast<std::uint64_t>(offsets[n]) + first * sizeof(double) * arrays.components,
        {reinterpret_cast<const char*>(piece.data()), piece.size() * sizeof(double)});
  }
}

// Fills the datasets of a file that has been laid out, and flushes them to disk. M1RAD_SERIAL_IO in
// the environment leaves all the writing to one rank.
inline void fill_file(const std::filesystem::path& path, const std::vector<Arrays>& all,
                      const double* offsets, const Ranks& ranks) {
  const bool serial = ranks.max(std::getenv("M1RAD_SERIAL_IO") != nullptr ? 1 : 0) > 0;
  std::optional<PosixFile> file;
  Parcels parcels;
  std::string failure;  // the others hear of it at the end, and need this rank's points until then
  for (const Arrays& arrays : all) {
    const Pieces pieces(arrays.whole.size(), ranks.size());
    const auto write = [&] {
      if (parcels.received.empty() || !failure.empty()) return;
      try {
        if (!file) file.emplace(path, O_WRONLY);
        write_piece(*file, arrays, offsets, pieces.length, parcels.received);
      } catch (const OutputError& error) {
        failure = error.what();
      }
    };
    for (std::int64_t round = 0; round < pieces.rounds; ++round) {
      fill_parcels(parcels, arrays, pieces, round, ranks.size());
      deliver(parcels, ranks);
      serial ? write_in_turn(parcels, ranks, write) : write();
    }
    offsets += arrays.names.size();
  }
  ranks.together<OutputError>([&] {
    if (!failure.empty()) throw OutputError(failure);
    if (file) file->sync(), file->drop_from_cache();
    file.reset();
  });
}

}  // namespace m1rad::detail
