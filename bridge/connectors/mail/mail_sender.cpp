#include "bridge/connectors/mail/mail_sender.h"

#include <fmt/core.h>

#include "bridge/base/log.h"
#include "bridge/scheduling/invitations.h"
#include "bridge/scheduling/outgoing_mail.h"
#include "bridge/store/done_tasks.h"
#include "bridge/store/exchange/correspondence.h"
#include "mapping/text/wording.h"

namespace caviar::mail {
namespace {

using service::Session;
using service::Transaction;

std::vector<store::OutgoingMail> mailDue(store::Store& store, const service::SiteConfig& config) {
    Session session(store, config);
    return store::MailQueue(session.read().database).due(mapping::tickOf(session.now()), 50);
}

/// RFC 5321, 4.5.4.1.
constexpr ical::Days givenUpAfter{5};
/// Longer than greylisting takes.
constexpr std::chrono::hours lateAfter{1};

bool hasWaited(const Transaction& tx, const store::OutgoingMail& outgoing, ical::Seconds time) {
    return mapping::instantOf(outgoing.queued) + time < tx.now;
}

/// Tells the host once about each delayed invitation: the stuck mail, and those queued behind it.
void tellHostsOfDelay(Transaction& tx, const store::OutgoingMail& stuck, const std::string& why) {
    for (const store::OutgoingMail& each : store::MailQueue(tx.database).all()) {
        if (each.to.address != stuck.to.address || each.failed) continue;
        const auto invitation = store::Correspondence(tx.database).invitationIn(each.id);
        if (!invitation ||
            !store::DoneTasks(tx.database)
                 .markDone("late " + each.token, mapping::tickOf(tx.now + givenUpAfter))) {
            continue;
        }
        const mapping::Words& say = tx.config.words();
        service::mailNotice(tx, invitation->organizer, say("bounce.late_subject", each.subject),
                            say("bounce.late", each.to.address, why));
    }
}

/// Gives up on a mail that has waited too long, but never if the site's own account is the problem.
NotSent givenUpIfOld(const Transaction& tx, const store::OutgoingMail& outgoing, NotSent problem) {
    if (problem.scope != NotSent::Scope::ForNow || !hasWaited(tx, outgoing, givenUpAfter)) {
        return problem;
    }
    return {NotSent::Scope::ForGood, tx.config.words()("bounce.given_up", problem.why,
                                                       std::to_string(givenUpAfter.count()))};
}

/// Records a failed attempt, and returns the problem as it was finally classified.
NotSent noteProblem(Transaction& tx, const store::OutgoingMail& outgoing, const NotSent& found) {
    NotSent problem = givenUpIfOld(tx, outgoing, found);
    if (problem.scope == NotSent::Scope::ForGood) {
        service::noteRefused(tx, outgoing, problem.why);
    } else if (problem.scope == NotSent::Scope::Server) {
        store::MailQueue(tx.database).postpone({}, problem.why, mapping::tickOf(tx.now));
    } else {
        store::MailQueue(tx.database).postpone(outgoing.id, problem.why, mapping::tickOf(tx.now));
        if (hasWaited(tx, outgoing, lateAfter)) tellHostsOfDelay(tx, outgoing, problem.why);
    }
    return problem;
}

}  // namespace

MailSender::MailSender(store::Store& store, const service::SiteConfig& config,
                       const net::Bounds& bounds)
    : store_(store),
      config_(config),
      stop_(bounds.stop),
      smtp_(config.settings().mail.value(), bounds),
      duty_(store, "mail") {}

/// A round ends if the duty is lost, since another MailSender may then send from the same list.
bool MailSender::makeRound() {
    if (!duty_.take()) return false;
    for (bool more = true; more;) {
        const std::vector<store::OutgoingMail> queued = mailDue(store_, config_);
        more = !queued.empty() &&
               std::all_of(queued.begin(), queued.end(), [&](const store::OutgoingMail& each) {
                   return duty_.isKept() && carry(each);
               });
    }
    smtp_.hangUp();
    for (; !unshown_.empty(); unshown_.erase(unshown_.begin())) {
        Session(store_, config_).writeUnguarded([&](Transaction& tx) {
            service::showStatuses(tx, *unshown_.begin());
        });
    }
    return true;
}

/// Sends one mail, and removes it from the queue once the mail server has it. After a crash in
/// between, it is sent again with the same Message-ID. Returns whether to try the next mail.
bool MailSender::carry(const store::OutgoingMail& outgoing) {
    if (outgoing.expires != 0 && outgoing.expires < mapping::tickOf(config_.now())) {
        Session(store_, config_).writeUnguarded([&](Transaction& tx) {
            store::MailQueue(tx.database).remove(outgoing.id);
        });
        return true;
    }
    const std::optional<NotSent> problem = smtp_.send(outgoing);
    Session session(store_, config_);
    if (!problem) {
        const std::optional<store::ObjectId> event = session.writeUnguarded(
            [&](Transaction& tx) { return service::noteSent(tx, outgoing); });
        if (event) unshown_.insert(*event);
        return true;
    }
    if (stop_.stop_requested()) return false;
    const NotSent noted = session.writeUnguarded(
        [&](Transaction& tx) { return noteProblem(tx, outgoing, *problem); });
    log::warn(mapping::printable(
        fmt::format("Mail to {} {}: {}", outgoing.to.address,
                    noted.scope == NotSent::Scope::ForGood ? "was refused" : "waits", noted.why)));
    return noted.scope != NotSent::Scope::Server;
}

/// A second round sends mail that another command queued just as the first ended, and left unsent
/// because this command was on duty.
void sendUnlessServed(store::Store& store, const service::SiteConfig& config) {
    for (int round = 0; round < 2 && config.settings().mail && !mailDue(store, config).empty();
         ++round) {
        if (!MailSender(store, config, {std::chrono::seconds(10)}).makeRound()) return;
    }
}

}  // namespace caviar::mail
