#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace caviar::service {

/// What a mail server reports about a message that it could not deliver.
struct Bounce {
    std::vector<std::string> recipients{};  ///< Who was not reached.
    std::string error{};
    bool onlyDelayed = false;  ///< The server is still trying.
    /// Of that message, as far as the report repeats it.
    std::string id{};
    std::string from{};
    std::string subject{};
};

/// What matters of a mail message. Addresses are in lower case.
struct Incoming {
    enum class Origin : std::uint8_t {
        Person,
        Program,   ///< As Google Calendar's invitations are. It is answered only if it has one.
        Reaction,  ///< A bounce or an automatic reply. It is never answered.
    };

    std::string from;  ///< Empty unless it has exactly one author.
    /// Who sent it for its author, or sent it on: Sender and Resent-From. Nobody has checked these.
    std::vector<std::string> agents;
    bool vouchedFor = false;
    Origin origin = Origin::Person;
    std::vector<std::string> recipients;
    std::string id;
    std::string fingerprint;  ///< The same for each delivery of it.
    std::string subject;
    std::string text;  ///< The start of its plain text.
    std::optional<std::string> calendar;
    bool hasTnef = false;
    std::optional<Bounce> bounce;

    bool mayBeAnswered() const { return vouchedFor && origin != Origin::Reaction; }
};

}  // namespace caviar::service
