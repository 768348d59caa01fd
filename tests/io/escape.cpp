#include "m1rad/io/text/escape.hpp"

#include "support/catch.hpp"
#include "support/json.hpp"

using namespace m1rad::detail;

TEST_CASE("Markup in a user's text is spelled out") {
  CHECK(json_string("a\"b\\c\n\x01 {é}") == R"("a\"b\\c\u000a\u0001 {é})" + std::string("\""));
  CHECK(xml_text("<a b='c'>&\"\n") == "&#60;a b=&#39;c&#39;&#62;&#38;&#34;&#10;");
  CHECK(xml_text("\x01") == replacement_character);
}

TEST_CASE("Bytes that are not UTF-8 are replaced, and all others are kept") {
  for (const char* valid : {"\xC2\x80", "\xE2\x82\xAC", "\xF0\x9F\x8C\x8C", "\xF4\x8F\xBF\xBF"}) {
    CHECK(xml_text(valid) == valid);
  }
  for (const std::string_view invalid : {"\xE9", "\x80", "\xC0\xBC", "\xE0\x80\xBC", "\xED\xA0\x80",
                                         "\xEF\xBF\xBF", "\xF4\x90\x80\x80", "\xE2\x82"}) {
    std::string replaced;
    for (std::size_t i = 0; i < invalid.size(); ++i) replaced += replacement_character;
    CHECK(xml_text(invalid) == replaced);
  }
}
