#include "wsi/window.h"

namespace scoria::wsi {
namespace {

// There is no screen to show a picture on, or to pace it by.
class HeadlessPresenter final : public Presenter {
 public:
  void show(const format::Surface& /*picture*/, const Frame& /*frame*/) override {}
};

class HeadlessWindow final : public Window {
 public:
  NativeId native_id() const override { return {this, 0}; }

  std::unique_ptr<Presenter> make_presenter(const PresenterInfo& /*info*/) const override {
    return std::make_unique<HeadlessPresenter>();
  }
};

}  // namespace

std::shared_ptr<Window> make_headless_window() { return std::make_shared<HeadlessWindow>(); }

}  // namespace scoria::wsi
