#include "mapping/text/po_file.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <stdexcept>

#include "mapping/text/plural_forms.h"

namespace caviar::mapping {
namespace {

constexpr std::string_view polishPoFile = R"po(# A translator's comment.
msgid ""
msgstr ""
"Language: pl\n"
"Plural-Forms: nplurals=3; plural=(n==1 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 "
"|| n%100>=20) ? 1 : 2);\n"

#, python-brace-format
msgctxt "rooms"
msgid "{0} room"
msgid_plural "{0} rooms"
msgstr[0] "{0} pokój"
msgstr[1] "{0} pokoje"
msgstr[2] "{0} pokoi"

#, fuzzy, python-brace-format
#| msgid "Before"
msgctxt "guessed"
msgid "After"
msgstr "Przed"

#, fuzzy
#~ msgid "Obsolete"
#~ msgstr "Stare"

msgctxt "wrapped"
msgid "Text"
msgstr ""
"a \"b\"\n"
"c\\"

msgctxt "missing"
msgid "Text"
msgstr ""
)po";

TEST(PoFile, ReadsWhatTranslatorsToolsWrite) {
    const std::vector<PoEntry> entries = readPoEntries(polishPoFile);
    ASSERT_EQ(entries.size(), 5U);
    EXPECT_TRUE(entries[0].isHeader());
    EXPECT_EQ(entries[0].field("Language"), "pl");
    EXPECT_THAT(entries[1].translations,
                testing::ElementsAre("{0} pokój", "{0} pokoje", "{0} pokoi"));
    EXPECT_FALSE(entries[2].isTranslated());
    EXPECT_TRUE(entries[3].isTranslated());
    EXPECT_THAT(entries[3].translations, testing::ElementsAre("a \"b\"\nc\\"));
    EXPECT_FALSE(entries[4].isTranslated());
}

TEST(PoFile, ChoosesAmongThreePluralForms) {
    const PoEntry header = readPoEntries(polishPoFile).front();
    std::vector<std::size_t> forms;
    for (const int number : {0, 1, 2, 4, 5, 12, 21, 22, 112, 122, -1}) {
        forms.push_back(pluralFormOf(header.field("Plural-Forms"), number));
    }
    EXPECT_THAT(forms, testing::ElementsAre(2, 0, 1, 1, 2, 2, 2, 1, 2, 1, 0));
}

TEST(PoFile, EvaluatesPluralExpressionsAsC) {
    EXPECT_EQ(pluralFormOf("nplurals=1; plural=0;", 7), 0U);
    EXPECT_EQ(pluralFormOf("nplurals=9; plural=n - 2 - 1 + 2 * 6 / 4;", 7), 7U);
    EXPECT_EQ(pluralFormOf("nplurals=2; plural=!n ? 1 : 1 / n;", 0), 1U);
    EXPECT_THROW(pluralFormOf("nplurals=2; plural=(n > ;", 1), std::logic_error);
}

}  // namespace
}  // namespace caviar::mapping
