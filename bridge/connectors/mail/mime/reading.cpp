#include "bridge/connectors/mail/mime/reading.h"

#include <sstream>

#include "bridge/connectors/mail/mime/authentication.h"
#include "bridge/connectors/mail/mime/bounce.h"
#include "bridge/connectors/mail/mime/mime.h"
#include "mapping/ical/encoding.h"
#include "mapping/ical/text.h"

namespace caviar::mail {
namespace {

using service::Incoming;

/// Detects automatic mail by the headers of RFC 3834, and by others in common use.
Incoming::Origin originOf(const caldav::Headers& headers, const std::string& from,
                          GMimeObject* body) {
    const auto header = [&](std::string_view name) {
        return ical::lower(caldav::headerIn(headers, name).value_or(""));
    };
    const std::string submitted = header("Auto-Submitted");
    if (header("Return-Path") == "<>" || from.starts_with("mailer-daemon@") ||
        (body != nullptr && hasType(body, "multipart", "report")) ||
        submitted.starts_with("auto-replied") || !header("X-Autoreply").empty() ||
        !header("X-Autorespond").empty() || header("Precedence") == "auto_reply") {
        return Incoming::Origin::Reaction;
    }
    const bool generated = (!submitted.empty() && !submitted.starts_with("no")) ||
                           header("Precedence") == "bulk" || header("Precedence") == "junk";
    return generated ? Incoming::Origin::Program : Incoming::Origin::Person;
}

bool isTnef(GMimeObject* part, const std::string& file) {
    return hasType(part, "application", "ms-tnef") || hasType(part, "application", "vnd.ms-tnef") ||
           file == "winmail.dat";
}

/// The real invitation has a method, and outranks any attached calendar file. A part that is not a
/// calendar has rank 0.
int calendarRank(GMimeObject* part, const std::string& file) {
    if (hasType(part, "text", "calendar")) {
        return g_mime_object_get_content_type_parameter(part, "method") != nullptr ? 3 : 2;
    }
    return hasType(part, "application", "ics") || file.ends_with(".ics") ? 1 : 0;
}

std::string plainTextOf(GMimeObject* part) {
    constexpr std::size_t most = 4'000;
    std::istringstream lines(contentOf(part).substr(0, 2 * most));
    std::string text;
    for (std::string line; std::getline(lines, line);) text += ical::decodeLine(line) + '\n';
    return ical::shortened(ical::trim(text), most);
}

/// An enclosed message is not read, since nobody has vouched for its sender.
void readParts(const std::vector<GMimeObject*>& parts, Incoming& incoming) {
    int bestRank = 0;
    for (GMimeObject* part : parts) {
        if (GMIME_IS_PART(part) == FALSE) continue;
        const std::string file = ical::lower(textOf(g_mime_part_get_filename(GMIME_PART(part))));
        incoming.hasTnef = incoming.hasTnef || isTnef(part, file);
        const int rank = calendarRank(part, file);
        if (rank > bestRank) {
            bestRank = rank;
            incoming.calendar = contentOf(part);
        } else if (rank == 0 && incoming.text.empty() && hasType(part, "text", "plain")) {
            incoming.text = plainTextOf(part);
        }
    }
}

}  // namespace

std::optional<Incoming> read(std::string_view bytes, std::string_view trusted) {
    startGmime();
    const bool bounce = bytes.starts_with("From MAILER-DAEMON") || bytes.starts_with("From <>");
    if (bytes.starts_with("From ")) {
        bytes.remove_prefix(std::min(bytes.find('\n'), bytes.size() - 1) + 1);  // As in an mbox.
    }
    if (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
    if (bytes.empty()) return {};
    const Owned<GMimeMessage> message = parseMessage(bytes);
    const caldav::Headers headers =
        message ? headersOf(GMIME_OBJECT(message.get())) : caldav::Headers();
    if (headers.empty()) return {};

    Incoming incoming;
    // With two authors, the mail server may have checked the other one.
    if (const std::vector<std::string> authors = addressesIn(headers, {"From"});
        authors.size() == 1) {
        incoming.from = authors.front();
    }
    incoming.agents = addressesIn(headers, {"Resent-From", "Sender"});
    incoming.vouchedFor = isVouchedFor(incoming.from, headers, trusted);
    incoming.recipients = addressesIn(headers, {"To", "Cc", "Delivered-To", "X-Original-To"});
    incoming.id = textOf(g_mime_message_get_message_id(message.get()));
    incoming.subject = subjectOf(message.get());
    GMimeObject* body = g_mime_message_get_mime_part(message.get());
    incoming.origin = bounce ? Incoming::Origin::Reaction : originOf(headers, incoming.from, body);
    if (body != nullptr && !hasType(body, "multipart", "report")) {
        readParts(leavesOf(body), incoming);
    }
    incoming.bounce = bounceIn(body, headers, incoming);
    incoming.fingerprint = ical::stableHash(incoming.from + ' ' + incoming.id + ' ' +
                                            incoming.calendar.value_or(incoming.subject));
    return incoming;
}

}  // namespace caviar::mail
