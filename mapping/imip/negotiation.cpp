#include "mapping/imip/negotiation.h"

#include <algorithm>

#include "mapping/booking/orders.h"
#include "mapping/ical/bundle.h"
#include "mapping/ical/error.h"
#include "mapping/model/entry.h"
#include "mapping/scheduling/itip.h"
#include "mapping/text/wording.h"

namespace caviar::mapping {
namespace {

using ical::Component;

/// The address of everyone who has declined, with the date if it is for one alone.
std::set<std::pair<std::string, std::string>> declinesIn(const Roster& roster) {
    std::set<std::pair<std::string, std::string>> found;
    for (const Party& each : roster.parties()) {
        if (!each.refused.empty()) found.emplace(each.address, "");
        for (const auto& [date, code] : each.skipped) found.emplace(each.address, date);
    }
    return found;
}

class Negotiation {
public:
    Negotiation(const Message& message, const Standing& before, const NegotiationContext& context)
        : message_(message), before_(before), context_(context) {}

    const Standing& after() const { return after_; }

    std::vector<Reply> run(Thread& thread) {
        thread.readdress(context_.recognise);
        const std::optional<Component> old = thread.event();
        if (isRequest()) objectOf(message_.calendar());  // Validates it, even if it is outdated.
        const bool mustAnswer = thread.add(message_.recognised(context_.recognise));
        event_ = thread.event();
        if (!event_ || (!mustAnswer && old && old->toString() == event_->toString())) return {};
        asks_ = isRequest() && thread.isLatest(message_);
        if (asksForOccurrences()) thread.reopen(message_);
        if (asksForSeries() && old) reverted_ = revertedDates(*old);
        book(thread);
        return after_.verdict.refusal ? refuseAll(*after_.verdict.refusal) : replies();
    }

    /// Retries the message, which is the whole event or the REQUEST for a declined occurrence.
    /// Returns replies only if someone now accepts and nobody newly declines.
    std::vector<Reply> runAgain(Thread& thread) {
        asks_ = isRequest();
        const std::set<std::string> reopened =
            asks_ ? thread.reopen(message_) : std::set<std::string>();
        book(thread);
        if (after_.verdict.refusal) return {};
        auto gains = declinesIn(before_.roster);
        for (const std::string& each : reopened) gains.emplace(each, "once");
        auto declines = declinesIn(after_.roster);
        for (const auto& [address, reason] : declinedOnce_) declines.emplace(address, "once");
        for (const auto& [address, date] : declines) {
            if (gains.erase({address, date}) == 0 && !gains.contains({address, ""})) return {};
        }
        std::set<std::string> addresses;
        for (const auto& [address, date] : gains) addresses.insert(address);
        return gains.empty() ? std::vector<Reply>() : acceptancesOf(addresses);
    }

    std::vector<Reply> refuseAll(Reason reason) const {
        if (!before_.verdict.claims.empty()) {
            reason.sentence += ' ' + context_.bookingStore.venue().words()("answer.stays");
        }
        std::vector<Reply> replies;
        for (const std::string& address : resourcesIn(message_.calendar())) {
            addReplies(message_.calendar(), address, &reason, reason.sentence, replies);
        }
        if (isRequest() || replies.empty()) return replies;
        replies.resize(1);
        replies.front().itip.clear();
        return replies;
    }

private:
    bool isRequest() const { return message_.method() == "REQUEST"; }
    bool asksForSeries() const { return asks_ && ical::masterOf(message_.calendar()) != nullptr; }
    bool asksForOccurrences() const { return asks_ && !asksForSeries(); }

    /// Lists the changed dates that have gone back to the series. A later version of a series
    /// replaces them too (RFC 5546, 3.2.2.1), although the organizer's program may still have them.
    std::vector<std::string> revertedDates(const Component& old) const {
        std::vector<std::string> dates;
        if (old.entries().size() == 1) return dates;
        const Venue& venue = context_.bookingStore.venue();
        const ical::Object now = objectOf(*event_);
        const ical::InstanceNames names(&*event_, venue.zone());
        for (const Component* entry : old.entries()) {
            const std::optional<ical::Instant> id = names.of(*entry, old);
            const auto occurrence = id ? ical::occurrenceWithId(now.timeline(), *id) : std::nullopt;
            if (occurrence && !ical::isSingleOverride(*occurrence->entry) && !isCancelled(*entry) &&
                *id > context_.now) {
                dates.push_back(dateWords(venue.clock()->dateOf(tickOf(*id)), venue.words()));
            }
        }
        return dates;
    }

    /// A participant that cannot have a requested occurrence declines only that, and keeps the
    /// rest.
    void book(Thread& thread) {
        event_ = thread.event();
        const bool whole = context_.bookingStore.attempt([&] {
            after_ = context_.book(objectOf(*event_));
            return after_.verdict.refusal || !asksForOccurrences() || newlyDeclined().empty();
        });
        if (whole) return;
        declinedOnce_ = newlyDeclined();
        std::vector<std::string> addresses;
        for (const auto& [address, reason] : declinedOnce_) addresses.push_back(address);
        thread.decline(message_, addresses);
        event_ = thread.event();
        after_ = context_.book(objectOf(*event_));
    }

    ical::Object objectOf(const Component& calendar) const {
        ical::Object object(calendar, context_.bookingStore.venue().zone(), context_.limits);
        ical::requireSize(object.text().size(), context_.limits);
        return object;
    }

    std::map<std::string, Reason> newlyDeclined() const {
        std::map<std::string, Reason> found = after_.verdict.declined;
        std::erase_if(found, [&](const auto& each) {
            const Party* earlier = before_.roster.find(each.first);
            return earlier != nullptr && !earlier->refused.empty();
        });
        // A resource that skips the message's occurrence in the series has also declined it.
        for (const Party& each : after_.roster.parties()) {
            for (const Component* entry : message_.calendar().entries()) {
                const std::string code = each.refused.empty() ? each.refusalOf(*entry) : "";
                if (!code.empty()) found.emplace(each.address, Reason{code, each.remark});
            }
        }
        return found;
    }

    /// For a pool's address, returns the resource that was chosen from the pool.
    Party partyAt(const std::string& address) const {
        Party party = context_.recognise(address);
        for (const Party& each : after_.roster.parties()) {
            if (each.address == party.address || each.pool == party.address) return each;
        }
        return party;
    }

    /// The addresses under which the calendar invites resources.
    std::set<std::string> resourcesIn(const Component& calendar) const {
        std::set<std::string> found;
        for (const Component* entry : calendar.entries()) {
            for (const ical::Property* line : entry->all("ATTENDEE")) {
                if (context_.recognise(addressOf(*line)).isResource()) {
                    found.insert(addressOf(*line));
                }
            }
        }
        return found;
    }

    /// The message, with the resources that have declined its dates without being listed in it.
    Component asked() const {
        Component calendar = message_.calendar();
        std::set<std::string> listed;
        for (const std::string& each : resourcesIn(calendar)) listed.insert(partyAt(each).address);
        for (const auto& [address, reason] : declinedOnce_) {
            if (listed.contains(address) || !context_.recognise(address).isResource()) continue;
            for (Component* entry : calendar.entries()) {
                entry->properties.push_back(personProperty("ATTENDEE", address, ""));
            }
        }
        return calendar;
    }

    /// Each resource that was asked answers, and so does each whose answer for the series changed.
    std::vector<Reply> replies() const {
        std::vector<Reply> replies;
        std::set<std::string> answered;
        const Component calendar = asked();
        for (const std::string& address : asks_ ? resourcesIn(calendar) : std::set<std::string>()) {
            const Party party = partyAt(address);
            const auto once = declinedOnce_.find(party.address);
            if (once != declinedOnce_.end()) {
                addReplies(calendar, address, &once->second, wordsOf(party, &once->second),
                           replies);
            } else if (after_.roster.find(party.address) != nullptr) {
                answerFor(calendar, address, replies);
            }
            answered.insert(party.address);
        }
        for (const std::string& address : resourcesIn(*event_)) {
            const bool isAnswered = answered.contains(partyAt(address).address);
            if (hasNewAnswer(address, isAnswered)) answerFor(*event_, address, replies);
        }
        return replies;
    }

    bool hasNewAnswer(const std::string& address, bool isAnswered) const {
        const Party* earlier = before_.roster.find(address);
        const Party* now = after_.roster.find(address);
        if (now == nullptr || (isAnswered && asksForSeries())) return false;
        if (earlier == nullptr) return !isAnswered;
        return earlier->refused.empty() != now->refused.empty();
    }

    /// If only visitors are newly accepted, every resource replies, since the visitors cannot.
    std::vector<Reply> acceptancesOf(const std::set<std::string>& gainers) const {
        const Component calendar = asks_ ? message_.calendar() : *event_;
        std::set<std::string> resources = resourcesIn(calendar);
        const auto hasGained = [&](const std::string& each) {
            return gainers.contains(each) || gainers.contains(partyAt(each).address);
        };
        if (std::any_of(resources.begin(), resources.end(), hasGained)) {
            std::erase_if(resources, std::not_fn(hasGained));
        }
        std::vector<Reply> replies;
        for (const std::string& each : resources) {
            if (!declinedOnce_.contains(partyAt(each).address)) answerFor(calendar, each, replies);
        }
        return replies;
    }

    void answerFor(const Component& calendar, const std::string& address,
                   std::vector<Reply>& replies) const {
        if (ical::allEntries(*event_, isCancelled)) return;
        const Party party = partyAt(address);
        const auto found = after_.verdict.declined.find(party.address);
        const Reason* reason = found != after_.verdict.declined.end() ? &found->second : nullptr;
        addReplies(calendar, address, reason, wordsOf(party, reason), replies);
        if (reason != nullptr || !after_.asBooked) return;
        const bool whole = ical::masterOf(calendar) != nullptr;
        for (const Component* entry : after_.asBooked->entries()) {
            const Reason once{party.refusalOf(*entry), party.remark};
            if (whole && !once.code.empty()) {
                addReplies(ical::alone(*entry, *after_.asBooked), address, &once, once.sentence,
                           replies);
            }
        }
    }

    /// The server cannot reply in a visitor's name, so the resources report refused visitors.
    std::string wordsOf(const Party& party, const Reason* reason) const {
        std::string words = answerWords(party, reason != nullptr ? reason->sentence : "",
                                        isClaimed(before_.verdict.claims, party),
                                        context_.bookingStore.venue().words());
        if (reason == nullptr && (party.role == Role::Dining || party.role == Role::Hotel)) {
            const Venue& venue = context_.bookingStore.venue();
            const ical::Object booked(after_.asBooked.value_or(*event_), venue.zone(),
                                      ical::noLimits);
            words += orderWords(party, booked, after_.roster, after_.verdict.claims, venue);
        }
        for (const auto* declined : {&declinedOnce_, &after_.verdict.declined}) {
            for (const auto& [address, why] : *declined) {
                if (!context_.recognise(address).isResource() &&
                    words.find(why.sentence) == std::string::npos) {
                    words +=
                        '\n' + context_.bookingStore.venue().words()("news.lost", why.sentence);
                }
            }
        }
        for (const Party& each : isRequest() ? dropped(before_, after_) : std::vector<Party>()) {
            words += '\n' + context_.bookingStore.venue().words()("answer.dropped", nameOf(each));
        }
        const Words& say = context_.bookingStore.venue().words();
        if (!reverted_.empty()) words += '\n' + say("answer.reverted", listWords(reverted_, say));
        return words;
    }

    /// Outlook reads only one entry of a message, and applies the master's answer to the series.
    void addReplies(const Component& calendar, const std::string& address, const Reason* reason,
                    const std::string& words, std::vector<Reply>& replies) const {
        const Component* master = ical::masterOf(calendar);
        const bool forSeries = master != nullptr && attendee(*master, address) != nullptr;
        for (const Component* entry : calendar.entries()) {
            if (forSeries ? entry != master : attendee(*entry, address) == nullptr) continue;
            Component answered = ical::alone(*entry, calendar);
            ical::Property& line = *attendees(answered.children.back(), address).front();
            const Party party = partyAt(address);
            line = personProperty("ATTENDEE", address, party.name);
            const bool tentative = reason == nullptr && party.pending;
            const char* answer = tentative ? "TENTATIVE" : "ACCEPTED";
            line.setParameter("PARTSTAT", reason == nullptr ? answer : "DECLINED");
            if (reason != nullptr) line.setParameter(refusedName, reason->code);
            replies.push_back({address, message_.organizer(), reason == nullptr,
                               reason != nullptr ? reason->code : "", words,
                               ical::withZones(replyOf(answered, address, words, context_.now)),
                               tentative});
        }
    }

    const Message& message_;
    const Standing& before_;
    const NegotiationContext& context_;
    std::vector<std::string> reverted_;
    bool asks_ = false;  ///< It is a REQUEST, and no later one has replaced it.
    std::optional<Component> event_;
    Standing after_;
    std::map<std::string, Reason> declinedOnce_;  ///< Only for the message's occurrences.
};

}  // namespace

std::vector<Reply> negotiate(Thread& thread, const Message& message, const Standing& before,
                             const NegotiationContext& context) {
    Negotiation negotiation(message, before, context);
    Thread next = thread;
    try {
        std::vector<Reply> replies = negotiation.run(next);
        thread = std::move(next);
        return replies;
    } catch (const ical::Invalid& invalid) {
        return negotiation.refuseAll(reasonOf(invalid));
    }
}

std::vector<Party> dropped(const Standing& before, const Standing& after) {
    const std::vector<Party>& now = after.roster.parties();
    std::vector<Party> found = before.roster.parties();
    std::erase_if(found, [&](const Party& each) {
        const auto replaces = [&](const Party& other) {
            return (other.isResource() && other.id == each.id) ||
                   (!each.pool.empty() && (other.pool == each.pool || other.address == each.pool));
        };
        return !each.isResource() || !isClaimed(before.verdict.claims, each) ||
               std::any_of(now.begin(), now.end(), replaces);
    });
    return found;
}

bool hasDeclines(const Thread& thread, const Roster& roster) {
    return !declinesIn(roster).empty() || !thread.declined().empty();
}

std::vector<Reply> askAgain(Thread& thread, const Standing& before,
                            const NegotiationContext& context) {
    thread.readdress(context.recognise);
    std::vector<Message> messages = thread.declined();
    const std::optional<Component> event = thread.event();
    if (event && !declinesIn(before.roster).empty()) messages.emplace(messages.begin(), *event);
    std::vector<Reply> replies;
    Standing standing = before;
    for (const Message& message : messages) {
        context.bookingStore.attempt([&] {
            Thread next = thread;
            Negotiation negotiation(message, standing, context);
            const std::vector<Reply> accepted = negotiation.runAgain(next);
            if (accepted.empty()) return false;
            replies.insert(replies.end(), accepted.begin(), accepted.end());
            standing = negotiation.after();
            thread = std::move(next);
            return true;
        });
    }
    return replies;
}

}  // namespace caviar::mapping
