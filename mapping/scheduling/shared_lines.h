#pragma once

// The copies of a large meeting are stored in three parts, which are put together as text, without
// parsing: an outline with placeholders, the lines that they stand for, and a participant's own
// ATTENDEE lines. The texts are part of the database's format. See docs/architecture.md.

#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "mapping/ical/component.h"

namespace caviar::mapping {

constexpr const char* placeholderName = "CAVIAR-SHARED";

/// Stands in an outline for all lines of one name in one entry.
struct Placeholder {
    std::string_view name;
    std::string_view key;       ///< Names the entry.
    std::string_view fallback;  ///< The entry to use while the meeting has none with `key`.

    /// Reads a placeholder's value, which must outlive the result.
    static Placeholder in(std::string_view value);
    ical::Property property() const;
};

/// An outline's text, cut at its placeholders. The text must outlive it.
struct OutlineView {
    explicit OutlineView(std::string_view text);

    std::vector<std::pair<std::string_view, Placeholder>>
        pieces;  ///< Each with the text before it.
    std::string_view rest;
};

/// One ATTENDEE line.
struct SharedAttendee {
    std::string_view address;
    std::string_view answer;
    std::string_view line;  ///< Folded, with its line break.
};

/// All lines of one name in an entry.
struct LineBlock {
    std::string_view index;  ///< "address answer offset length" for each attendee, sorted.
    std::string_view lines;

    std::vector<SharedAttendee> attendees() const;
    std::vector<SharedAttendee> attendees(std::string_view address) const;
    bool lists(std::string_view address) const;
};

/// Reads what SharedLinesWriter wrote. The text must outlive it. Throws std::runtime_error if that
/// is damaged.
class SharedLines {
public:
    explicit SharedLines(std::string_view text);

    /// Null if there is none.
    const LineBlock* find(std::string_view name, std::string_view key) const;
    const LineBlock* find(const Placeholder& placeholder) const;
    std::set<std::string> addresses() const;

private:
    std::map<std::pair<std::string_view, std::string_view>, LineBlock> blocks_;
};

/// Writes each different block once, with the keys of all entries that have it.
class SharedLinesWriter {
public:
    /// The lines all have one name. Without any, nothing is added.
    void add(std::string_view key, const std::vector<const ical::Property*>& lines);
    void add(std::string_view key, const std::vector<SharedAttendee>& attendees);
    /// Says that the entry shows none of its attendees.
    void addEmpty(std::string_view key);
    std::string finish() const;

private:
    struct Block {
        std::size_t order = 0;
        std::string name{};
        std::string index{};
        std::string keys{};
    };

    std::map<std::string, Block> blocks_;  ///< By their lines.
};

/// The pieces of a copy's text, in order. An own line takes the place of the shared one with its
/// address, or else comes after them. Throws std::runtime_error if a placeholder has no lines.
std::vector<std::string_view> piecesOf(const OutlineView& outline, const SharedLines& shared,
                                       const SharedLines& own);
std::string assembled(std::string_view outline, std::string_view shared, std::string_view own);

/// The PARTSTAT on that attendee's line in such a text; empty if they have none.
std::string_view answerAt(const Placeholder& placeholder, const SharedLines& shared,
                          const SharedLines& own, std::string_view address);

/// The same for each placeholder of the outline, with spaces between.
std::string answersIn(const OutlineView& outline, const SharedLines& shared, const SharedLines& own,
                      std::string_view address);

/// Whether both give the outline the same attendees with the same answers, in any order.
bool haveSameAnswers(const OutlineView& outline, const SharedLines& a, const SharedLines& b);

/// The three parts as one text if that is shorter than the whole, and otherwise the whole.
std::string packed(std::string_view outline, std::string_view shared, std::string_view own);
/// The whole calendar, from either form.
std::string unpacked(std::string_view text);

}  // namespace caviar::mapping
