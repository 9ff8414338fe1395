#include "base/settings.h"

#include <map>
#include <vector>

#include "catch.h"

namespace scoria {
namespace {

struct Parsed {
  Settings settings;
  std::vector<std::string> warnings;
};

Parsed parse(const std::map<std::string, const char*>& variables) {
  Parsed parsed;
  parsed.settings =
      parse_settings([&](const char* name) { return variables.contains(name) ? variables.at(name) : nullptr; },
                     [&](const std::string& warning) { parsed.warnings.push_back(warning); });
  return parsed;
}

TEST_CASE("settings ignore case and surrounding spaces, and empty means unset") {
  const Parsed parsed = parse({{"SCORIA_TIER", " JIT "},
                               {"SCORIA_THREADS", "7\r"},
                               {"SCORIA_CHECK", "Spirv, bounds"},
                               {"SCORIA_TIMEOUT_MS", "  "}});
  CHECK(parsed.warnings.empty());
  CHECK(parsed.settings.tier == Tier::Jit);
  CHECK(parsed.settings.threads == 7);
  CHECK(parsed.settings.check_bounds);
  CHECK(parsed.settings.check_spirv);
  CHECK(parsed.settings.timeout_ms == 60000);
}

TEST_CASE("a bad setting gives one warning and the default") {
  const char* value = GENERATE("0", "-1", "2x", "1.5", "99999999999999999999");
  const Parsed parsed = parse({{"SCORIA_THREADS", value}});
  REQUIRE(parsed.warnings.size() == 1);
  CHECK(parsed.warnings[0] ==
        std::string("SCORIA_THREADS=") + value + " is ignored: it accepts a whole number from 1 to 1024");
  CHECK(parsed.settings.threads == 0);
}

TEST_CASE("one bad word voids the whole list of checks") {
  const Parsed parsed = parse({{"SCORIA_CHECK", "bounds,racing"}});
  REQUIRE(parsed.warnings.size() == 1);
  CHECK(parsed.warnings[0].ends_with("has no check \"racing\""));
  CHECK_FALSE(parsed.settings.check_bounds);
}

TEST_CASE("the word all turns on every check") {
  const Settings all = parse({{"SCORIA_CHECK", "all"}}).settings;
  CHECK((all.check_bounds && all.check_spirv && all.check_races && all.check_hazards && all.check_undefined));
  CHECK_FALSE(all.poison);
}

TEST_CASE("the cache folder follows SCORIA_CACHE, then XDG_CACHE_HOME, then HOME") {
  CHECK(parse({{"SCORIA_CACHE", "Off"}, {"HOME", "/h"}}).settings.cache_folder.empty());
  CHECK(parse({{"SCORIA_CACHE", "/Mine"}, {"XDG_CACHE_HOME", "/x"}}).settings.cache_folder == "/Mine");
  CHECK(parse({{"XDG_CACHE_HOME", "/x"}, {"HOME", "/h"}}).settings.cache_folder == "/x/scoria");
  CHECK(parse({{"XDG_CACHE_HOME", "relative"}, {"HOME", "/h"}}).settings.cache_folder == "/h/.cache/scoria");
  CHECK(parse({}).settings.cache_folder.empty());
}

}  // namespace
}  // namespace scoria
