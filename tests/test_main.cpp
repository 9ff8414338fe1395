#define CATCH_CONFIG_RUNNER
#include "catch.h"

// NOLINTNEXTLINE(bugprone-exception-escape): only a lack of memory escapes Catch2
int main(int argc, char** argv) { return Catch::Session().run(argc, argv); }
