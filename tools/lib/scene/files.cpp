#include "scene/files.h"

#include <unistd.h>

#include <climits>
#include <fstream>
#include <stdexcept>

namespace scoria::scene {
namespace {

std::string program_folder() {
  char path[PATH_MAX] = {};
  if (readlink("/proc/self/exe", path, sizeof(path) - 1) < 0) throw std::runtime_error("cannot find this program");
  const std::string program = path;
  return program.substr(0, program.rfind('/'));
}

}  // namespace

gpu::Spirv load_shader(const std::string& name) {
  return read_words(program_folder() + "/../shaders/" + name + ".spv");
}

std::vector<uint32_t> read_words(const std::string& path) {
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  if (!file) throw std::runtime_error("cannot read " + path);
  std::vector<uint32_t> words(file.tellg() / sizeof(uint32_t));
  file.seekg(0).read(reinterpret_cast<char*>(words.data()), words.size() * sizeof(uint32_t));
  return words;
}

void write_words(const std::string& path, const std::vector<uint32_t>& words) {
  std::ofstream file(path, std::ios::binary);
  file.write(reinterpret_cast<const char*>(words.data()), words.size() * sizeof(uint32_t)).flush();
  if (!file) throw std::runtime_error("cannot write " + path);
}

}  // namespace scoria::scene
