#pragma once

#include "bridge/connectors/mail/receiving.h"

namespace caviar::mail {

/// One connection's dialogue (RFC 2033), without its socket.
class LmtpDialogue {
public:
    struct Recipients {
        std::function<bool(const std::string& address)> include;
        std::function<Receipt(std::string_view message, const Envelope& envelope)> receive;
    };

    explicit LmtpDialogue(Recipients recipients) : recipients_(std::move(recipients)) {}

    static std::string_view greeting() { return "220 caviar LMTP\r\n"; }

    /// Takes the next bytes from the client, and returns what to send it.
    std::string feed(std::string_view bytes);

    bool isOver() const { return stage_ == Stage::Over; }

private:
    enum class Stage : std::uint8_t { New, Greeted, Envelope, Text, Over };

    std::string obey(std::string_view line);
    std::string addRecipient(std::string_view line);
    std::string addText(std::string_view line);

    Recipients recipients_;
    Stage stage_ = Stage::New;
    std::string unread_;
    Envelope envelope_;
    std::string text_;
};

}  // namespace caviar::mail
