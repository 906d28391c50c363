#include "bridge/connectors/mail/intake/bounces.h"

#include <fmt/format.h>

#include <algorithm>

#include "bridge/scheduling/hosts.h"
#include "bridge/scheduling/invitations.h"
#include "bridge/scheduling/outgoing_mail.h"
#include "bridge/site/people/directory.h"
#include "bridge/store/exchange/correspondence.h"
#include "mapping/ical/parser.h"
#include "mapping/scheduling/itip.h"

namespace caviar::service {
namespace {

/// A relay may have replaced the Message-ID, and a report may repeat nothing of the message.
bool isAboutOwnMail(const Transaction& tx, const Bounce& bounce) {
    const std::string& site = tx.config.settings().mail->from;
    if (bounce.from.empty()) {
        return bounce.id.empty() || bounce.id.ends_with(site.substr(site.rfind('@')));
    }
    return bounce.from == site || recogniseEvenFormer(tx, bounce.from).isResource();
}

std::string titleIn(const Transaction& tx, const store::Invitation& invitation) {
    return titleOf(tx, ical::parse(invitation.sent));
}

/// The guest's invitations with the title that the report quotes, or all of them if none matches.
std::vector<store::Invitation> bouncedInvitations(const Transaction& tx, const Bounce& bounce) {
    std::vector<store::Invitation> found;
    for (const std::string& address : bounce.recipients) {
        for (store::Invitation& each : currentInvitations(tx, address)) {
            found.push_back(std::move(each));
        }
    }
    const auto isNamed = [&](const store::Invitation& each) {
        return bounce.subject.ends_with(": " + titleIn(tx, each));
    };
    if (std::any_of(found.begin(), found.end(), isNamed)) {
        std::erase_if(found, std::not_fn(isNamed));
    }
    return found;
}

Told tellOfBounce(Transaction& tx, const store::Invitation& invitation, const Bounce& bounce) {
    const std::string title = titleIn(tx, invitation);
    noteUndelivered(tx, invitation.outgoing);
    return Told::byMail(
        tx, {.host = invitation.organizer},
        {tx.config.words()("bounce.subject", title),
         tx.config.words()("bounce.invitation", invitation.address, title, bounce.error)});
}

Outcome withoutInvitation(Transaction& tx, const Bounce& bounce, const std::string& reason) {
    for (const std::string& each : bounce.recipients) {
        if (auto told = tellHostsUnreached(tx, each, bounce.error)) {
            return Outcome::refused(reason, std::move(*told));
        }
    }
    return Outcome::unusable(reason, Told::inSummary(tx, {}));
}

}  // namespace

Outcome takeBounce(Transaction& tx, const Incoming& mail) {
    const Bounce& bounce = mail.bounce.value();
    if (bounce.onlyDelayed) {
        return Outcome::applied("It reports a delay. That mail server is still trying.");
    }
    if (!isAboutOwnMail(tx, bounce)) {
        return Outcome::unusable("It is ignored, since it bounces a mail that was not sent here.",
                                 Told::inLog());
    }
    const std::string reason = tx.config.words()(
        "bounce.reason", fmt::to_string(fmt::join(bounce.recipients, ", ")), bounce.error);
    const std::vector<store::Invitation> invitations = bouncedInvitations(tx, bounce);
    if (invitations.empty()) return withoutInvitation(tx, bounce, reason);
    std::optional<Told> told;
    for (const store::Invitation& each : invitations) {
        if (each.status == mapping::status::undeliverable) continue;
        const Told host = tellOfBounce(tx, each, bounce);
        told = told ? told->with(host) : host;
    }
    return told ? Outcome::refused(reason, *told)
                : Outcome::outdated("It repeats a bounce that the host has been told of.");
}

}  // namespace caviar::service
