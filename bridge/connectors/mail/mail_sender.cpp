#include "bridge/connectors/mail/mail_sender.h"

#include <fmt/core.h>

#include "bridge/base/log.h"
#include "bridge/scheduling/invitations.h"
#include "bridge/scheduling/outgoing_mail.h"
#include "mapping/text/wording.h"

namespace caviar::mail {
namespace {

using service::Session;
using service::Work;

std::vector<store::Letter> lettersDue(store::Store& store, const service::Setup& setup) {
    Session session(store, setup);
    return session.read().letters.due(mapping::tickOf(session.now()), 50);
}

/// RFC 5321, 4.5.4.1.
constexpr ical::Days givenUpAfter{5};
/// Longer than greylisting takes.
constexpr std::chrono::hours lateAfter{1};

bool hasWaited(const Work& work, const store::Letter& letter, ical::Seconds time) {
    return mapping::instantOf(letter.queued) + time < work.now;
}

/// Once for each invitation that is this letter, or waits behind it.
void tellHostsOfDelay(Work& work, const store::Letter& stuck, const std::string& why) {
    for (const store::Letter& each : work.letters.all()) {
        if (each.to.address != stuck.to.address || each.failed) continue;
        const auto invitation = work.correspondence.invitationIn(each.id);
        if (!invitation ||
            !work.chores.markDone("late " + each.token, mapping::tickOf(work.now + givenUpAfter))) {
            continue;
        }
        service::mailNotice(
            work, invitation->organizer, "Not delivered yet: " + each.subject,
            fmt::format("The message to {} is still waiting, and will be tried again. You may "
                        "want to reach them another way. The mail server said:\n\n{}",
                        each.to.address, why));
    }
}

/// What the site's own account stands in the way of is never given up.
NotSent givenUpIfOld(const Work& work, const store::Letter& letter, NotSent problem) {
    if (problem.scope != NotSent::Scope::Letter || !hasWaited(work, letter, givenUpAfter)) {
        return problem;
    }
    return {NotSent::Scope::ForGood,
            fmt::format("{} (given up after {} days)", problem.why, givenUpAfter.count())};
}

/// Returns what became of it.
NotSent noteProblem(Work& work, const store::Letter& letter, const NotSent& found) {
    NotSent problem = givenUpIfOld(work, letter, found);
    if (problem.scope == NotSent::Scope::ForGood) {
        service::noteRefused(work, letter, problem.why);
    } else if (problem.scope == NotSent::Scope::Server) {
        work.letters.postpone({}, problem.why, mapping::tickOf(work.now));
    } else {
        work.letters.postpone(letter.id, problem.why, mapping::tickOf(work.now));
        if (hasWaited(work, letter, lateAfter)) tellHostsOfDelay(work, letter, problem.why);
    }
    return problem;
}

}  // namespace

Courier::Courier(store::Store& store, const service::Setup& setup, const net::Bounds& bounds)
    : store_(store),
      setup_(setup),
      stop_(bounds.stop),
      smtp_(setup.settings().mail.value(), bounds),
      duty_(store, "mail") {}

/// A round ends if the duty is lost, since another courier may then send from the same list.
bool Courier::makeRound() {
    if (!duty_.take()) return false;
    for (bool more = true; more;) {
        const std::vector<store::Letter> letters = lettersDue(store_, setup_);
        more = !letters.empty() &&
               std::all_of(letters.begin(), letters.end(), [&](const store::Letter& each) {
                   return duty_.isKept() && carry(each);
               });
    }
    smtp_.hangUp();
    return true;
}

/// A letter leaves the queue after the mail server has it. A crash in between sends it again, under
/// the same Message-ID. Returns whether the next is worth trying.
bool Courier::carry(const store::Letter& letter) {
    if (letter.expires != 0 && letter.expires < mapping::tickOf(service::currentTime())) {
        Session(store_, setup_).writeUnguarded([&](Work& work) { work.letters.remove(letter.id); });
        return true;
    }
    const std::optional<NotSent> problem = smtp_.send(letter);
    Session session(store_, setup_);
    if (!problem) {
        session.writeUnguarded([&](Work& work) { service::noteSent(work, letter); });
        return true;
    }
    if (stop_.stop_requested()) return false;
    const NotSent noted =
        session.writeUnguarded([&](Work& work) { return noteProblem(work, letter, *problem); });
    log::warn(mapping::printable(
        fmt::format("Mail to {} {}: {}", letter.to.address,
                    noted.scope == NotSent::Scope::ForGood ? "was refused" : "waits", noted.why)));
    return noted.scope != NotSent::Scope::Server;
}

/// Another command may have queued a letter, and found this one on duty, after its last look.
void sendUnlessServed(store::Store& store, const service::Setup& setup) {
    for (int round = 0; round < 2 && setup.settings().mail && !lettersDue(store, setup).empty();
         ++round) {
        if (!Courier(store, setup, {std::chrono::seconds(10)}).makeRound()) return;
    }
}

}  // namespace caviar::mail
