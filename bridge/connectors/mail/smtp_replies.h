#pragma once

// What a mail server's refusal is about. Its first digit does not say: Microsoft 365 and Gmail give
// a 5xx for a quota that is over tomorrow, and Postfix refuses a sender only at RCPT TO.

#include <cstdint>
#include <string>
#include <vector>

namespace caviar::mail {

struct NotSent {
    enum class Scope : std::uint8_t {
        Server,        ///< No letter can be sent now.
        Account,       ///< The site is not allowed to send this one. It waits, and others may go.
        OutgoingMail,  ///< This one is to be tried later.
        ForGood,       ///< This one, or its recipient, is refused.
    };

    Scope scope = Scope::Server;
    std::string why;
};

/// How far the dialogue had come.
enum class SmtpStage : std::uint8_t { Opening, Sender, Recipient, Text };

/// The last reply of 4xx or 5xx, with its lines joined (RFC 5321, 4.2.1). Empty if there is none.
std::string lastRefusalIn(const std::vector<std::string>& lines);

/// In doubt a letter waits, since that can be put right.
NotSent::Scope scopeOf(const std::string& refusal, SmtpStage stage);

}  // namespace caviar::mail
