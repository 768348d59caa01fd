// Lets an aggregate gain members without breaking `auto [a, b] = x`: a structured binding takes
// those that its `bound_members` ties together.
#pragma once

#include <tuple>
#include <type_traits>

namespace m1rad {
namespace detail {

template <class T>
using BoundMembers = decltype(T::bound_members(std::declval<T&>()));

template <class T>
concept HasBoundMembers = requires {
  typename BoundMembers<T>;
};

}  // namespace detail

template <std::size_t i, class T>
requires detail::HasBoundMembers<std::remove_cvref_t<T>>
decltype(auto) get(T&& aggregate) {
  auto& member = std::get<i>(aggregate.bound_members(aggregate));
  if constexpr (std::is_lvalue_reference_v<T>) {
    return (member);
  } else {
    return std::move(member);
  }
}

}  // namespace m1rad

// NOLINTBEGIN(bugprone-std-namespace-modification): the standard asks for these two.
template <m1rad::detail::HasBoundMembers T>
struct std::tuple_size<T> : std::tuple_size<m1rad::detail::BoundMembers<T>> {};

template <std::size_t i, m1rad::detail::HasBoundMembers T>
struct std::tuple_element<i, T>
    : std::remove_reference<std::tuple_element_t<i, m1rad::detail::BoundMembers<T>>> {};
// NOLINTEND(bugprone-std-namespace-modification)
