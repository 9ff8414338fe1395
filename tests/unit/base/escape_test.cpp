#include "base/escape.h"

#include "catch.h"

namespace scoria {

TEST_CASE("quoted text cannot break out of a JSON string or drive a terminal") {
  CHECK(quoted_text("a\"b\\c\nd\te") == R"("a\"b\\c\nd\te")");
  CHECK(quoted_text("\x1b[2J\r\x7f") == R"("\u001b[2J\u000d\u007f")");
  CHECK(quoted_text("\xc2\x9b") == R"("\u009b")");
  CHECK(printable("say \"hi\"\n") == R"(say "hi"\n)");
}

TEST_CASE("valid UTF-8 passes, and each invalid byte is replaced") {
  CHECK(printable("é€😀") == "é€😀");
  CHECK(printable("\xff") == R"(\ufffd)");
  CHECK(printable("\xe2\x82") == R"(\ufffd\ufffd)");
  CHECK(printable("\xc0\xa2") == R"(\ufffd\ufffd)");                      // a quote, written too long
  CHECK(printable("\xed\xa0\x80") == R"(\ufffd\ufffd\ufffd)");            // a surrogate
  CHECK(printable("\xf4\x90\x80\x80") == R"(\ufffd\ufffd\ufffd\ufffd)");  // past the last code point
}

TEST_CASE("text is cut between characters") {
  CHECK(cut_to_bytes("a€b", 3) == "a");
  CHECK(cut_to_bytes("a€b", 4) == "a€");
  CHECK(cut_to_bytes("a€b", 9) == "a€b");
}

}  // namespace scoria
