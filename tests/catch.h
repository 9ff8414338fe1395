#pragma once

#if __has_include(<catch2/catch.hpp>)
#include <catch2/catch.hpp>
// Under its name in Catch2 3.
inline auto ContainsSubstring(const std::string& part) { return Catch::Contains(part); }
#else
#include <catch2/catch_all.hpp>
using Catch::Approx;
using Catch::Matchers::ContainsSubstring;
#endif
