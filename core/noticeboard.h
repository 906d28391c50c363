#pragma once

// CDIS: pages that show live values, on displays that select them.

#include <map>
#include <optional>
#include <string_view>

#include "core/intervals.h"
#include "core/names.h"

namespace caviar::core {

using Page = Name<struct PageTag>;
using Display = Name<struct DisplayTag>;
using Attribute = Name<struct AttributeTag>;
using Author = Name<struct AuthorTag>;

struct Contents {
    std::string title;
    std::string body;
    bool operator==(const Contents&) const = default;
};

struct Value {
    double number = 0;
    Tick updated = 0;
    bool byHand = false;
    bool operator==(const Value&) const = default;
};

struct Queued {
    Contents contents;
    Tick release = 0;
    bool operator==(const Queued&) const = default;
};

struct Notices {
    std::map<Attribute, Value> values;
    std::map<Page, Contents> pages;  ///< The public ones.
    std::map<std::pair<Page, Author>, Contents> drafts;
    std::map<Page, Queued> queue;
    std::map<Display, Page> selections;

    /// A selected page is public.
    bool keepsInvariant() const;
    bool operator==(const Notices&) const = default;
};

/// Both ends are included.
struct Range {
    double least = 0;
    double most = 0;
};

struct Operator {
    Author name;
    bool isEditor = false;
};

enum class NoticeRefusal : std::uint8_t { NotEditor, NoSuchValue, OutOfRange, NoSuchPage, NoDraft };

/// Such as "out-of-range".
std::string_view nameOf(NoticeRefusal refusal);

/// The eight operations. Each is done, or returns a refusal and leaves the state as it was.
class Noticeboard {
public:
    using Outcome = std::optional<NoticeRefusal>;

    /// The state must outlive it.
    Noticeboard(Notices& state, std::map<Attribute, Range> ranges)
        : state_(state), ranges_(std::move(ranges)) {}

    [[nodiscard]] Outcome updateDatabase(const std::map<Attribute, double>& readings, Tick now);
    [[nodiscard]] Outcome setDataValue(const Operator& by, const Attribute& attribute,
                                       double number, Tick now);

    [[nodiscard]] Outcome displayPage(const Display& display, const Page& page);
    void dismissPage(const Display& display);

    /// Makes the contents the editor's own draft, which nobody else sees.
    [[nodiscard]] Outcome viewPage(const Operator& by, const Page& page, Contents contents);
    /// Makes their draft public or, with a time, queues it. Either replaces what was queued.
    [[nodiscard]] Outcome releasePage(const Operator& by, const Page& page,
                                      std::optional<Tick> at = {});
    void releasePagesFromQueue(Tick now);
    /// With its drafts, its queued version and every selection of it.
    [[nodiscard]] Outcome deletePage(const Operator& by, const Page& page);

private:
    Outcome admit(const Attribute& attribute, double number) const;

    Notices& state_;
    std::map<Attribute, Range> ranges_;
};

}  // namespace caviar::core
