#include "bridge/connectors/mail/intake/requests.h"

#include <fmt/format.h>

#include <algorithm>

#include "bridge/connectors/mail/intake/imported.h"
#include "bridge/connectors/mail/intake/mailed_meeting.h"
#include "bridge/connectors/mail/intake/telling.h"
#include "bridge/scheduling/outgoing_mail.h"
#include "bridge/site/events/external_bookings.h"
#include "bridge/site/people/directory.h"
#include "mapping/ical/parser.h"
#include "mapping/model/entry.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

using mapping::Reply;

/// An event in a calendar that a team shares in Google has that calendar as its organizer.
bool isTeamCalendar(std::string_view organizer) {
    return organizer.ends_with("@group.calendar.google.com");
}

bool isForbidden(const Reply& reply) {
    return reply.code == nameOf(core::Code::NotAllowed);
}

bool isRefusal(const Reply& reply) {
    return !reply.accepted;
}

std::string summaryOf(const std::vector<Reply>& replies, const mapping::Words& say) {
    std::vector<std::string> said;
    said.reserve(replies.size());
    for (const Reply& each : replies) {
        said.push_back(each.accepted ? say("reply.accepts", each.from, each.words)
                                     : say("reply.declines", each.from, each.code, each.words));
    }
    return fmt::format("{}", fmt::join(said, " "));
}

/// Handles one REQUEST or CANCEL: checks who sent it, books it, and replies.
class OrganizerMail {
public:
    OrganizerMail(Transaction& tx, const Incoming& mail, mapping::Message message)
        : tx_(tx), mail_(mail), message_(std::move(message)) {}

    Outcome run() {
        if (const std::optional<std::string> objection = findBooker()) return refuse(*objection);
        for (const std::string& address : mail_.recipients) {
            const mapping::Party party = recogniseEvenFormer(tx_, address);
            if (!party.isResource()) continue;
            const bool listed = mapping::isListed(message_.calendar(), party.address);
            message_.addRecipient(
                {listed ? party.address : address, party.role, party.id, party.name});
        }
        if (mail_.from == message_.organizer()) takeOverByMail(tx_, message_);
        if (const std::optional<std::string> objection = book()) return refuse(*objection);
        Outcome outcome = conclude();
        if (tx_.freed.empty()) return outcome;
        for (const Reply& each : retryDeclined(tx_, booker_.owner, message_.uid())) {
            mailReply(tx_, each, titleOf(tx_, ical::parse(each.itip)), "");
        }
        return outcome;
    }

private:
    /// Works out in whose name to book. Returns an objection if the sender may not book this
    /// meeting.
    std::optional<std::string> findBooker() {
        const std::string& organizer = message_.organizer();
        booker_.owner = isTeamCalendar(organizer) ? ownerForTeam() : organizer;
        if (!isTeamCalendar(organizer) &&
            (!message_.isSentBy(mail_.from) || !tx_.config.isLocal(organizer))) {
            return say_("advice.not_organizer", organizer);
        }
        booker_.agent = mail_.from != booker_.owner ? mail_.from : namedAgent();
        return {};
    }

    /// Whoever first booked for the meeting.
    std::string ownerForTeam() const {
        for (const store::Record& each : tx_.objects.bookingsWithUid(message_.uid())) {
            if (tx_.calendars.get(each.calendar).owner == byMail &&
                mapping::organizerOf(tx_.read(each).mainEntry()) == message_.organizer()) {
                return tx_.bookingOf(each).roster.owner();
            }
        }
        return mail_.from;
    }

    /// Exchange sends a forwarded meeting as from its organizer, and names the forwarder
    /// separately.
    std::string namedAgent() const {
        std::vector<std::string> named = mail_.agents;
        if (const ical::Property* line = message_.mainEntry().find("X-MS-OLK-SENDER")) {
            named.push_back(mapping::addressOf(*line));
        }
        const auto found = std::find_if(named.begin(), named.end(), [&](const std::string& each) {
            return each != booker_.owner && tx_.config.isLocal(each);
        });
        return found != named.end() ? *found : "";
    }

    /// Books the meeting without the resources that an agent may not book. If they stayed in, the
    /// organizer's next update would book them. Returns an objection if nothing at all can be done.
    std::optional<std::string> book() {
        std::vector<Reply> forbidden;
        {
            store::Savepoint attempt(tx_.database);
            result_ = bookByMail(tx_, message_, booker_);
            std::copy_if(result_.replies.begin(), result_.replies.end(),
                         std::back_inserter(forbidden), isForbidden);
            if (booker_.agent.empty() || forbidden.empty()) {
                attempt.keep();
                return {};
            }
        }
        for (const Reply& each : forbidden) {
            if (wasHeld(each.from)) return each.words;
            message_.removeRecipient(each.from);
        }
        result_ = resourceCount() > 0 ? bookByMail(tx_, message_, booker_) : Negotiated{};
        result_.replies.insert(result_.replies.end(), forbidden.begin(), forbidden.end());
        return {};
    }

    bool wasHeld(const std::string& address) const {
        const std::string id = recogniseEvenFormer(tx_, address).id;
        return std::any_of(result_.held.begin(), result_.held.end(),
                           [&](const mapping::Party& each) { return each.id == id; });
    }

    std::size_t resourceCount() const {
        const auto recognise = [&](const std::string& address) {
            return recogniseEvenFormer(tx_, address);
        };
        return message_.recognised(recognise).resources().size();
    }

    Outcome conclude() {
        // A wholly refused message is not kept in the thread, so repeats are detected here.
        const bool first = isFirstTime(tx_, mail_, "replies");
        if (result_.countsBackwards && result_.replies.empty()) {
            return refuse(say_("advice.backwards"));
        }
        if (!result_.replies.empty() && (first || result_.changed)) return sendReplies();
        if (message_.method() == "CANCEL") return concludeCancel();
        if (result_.changed && allEntries(message_.calendar(), mapping::isCancelled)) {
            return concludeCancel();
        }
        if (!result_.dropped.empty()) return tellOfDropped();
        if (!result_.changed || resourceCount() > 0) {
            return Outcome::outdated("It is a repeat, or out of date.");
        }
        return Outcome::unusable(say_("advice.no_resource"),
                                 explainToSender(tx_, mail_, say_("advice.no_resource")));
    }

    Outcome sendReplies() {
        for (Reply reply : result_.replies) {
            reply.to = isTeamCalendar(reply.to) ? booker_.owner : reply.to;
            if (!booker_.agent.empty()) {
                reply.words += '\n' + say_("answer.sent_by", booker_.agent);
            }
            mailReply(tx_, reply, title(), mail_.id);
        }
        const std::string summary = summaryOf(result_.replies, say_);
        const std::string unanswered = whatNoReplySays();
        if (unanswered.empty() &&
            std::none_of(result_.replies.begin(), result_.replies.end(), isRefusal)) {
            return Outcome::applied(summary);
        }
        // The replies go to the owner, and not to an agent.
        const Told owner = Told::directly(booker_.owner);
        if (booker_.agent.empty() && unanswered.empty()) return Outcome::refused(summary, owner);
        const std::string text = mapping::joined({summary, unanswered}, "\n\n");
        return Outcome::refused(
            text, owner.with(Told::byMail(tx_, {.sender = actualSender()},
                                          {say_("news.lost", title()), text, mail_.id})));
    }

    std::string whatNoReplySays() const {
        std::vector<std::string> lines;
        for (const std::string& each : strayAddresses()) {
            lines.push_back(say_("advice.stray_address", each));
        }
        if (result_.countsBackwards) {
            lines.push_back(say_("advice.unanswered", say_("advice.backwards")));
        }
        return mapping::joined(lines, "\n");
    }

    /// Attendees that were meant as resources: one that is gone, or the site's own address, which
    /// Exchange and Google may put in place of an alias.
    std::vector<std::string> strayAddresses() const {
        std::vector<std::string> found;
        for (const ical::Property* line : message_.mainEntry().all("ATTENDEE")) {
            const std::string address = mapping::addressOf(*line);
            const mapping::Party party = recogniseEvenFormer(tx_, address);
            if (!party.isResource() && (address == tx_.config.settings().mail->from ||
                                        (party.id.empty() && wasResource(tx_, address)))) {
                found.push_back(address);
            }
        }
        return found;
    }

    Outcome concludeCancel() {
        if (result_.changed && !booker_.agent.empty()) {
            mailNotice(tx_, booker_.owner, say_("advice.agent_cancelled", title()),
                       say_("advice.agent_cancelled_text", booker_.agent));
        }
        if (result_.changed) return Outcome::applied(whatWasCancelled());
        if (!result_.wasBooked && isSomeoneElses()) {
            return refuse(say_("advice.someone_elses"));
        }
        return Outcome::outdated(
            result_.wasBooked ? "It is a repeat, or out of date."
                              : "It cancels what is not booked. If the invitation is still on its "
                                "way, that will book nothing.");
    }

    std::string whatWasCancelled() const {
        std::vector<std::string> names;
        for (const mapping::Party& each : result_.dropped) names.push_back(nameOf(each));
        if (!names.empty()) return "It frees " + mapping::listWords(names) + '.';
        const bool isOneDate = ical::masterOf(message_.calendar()) == nullptr;
        return isOneDate ? "It cancels one date of a series." : "It is cancelled.";
    }

    bool isSomeoneElses() const {
        const std::vector<store::Record> all = tx_.objects.bookingsWithUid(message_.uid());
        return !all.empty() && std::none_of(all.begin(), all.end(), [&](const store::Record& each) {
            return tx_.bookingOf(each).roster.owner() == booker_.owner;
        });
    }

    Outcome tellOfDropped() {
        std::vector<std::string> lines;
        for (const mapping::Party& each : result_.dropped) {
            lines.push_back(say_("answer.dropped", nameOf(each)));
        }
        if (!strayAddresses().empty()) lines.push_back(say_("advice.no_resource"));
        const std::string text = mapping::joined(lines, "\n");
        mailNotice(tx_, booker_.owner, say_("news.lost", title()), text, mail_.id);
        return Outcome::applied(text);
    }

    Outcome refuse(const std::string& why) {
        if (booker_.agent.empty()) return Outcome::refused(why, explainToSender(tx_, mail_, why));
        const Explanation explanation{
            say_("news.lost", title()),
            say_("advice.agent_refused", booker_.agent, booker_.owner, why)};
        return Outcome::refused(why, tellHost(tx_, mail_, booker_.agent, explanation)
                                         .with(tellHost(tx_, mail_, booker_.owner, explanation)));
    }

    std::string actualSender() const { return booker_.agent.empty() ? mail_.from : booker_.agent; }
    std::string title() const { return titleOf(tx_, message_.calendar()); }

    Transaction& tx_;
    const mapping::Words& say_ = tx_.config.words();
    const Incoming& mail_;
    mapping::Message message_;
    Booker booker_;
    Negotiated result_;
};

}  // namespace

Outcome takeRequest(Transaction& tx, const Incoming& mail, ical::Component calendar) {
    // Without an ORGANIZER, a CANCEL can only be for a meeting of its sender's own.
    if (calendar.keyword("METHOD") == "CANCEL" &&
        allEntries(calendar, [](const auto& each) { return each.find("ORGANIZER") == nullptr; })) {
        for (ical::Component* entry : calendar.entries()) {
            entry->set(mapping::personProperty("ORGANIZER", mail.from, ""));
        }
    }
    return OrganizerMail(tx, mail, mapping::Message(std::move(calendar))).run();
}

}  // namespace caviar::service
