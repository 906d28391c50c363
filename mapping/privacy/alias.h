#pragma once

#include <set>

#include "mapping/ical/component.h"

namespace caviar::mapping {

/// The mail addresses that a text has anywhere, in lower case, however its lines are folded.
std::set<std::string> addressesIn(std::string_view text);

/// Anonymises one person in texts and calendars.
class Alias {
public:
    /// `alias` is the address that they get.
    Alias(std::string address, std::string alias)
        : address_(std::move(address)), alias_(std::move(alias)) {}

    /// Rebuilds an Alias from its `digests`, with the address and names that the calendar contains.
    static Alias recognisedIn(const ical::Component& calendar, const std::string& alias,
                              std::string_view digests);

    /// Salted hashes of their address and names. They show whether a text has one of these, and
    /// cannot be read back.
    std::string digests() const;

    const std::string& address() const { return address_; }
    const std::string& alias() const { return alias_; }

    /// Takes note of the names under which a calendar lists them.
    void learnNames(const ical::Component& component);
    void learnName(const std::string& name);

    /// Replaces the person's address and names, matching whole words in any letter case.
    std::string apply(std::string text) const;
    /// Anonymises a calendar. The person's ATTENDEE line keeps only how they take part.
    void apply(ical::Component& component) const;

private:
    std::string address_;
    std::string alias_;
    std::set<std::string> names_;
};

}  // namespace caviar::mapping
