#include "bridge/connectors/mail/mime/bounce.h"

#include <algorithm>
#include <map>
#include <sstream>

#include "mapping/ical/encoding.h"
#include "mapping/ical/text.h"
#include "mapping/privacy/alias.h"
#include "mapping/text/wording.h"

namespace caviar::mail {
namespace {

using service::Bounce;

constexpr std::size_t mostBounced = 20;

/// By their names, in lower case.
using ReportFields = std::map<std::string, std::string>;

/// Groups of fields, with an empty line between them (RFC 3464, 2.1).
std::vector<ReportFields> groupsIn(const std::string& text) {
    std::vector<ReportFields> groups(1);
    std::istringstream lines(text.substr(0, 100'000));
    std::string name;
    for (std::string line; std::getline(lines, line);) {
        const std::size_t colon = line.find(':');
        if (ical::trim(line).empty()) {
            groups.emplace_back();
        } else if (line.starts_with(' ') || line.starts_with('\t')) {
            groups.back()[name].append(" ").append(ical::trim(line));
        } else if (colon != std::string::npos) {
            name = ical::lower(ical::trim(line.substr(0, colon)));
            groups.back()[name] = ical::trim(line.substr(colon + 1));
        }
    }
    return groups;
}

/// Without its type, as in "rfc822; vera@guest.example".
std::string untyped(const std::string& field) {
    return std::string(ical::trim(std::string_view(field).substr(field.find(';') + 1)));
}

void addRecipient(Bounce& bounce, const std::string& address) {
    std::vector<std::string>& all = bounce.recipients;
    if (all.size() < mostBounced && std::count(all.begin(), all.end(), address) == 0) {
        all.push_back(address);
    }
}

/// Returns whether it reports a failure or a delay.
bool readStatus(const std::string& text, Bounce& bounce) {
    bool delayed = false;
    for (ReportFields& group : groupsIn(text)) {
        const std::string action = ical::lower(group["action"]);
        delayed = delayed || action.starts_with("delayed");
        if (!action.starts_with("failed")) continue;
        for (const std::string& each : mapping::addressesIn(
                 untyped(group["original-recipient"]) + ' ' + untyped(group["final-recipient"]))) {
            addRecipient(bounce, each);
        }
        const std::string diagnostic = untyped(group["diagnostic-code"]);
        bounce.error = diagnostic.empty() ? group["status"] : diagnostic;
    }
    bounce.onlyDelayed = delayed && bounce.recipients.empty();
    return delayed || !bounce.recipients.empty();
}

/// Each outgoing mail has one recipient, who may have had it forwarded to the address that failed.
void readOriginal(GMimeMessage* original, Bounce& bounce) {
    if (original == nullptr) return;
    const caldav::Headers headers = headersOf(GMIME_OBJECT(original));
    const std::vector<std::string> authors = addressesIn(headers, {"From"});
    bounce.id = textOf(g_mime_message_get_message_id(original));
    bounce.from = authors.empty() ? "" : authors.front();
    bounce.subject = subjectOf(original);
    for (const std::string& each : addressesIn(headers, {"To"})) addRecipient(bounce, each);
}

bool isFromMailServer(const service::Incoming& mail) {
    return mail.from.starts_with("mailer-daemon@") || mail.from.starts_with("postmaster@");
}

/// Returns whether it is a report.
bool readWords(const caldav::Headers& headers, const service::Incoming& mail, Bounce& bounce) {
    for (const std::string& each : addressesIn(headers, {"X-Failed-Recipients"})) {
        addRecipient(bounce, each);
    }
    if (bounce.recipients.empty() && !isFromMailServer(mail)) return false;
    // What follows the dashes is a copy of the message, which names others too.
    const std::string words = mail.text.substr(0, mail.text.find("\n---"));
    if (bounce.recipients.empty()) {
        for (const std::string& each : mapping::addressesIn(words)) addRecipient(bounce, each);
    }
    const std::string subject = ical::lower(mail.subject);
    bounce.onlyDelayed =
        subject.find("delay") != std::string::npos || subject.starts_with("warning");
    bounce.error = words;
    return !bounce.recipients.empty();
}

}  // namespace

std::optional<Bounce> bounceIn(GMimeObject* body, const caldav::Headers& headers,
                               const service::Incoming& mail) {
    const std::vector<GMimeObject*> parts = leavesOf(body);
    const auto status = std::find_if(parts.begin(), parts.end(), [](GMimeObject* part) {
        return hasType(part, "message", "delivery-status") ||
               hasType(part, "message", "global-delivery-status");
    });
    Bounce bounce;
    if (status != parts.end() ? !readStatus(contentOf(*status), bounce)
                              : !readWords(headers, mail, bounce)) {
        return {};
    }
    for (GMimeObject* part : parts) {
        if (GMIME_IS_MESSAGE_PART(part) != FALSE) {
            readOriginal(g_mime_message_part_get_message(GMIME_MESSAGE_PART(part)), bounce);
        } else if (hasType(part, "text", "rfc822-headers")) {
            readOriginal(parseMessage(contentOf(part) + "\r\n\r\n").get(), bounce);
        }
    }
    bounce.error = ical::shortened(ical::decodeLine(mapping::printable(bounce.error)), 600);
    return bounce;
}

}  // namespace caviar::mail
