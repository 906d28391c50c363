#pragma once

// caviar as a library: hand in an iTIP message, get the replies. See docs/library.md.

#include "mapping/imip/negotiation.h"

namespace caviar::mapping {

/// Books a site's resources by the ten laws, in memory. It does no I/O beyond reading the system's
/// time zones, and believes what it is told of organizers. One thread at a time may use it.
class Desk {
public:
    /// `zone` is an IANA name; everyone outside `domains` is a visitor. Throws
    /// std::invalid_argument if the zone is unknown, or an id or an address is used twice.
    Desk(const std::string& zone, std::vector<std::string> domains,
         std::vector<Resource> resources);
    Desk(Desk&& other) noexcept;
    Desk& operator=(Desk&& other) noexcept;
    ~Desk();

    /// Takes a REQUEST or a CANCEL (RFC 5546), and returns what the resources reply. A repeated or
    /// outdated message changes nothing and has no reply; nor has a CANCEL that is carried out.
    /// Throws ical::Invalid, a std::runtime_error, if the text is no such message.
    std::vector<Reply> receive(std::string_view itip);

private:
    class State;
    std::unique_ptr<State> state_;
};

}  // namespace caviar::mapping
