#include "mapping/imip/negotiation.h"

#include "mapping/entry.h"
#include "mapping/ical/bundle.h"
#include "mapping/ical/error.h"
#include "mapping/itip.h"

namespace caviar::mapping {
namespace {

using ical::Component;

class Negotiation {
public:
    Negotiation(const Message& message, const Standing& before, const Keeper& keeper)
        : message_(message), before_(before), keeper_(keeper) {}

    std::vector<Reply> run(Thread& thread) {
        const std::optional<Component> old = thread.event();
        if (isRequest()) objectOf(message_.calendar());  // Checked, even if it proves outdated.
        thread.add(message_);
        event_ = thread.event();
        if (!event_ || (old && old->toString() == event_->toString())) return {};
        const bool whole = keeper_.books.attempt([&] {
            after_ = keeper_.book(objectOf(*event_));
            return after_.verdict.refusal || isSeriesRequest() || !isRequest() ||
                   newlyDeclined().empty();
        });
        if (after_.verdict.refusal) return refuseAll(*after_.verdict.refusal);
        if (!whole) {
            declinedOnce_ = newlyDeclined();
            std::vector<std::string> addresses;
            for (const auto& [address, reason] : declinedOnce_) addresses.push_back(address);
            thread.decline(message_, addresses);
            event_ = thread.event();
            after_ = keeper_.book(objectOf(*event_));
        }
        return after_.verdict.refusal ? refuseAll(*after_.verdict.refusal) : replies();
    }

    std::vector<Reply> refuseAll(Reason reason) const {
        if (!before_.verdict.claims.empty()) {
            reason.sentence += ' ' + keeper_.books.venue().words()("answer.stays");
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
    bool isSeriesRequest() const {
        return isRequest() && ical::masterOf(message_.calendar()) != nullptr;
    }

    ical::Object objectOf(const Component& calendar) const {
        ical::Object object(calendar, keeper_.books.venue().zone(), keeper_.limits);
        ical::requireSize(object.text().size(), keeper_.limits);
        return object;
    }

    std::map<std::string, Reason> newlyDeclined() const {
        std::map<std::string, Reason> found = after_.verdict.declined;
        std::erase_if(found, [&](const auto& each) {
            const Party* earlier = before_.roster.find(each.first);
            return earlier != nullptr && !earlier->refused.empty();
        });
        // A series that does without the message's occurrence has declined it too.
        for (const Party& each :
             isSeriesRequest() ? std::vector<Party>() : after_.roster.parties()) {
            for (const Component* entry : message_.calendar().entries()) {
                const std::string code = each.refused.empty() ? each.refusalOf(*entry) : "";
                if (!code.empty()) found.emplace(each.address, Reason{code, each.remark});
            }
        }
        return found;
    }

    /// Of a pool, the resource that it chose.
    Party partyAt(const std::string& address) const {
        Party party = keeper_.recognise(address);
        for (const Party& each : after_.roster.parties()) {
            if (each.address == party.address || each.pool == party.address) return each;
        }
        return party;
    }

    /// By the addresses under which they are invited.
    std::set<std::string> resourcesIn(const Component& calendar) const {
        std::set<std::string> found;
        for (const Component* entry : calendar.entries()) {
            for (const ical::Property* line : entry->all("ATTENDEE")) {
                if (keeper_.recognise(addressOf(*line)).isResource()) {
                    found.insert(addressOf(*line));
                }
            }
        }
        return found;
    }

    /// Each resource that was asked answers, and so does each whose answer for the series changed.
    std::vector<Reply> replies() const {
        std::vector<Reply> replies;
        for (const std::string& address :
             isRequest() ? resourcesIn(message_.calendar()) : std::set<std::string>()) {
            const Party party = partyAt(address);
            const auto once = declinedOnce_.find(party.address);
            if (once != declinedOnce_.end()) {
                addReplies(message_.calendar(), address, &once->second,
                           wordsOf(party, &once->second), replies);
            } else if (after_.roster.find(party.address) != nullptr) {
                answerFor(message_.calendar(), address, replies);
            }
        }
        for (const std::string& address :
             isSeriesRequest() ? std::set<std::string>() : resourcesIn(*event_)) {
            const std::string current = keeper_.recognise(address).address;
            const Party* earlier = before_.roster.find(current);
            const Party* now = after_.roster.find(current);
            if (earlier != nullptr && now != nullptr &&
                earlier->refused.empty() != now->refused.empty()) {
                answerFor(*event_, address, replies);
            }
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

    /// Nobody can answer in a visitor's name, so the resources tell of those who were refused.
    std::string wordsOf(const Party& party, const Reason* reason) const {
        std::string words =
            answerWords(party, reason != nullptr ? reason->sentence : "",
                        isClaimed(before_.verdict.claims, party), keeper_.books.venue().words());
        for (const auto* declined : {&declinedOnce_, &after_.verdict.declined}) {
            for (const auto& [address, why] : *declined) {
                if (!keeper_.recognise(address).isResource() &&
                    words.find(why.sentence) == std::string::npos) {
                    words += '\n' + keeper_.books.venue().words()("news.lost", why.sentence);
                }
            }
        }
        return words;
    }

    /// Outlook takes one entry from a message, and the master's answer for the whole series.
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
                               ical::withZones(replyOf(answered, address, words, keeper_.now)),
                               tentative});
        }
    }

    const Message& message_;
    const Standing& before_;
    const Keeper& keeper_;
    std::optional<Component> event_;
    Standing after_;
    std::map<std::string, Reason> declinedOnce_;  ///< For the message's occurrences alone.
};

}  // namespace

std::vector<Reply> negotiate(Thread& thread, const Message& message, const Standing& before,
                             const Keeper& keeper) {
    Negotiation negotiation(message, before, keeper);
    Thread next = thread;
    try {
        std::vector<Reply> replies = negotiation.run(next);
        thread = std::move(next);
        return replies;
    } catch (const ical::Invalid& invalid) {
        return negotiation.refuseAll(reasonOf(invalid));
    }
}

}  // namespace caviar::mapping
