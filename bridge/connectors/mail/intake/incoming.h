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
    /// These describe the original message, as far as the report quotes it.
    std::string id{};
    std::string from{};
    std::string subject{};
};

/// The parts of a mail message that caviar uses. Addresses are in lower case.
struct Incoming {
    enum class Origin : std::uint8_t {
        Person,
        /// Machine-generated, like Google Calendar's invitations. Answered only if it contains an
        /// invitation.
        Program,
        Reaction,  ///< A bounce or an automatic reply. It is never answered.
    };

    std::string from;  ///< Empty unless it has exactly one author.
    /// Who sent it for its author, or sent it on: Sender and Resent-From. Nobody has checked these.
    std::vector<std::string> agents;
    bool vouchedFor = false;
    Origin origin = Origin::Person;
    std::vector<std::string> recipients;
    std::string id;
    std::string fingerprint;  ///< Equal for each delivery of the same message.
    std::string subject;
    std::string text;  ///< The start of its plain text.
    std::optional<std::string> calendar;
    bool hasTnef = false;
    std::optional<Bounce> bounce;

    bool mayBeAnswered() const { return vouchedFor && origin != Origin::Reaction; }
};

}  // namespace caviar::service
