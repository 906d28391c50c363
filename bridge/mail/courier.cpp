#include "bridge/mail/courier.h"

#include <fmt/core.h>

#include "bridge/log.h"
#include "bridge/service/mail/invitations.h"
#include "mapping/wording.h"

namespace caviar::mail {
namespace {

using service::Session;
using service::Work;

std::vector<store::Letter> lettersDue(store::Store& store, const service::Setup& setup) {
    Session session(store, setup);
    return session.read().letters.due(mapping::tickOf(session.now()), 50);
}

void note(Work& work, const store::Letter& letter, const std::optional<NotSent>& problem) {
    if (!problem) return service::noteSent(work, letter);
    if (problem->scope == NotSent::Scope::ForGood) {
        return service::noteRefused(work, letter, problem->why);
    }
    work.letters.postpone(
        problem->scope == NotSent::Scope::Letter ? std::optional(letter.id) : std::nullopt,
        problem->why, mapping::tickOf(work.now));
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
    if (problem && stop_.stop_requested()) return false;
    Session(store_, setup_).writeUnguarded([&](Work& work) { note(work, letter, problem); });
    if (problem) {
        log::warn(mapping::printable(fmt::format(
            "Mail to {} {}: {}", letter.to.address,
            problem->scope == NotSent::Scope::ForGood ? "was refused" : "waits", problem->why)));
    }
    return !problem || problem->scope != NotSent::Scope::Server;
}

/// Another command may have queued a letter, and found this one on duty, after its last look.
void sendUnlessServed(store::Store& store, const service::Setup& setup) {
    for (int round = 0; round < 2 && setup.settings().mail && !lettersDue(store, setup).empty();
         ++round) {
        if (!Courier(store, setup, {std::chrono::seconds(10)}).makeRound()) return;
    }
}

}  // namespace caviar::mail
