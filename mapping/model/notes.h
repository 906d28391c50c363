#pragma once

// What people ask for in an event's description, under labels such as "Lunch:".

#include "mapping/model/roster.h"

namespace caviar::mapping {

enum class Note : std::uint8_t { Lunch, Equipment, Seats, Remote };

/// The text after the label and in the lines below it, joined into one line. The label may occur
/// several times. Empty if the description does not have the label.
std::optional<std::string> noteOf(const ical::Component& entry, Note note,
                                  Reading reading = Reading::Whole);

/// RESOURCES, or else the "Equipment:" note. Its items are separated by commas.
std::string equipmentOf(const ical::Component& entry, Reading reading = Reading::Whole);

/// The people who only dial in, according to the "Remote:" note: "all", or addresses and names.
class RemoteList {
public:
    RemoteList(const ical::Component& entry, Reading reading);
    bool has(std::string_view address, std::string_view name) const;

private:
    std::vector<std::string> words_;
};

}  // namespace caviar::mapping
