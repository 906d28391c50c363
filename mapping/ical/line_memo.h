#pragma once

#include <unordered_map>
#include <utility>

#include "mapping/ical/component.h"

namespace caviar::ical {

/// Remembers what was worked out from a line. Each changed date of a series lists the attendees
/// again, in lines that share their data, so the work is done once for all dates.
template <class Value>
class LineMemo {
public:
    template <class Make>
    const Value& get(const Property& line, const Make& make) {
        auto known = values_.find(line.identity());
        if (known == values_.end()) {
            Property original = line;
            const void* identity = original.identity();
            known = values_.emplace(identity, std::pair(std::move(original), make())).first;
        }
        return known->second.second;
    }

private:
    /// The line is kept so that no other gets its identity.
    std::unordered_map<const void*, std::pair<Property, Value>> values_;
};

}  // namespace caviar::ical
