#pragma once

#include "mapping/ical/timeline.h"

namespace caviar::ical {

struct Limits {
    std::size_t objectBytes = std::size_t{4} << 20U;
    std::size_t attendees = 1'000;
    std::size_t occurrences = 20'000;
};

constexpr Limits noLimits{SIZE_MAX, SIZE_MAX, SIZE_MAX};

/// A checked calendar object resource (RFC 4791, 4.1): one event, task or journal entry, with
/// its overrides. Immutable; copies are cheap and share their data.
class Object {
public:
    /// Drops METHOD; CANCEL becomes a STATUS. Dates and floating times are in the zone `floating`.
    /// Throws Invalid.
    Object(Component calendar, const ZonePtr& floating, const Limits& limits);
    /// For data that was checked when it was stored, perhaps against other limits.
    static Object stored(std::string_view text, const ZonePtr& floating);

    const Component& calendar() const { return data_->calendar; }
    const std::string& text() const { return data_->text; }
    const std::string& uid() const { return data_->uid; }
    /// VEVENT, VTODO or VJOURNAL.
    const std::string& kind() const { return mainEntry().name; }
    /// The master, or else the first override.
    const Component& mainEntry() const { return *data_->main; }
    const Timeline& timeline() const { return data_->timeline; }

private:
    struct Data {
        Component calendar;
        std::string text;
        std::string uid;
        const Component* main = nullptr;
        Timeline timeline;
    };

    std::shared_ptr<const Data> data_;
};

/// Throws Invalid if an object of this size is past the limit.
void requireSize(std::size_t bytes, const Limits& limits);

std::string uidOf(const Component& entry);

}  // namespace caviar::ical
