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

  // A copy that sees later calls of set(), and stays valid after the object is destroyed.
  DebugName share() const;

 private:
  mutable std::shared_ptr<std::string> text_;
};

}  // namespace scoria
