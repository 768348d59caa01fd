// Whether a file was cut within its last number, which leaves another number. Any earlier cut
// breaks its layout or leaves whole entries.
#pragma once

#include "m1rad/io/opacity/listing.hpp"

namespace m1rad::detail {

// How many characters follow a number's whole part: its decimals and its exponent.
inline std::size_t tail_length(std::string_view number) {
  return number.size() - std::min(number.find_first_not_of("+-0123456789"), number.size());
}

// The last numbers of at most `rows` lines above line i. A lone line has those before its last.
inline TextFields numbers_before_end(const Listing& file, std::size_t i, std::size_t rows) {
  TextFields numbers;
  for (std::size_t above = i; above-- > 0 && numbers.size() < rows;) {
    if (!file.starts_with_number(above)) break;
    numbers.push_back(file.words(above).back());
  }
  if (numbers.empty()) numbers = file.words(i), numbers.pop_back();
  return numbers;
}

[[noreturn]] inline void refuse_cut(const Listing& file) {
  const std::size_t i = file.size() - 1;
  file.refuse(i,
              "the file seems cut short at '{}', with no line end after it. If it is whole, end "
              "this line",
              excerpt(file.words(i).back()));
}

// Refuses a last number with no line end after it, if it has fewer decimals than those in `rows`
// rows above it. A program writes each row alike, so one row tells. People and spreadsheets vary
// their digits and may leave out the line end, so for their files only all rows do.
inline void require_whole_last_number(const Listing& file, std::size_t rows) {
  if (!file.ends_within_row()) return;
  const std::size_t i = file.size() - 1;
  const std::size_t tail = tail_length(file.words(i).back());
  const TextFields before = numbers_before_end(file, i, rows);
  const auto is_longer = [tail](std::string_view number) {
    return is_number(number) && tail_length(number) > tail;
  };
  if (is_number(file.words(i).back()) && !before.empty() && std::ranges::all_of(before, is_longer))
    refuse_cut(file);
}

}  // namespace m1rad::detail
