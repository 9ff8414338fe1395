// Walking pNext chains, and the two-call idiom for returning arrays.

#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "vulkan_additions.h"

namespace scoria::api {

// The structure of this type in an input chain, or null.
template <typename Structure>
const Structure* find_in_chain(const void* chain, VkStructureType type) {
  for (auto* link = static_cast<const VkBaseInStructure*>(chain); link != nullptr; link = link->pNext) {
    if (link->sType == type) return reinterpret_cast<const Structure*>(link);
  }
  return nullptr;
}

// The same in an output chain.
template <typename Structure>
Structure* find_in_chain(void* chain, VkStructureType type) {
  return const_cast<Structure*>(find_in_chain<Structure>(static_cast<const void*>(chain), type));
}

// Overwrites an output structure, except for the sType and pNext that the application set.
template <typename Structure>
void fill_output(Structure& output, Structure value) {
  value.sType = output.sType;
  value.pNext = output.pNext;
  output = value;
}

// An application's array. The pointer may hold anything when the count is zero.
template <typename Element>
std::span<Element> array_of(Element* elements, uint32_t count) {
  return count == 0 ? std::span<Element>() : std::span<Element>(elements, count);
}

// Counts elements when the application passes no array, and otherwise fills as many as fit.
template <typename Element>
class OutputArray {
 public:
  OutputArray(uint32_t* count, Element* elements)
      : count_(count), elements_(elements), capacity_(elements != nullptr ? *count : 0) {
    *count_ = 0;
  }

  // The next element to fill, or null if it is only being counted or does not fit.
  Element* next() {
    if (elements_ == nullptr) {
      ++*count_;
      return nullptr;
    }
    if (*count_ < capacity_) return &elements_[(*count_)++];
    incomplete_ = true;
    return nullptr;
  }

  void append(const Element& value) {
    Element* element = next();
    if (element == nullptr) return;
    if constexpr (requires { element->pNext; }) {
      fill_output(*element, value);
    } else {
      *element = value;
    }
  }

  VkResult result() const { return incomplete_ ? VK_INCOMPLETE : VK_SUCCESS; }

 private:
  uint32_t* count_;
  Element* elements_;
  uint32_t capacity_;
  bool incomplete_ = false;
};

// The two-call idiom for a list that is already at hand.
template <typename Values, typename Element>
VkResult write_array(const Values& values, uint32_t& count, Element* elements) {
  OutputArray output(&count, elements);
  for (const Element& value : values) output.append(value);
  return output.result();
}

}  // namespace scoria::api
