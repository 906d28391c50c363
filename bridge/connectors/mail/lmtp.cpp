#include "bridge/connectors/mail/lmtp.h"

#include <fmt/core.h>

#include "bridge/connectors/mail/mime/reading.h"
#include "mapping/ical/text.h"

#include <utility>

namespace caviar::mail {
namespace {

constexpr std::size_t longestCommand = 4'096;
constexpr std::size_t mostRecipients = 1'000;
constexpr const char* outOfOrder = "503 5.5.1 Not now\r\n";
constexpr const char* done = "250 2.0.0 OK\r\n";

/// The address between the angle brackets.
std::optional<std::string> pathIn(std::string_view line) {
    const std::size_t open = line.find('<');
    const std::size_t close = line.find('>', open);
    if (close == std::string_view::npos) return {};
    return ical::lower(line.substr(open + 1, close - open - 1));
}

/// The reason stays in the log. In a reply it would go into a bounce, to a sender who may be
/// anyone.
std::string_view replyFor(Receipt::Status status) {
    if (status == Receipt::Status::Later) return "451 4.3.0 Try again later\r\n";
    return status == Receipt::Status::Taken ? done : "554 5.6.0 This is no mail message\r\n";
}

}  // namespace

std::string LmtpDialogue::feed(std::string_view bytes) {
    std::string replies;
    for (std::size_t end = bytes.find('\n'); end != std::string_view::npos && !isOver();
         end = bytes.find('\n')) {
        unread_ += bytes.substr(0, end + 1);
        bytes.remove_prefix(end + 1);
        replies += stage_ == Stage::Text ? addText(unread_) : obey(ical::trim(unread_));
        unread_.clear();
    }
    unread_ += bytes;
    if (!isOver() && unread_.size() > (stage_ == Stage::Text ? largestMessage : longestCommand)) {
        stage_ = Stage::Over;
        replies += "500 5.5.2 The line is too long\r\n";
    }
    return replies;
}

std::string LmtpDialogue::obey(std::string_view line) {
    const std::string verb = ical::upper(line.substr(0, line.find(' ')));
    if (verb == "LHLO") {
        stage_ = Stage::Greeted;
        return fmt::format(
            "250-caviar\r\n250-PIPELINING\r\n250-ENHANCEDSTATUSCODES\r\n250-8BITMIME\r\n250-"
            "SMTPUTF8\r\n250 SIZE {}\r\n",
            largestMessage);
    }
    if (verb == "MAIL") {
        if (stage_ != Stage::Greeted) return outOfOrder;
        const std::optional<std::string> sender = pathIn(line);
        if (!sender) return "501 5.5.4 MAIL FROM:<address>\r\n";
        envelope_ = {{}, sender->empty()};
        stage_ = Stage::Envelope;
        return done;
    }
    if (verb == "RCPT") return addRecipient(line);
    if (verb == "DATA") {
        if (stage_ != Stage::Envelope || envelope_.recipients.empty()) return outOfOrder;
        stage_ = Stage::Text;
        return "354 Go on\r\n";
    }
    if (verb == "QUIT") {
        stage_ = Stage::Over;
        return "221 2.0.0 Goodbye\r\n";
    }
    if (verb == "RSET" && stage_ != Stage::New) stage_ = Stage::Greeted;
    return verb == "RSET" || verb == "NOOP"
               ? done
               : "500 5.5.1 This is LMTP, which has no such command\r\n";
}

std::string LmtpDialogue::addRecipient(std::string_view line) {
    if (stage_ != Stage::Envelope) return outOfOrder;
    const std::optional<std::string> address = pathIn(line);
    if (!address) return "501 5.5.4 RCPT TO:<address>\r\n";
    if (envelope_.recipients.size() >= mostRecipients) return "452 4.5.3 Too many recipients\r\n";
    if (!recipients_.include(*address)) return "550 5.1.1 No resource has this address\r\n";
    envelope_.recipients.push_back(*address);
    return done;
}

/// Only a dot between two CRLFs ends the text, so that no sender can slip in a second message with
/// headers of their own.
std::string LmtpDialogue::addText(std::string_view line) {
    const bool atStart = text_.empty() || text_.ends_with("\r\n");
    if (line != ".\r\n" || !atStart) {
        if (atStart && line.starts_with('.')) line.remove_prefix(1);
        if (text_.size() > largestMessage) text_.resize(largestMessage);
        text_ += line;
        return "";
    }
    const std::string text = std::exchange(text_, {});
    const std::string_view reply = text.size() > largestMessage
                                       ? "552 5.3.4 The message is too large\r\n"
                                       : replyFor(recipients_.receive(text, envelope_).status);
    stage_ = Stage::Greeted;
    std::string replies;
    for (std::size_t each = 0; each < envelope_.recipients.size(); ++each) replies += reply;
    return replies;
}

}  // namespace caviar::mail
