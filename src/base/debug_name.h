#pragma once

#include <memory>
#include <string>
#include <string_view>

namespace scoria {

// The name that the application gives an object. Allocates nothing until it is set or shared. Thread-safe.
class DebugName {
 public:
  void set(std::string_view name);
  std::string get() const;

  // A name that follows this one, and outlives it.
  DebugName share() const;

 private:
  mutable std::shared_ptr<std::string> text_;
};

}  // namespace scoria
