// The kernel allows a process about 65,000 mappings (vm.max_map_count). One that has used them all can neither allocate
// nor start a thread, so work that makes many reserves them first, and a sixteenth of the limit is left to the host.

#pragma once

#include <cstddef>

namespace scoria::os {

// Mappings that are about to be made. Any number of threads may hold reservations.
class MappingReservation {
 public:
  MappingReservation() = default;
  MappingReservation(const MappingReservation&) = delete;
  MappingReservation& operator=(const MappingReservation&) = delete;
  ~MappingReservation() { use(count_); }

  // False if the process has too few left.
  bool add(size_t count);
  // Says that up to that many of them exist now.
  void use(size_t count);

 private:
  size_t count_ = 0;
};

}  // namespace scoria::os
