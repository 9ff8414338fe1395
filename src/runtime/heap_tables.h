#pragma once

#include <cstdint>

#include "runtime/page_table.h"
#include "runtime/view_table.h"

namespace scoria::runtime {

// What makes a descriptor heap safe to use whatever it holds. Only a device with descriptorHeap enabled has them.
struct HeapTables {
  explicit HeapTables(ViewTable::Descriptor stand_in) : views(stand_in) {}

  PageTable pages;  // the device's AllocationTable keeps it up to date
  ViewTable views;
};

}  // namespace scoria::runtime
