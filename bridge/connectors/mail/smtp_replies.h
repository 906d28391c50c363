#pragma once

// What a mail server's refusal applies to. Its first digit does not tell: Microsoft 365 and Gmail
// give a 5xx for a quota that resets tomorrow, and Postfix refuses a sender only at RCPT TO.

#include <cstdint>
#include <string>
#include <vector>

namespace caviar::mail {

struct NotSent {
    enum class Scope : std::uint8_t {
        Server,   ///< No mail can be sent now.
        Account,  ///< The site may not send this mail. It waits, and others may go.
        ForNow,   ///< This mail is to be tried later.
        ForGood,  ///< This mail, or its recipient, is refused permanently.
    };

    Scope scope = Scope::Server;
    std::string why;
};

/// How far the dialogue had come.
enum class SmtpStage : std::uint8_t { Opening, Sender, Recipient, Text };

/// The last reply of 4xx or 5xx, with its lines joined (RFC 5321, 4.2.1). Empty if there is none.
std::string lastRefusalIn(const std::vector<std::string>& lines);

/// Classifies a refusal. In doubt the mail stays queued, since a delay can be put right.
NotSent::Scope scopeOf(const std::string& refusal, SmtpStage stage);

}  // namespace caviar::mail
