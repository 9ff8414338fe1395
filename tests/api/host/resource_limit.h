#pragma once

#include <sys/resource.h>

#include "catch.h"

namespace scoria::test {

// Lowers one of the limits of `ulimit` while it exists.
class ResourceLimit {
 public:
  ResourceLimit(int resource, rlim_t bytes) : resource_(resource) {
    getrlimit(resource, &usual_);
    const rlimit lowered{bytes, usual_.rlim_max};
    REQUIRE(setrlimit(resource, &lowered) == 0);
  }
  ~ResourceLimit() { setrlimit(resource_, &usual_); }
  ResourceLimit(const ResourceLimit&) = delete;
  ResourceLimit& operator=(const ResourceLimit&) = delete;

 private:
  int resource_;
  rlimit usual_{};
};

}  // namespace scoria::test
