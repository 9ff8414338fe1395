#include "observe/checks/shadow_memory.h"

#include <utility>

namespace scoria::observe {

void ShadowPool::take_back(ShadowPage& page) noexcept {
  runs.take_back(std::move(page.runs));
  for (std::unique_ptr<ShadowPage::Records>& rank : page.ranks) records.take_back(std::move(rank));
}

ShadowMemory::~ShadowMemory() {
  for (ShadowPage* page : pages_) pool_.take_back(*page);
}

ShadowPage& ShadowMemory::page(uint64_t number) {
  const std::lock_guard lock(mutex_);
  ShadowPage*& page = by_number_[number];
  if (page == nullptr) page = pages_.emplace_back(arena_.make<ShadowPage>());
  return *page;
}

}  // namespace scoria::observe
