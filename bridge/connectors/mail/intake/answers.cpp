#include "bridge/connectors/mail/intake/answers.h"

#include <fmt/core.h>

#include "bridge/booking/booking_service.h"
#include "bridge/connectors/mail/intake/telling.h"
#include "bridge/scheduling/outgoing_mail.h"
#include "bridge/site/events/object_writer.h"
#include "bridge/site/people/directory.h"
#include "bridge/store/exchange/correspondence.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/text.h"
#include "mapping/imip/rsvps.h"
#include "mapping/model/entry.h"
#include "mapping/scheduling/itip.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

using store::Record;

std::string organizerOf(const store::Booking& booking) {
    return booking.sender.empty() ? booking.roster.owner() : booking.sender;
}

/// An invitation may have named the site as its organizer, so that the answer comes here.
bool mayBeAbout(const Transaction& tx, const mapping::Message& answer,
                const store::Booking& booking) {
    return answer.organizer().empty() || answer.organizer() == organizerOf(booking) ||
           answer.organizer() == tx.config.settings().mail->from;
}

/// Anyone can make an event with the same UID, so prefer one to which the site invited the sender.
std::optional<Record> eventAnswered(const Transaction& tx, const mapping::Message& answer,
                                    const std::string& sender) {
    std::optional<Record> found;
    for (Record& each : tx.objects.bookingsWithUid(answer.uid())) {
        const store::Booking booking = tx.bookingOf(each);
        const mapping::Party* party = booking.roster.find(sender);
        if (party == nullptr || party->isResource() || !party->refused.empty() ||
            !mayBeAbout(tx, answer, booking)) {
            continue;
        }
        const std::string organizer = organizerOf(booking);
        if (answer.organizer() == organizer ||
            store::Correspondence(tx.database).invitation(organizer, each.uid, sender).event ==
                each.id) {
            return std::move(each);
        }
        if (answer.organizer().empty() && !found) found = std::move(each);
    }
    return found;
}

/// The answer's COMMENT, or else the parameter that Google uses for it.
std::string commentIn(const mapping::Message& answer) {
    std::string comment = answer.mainEntry().text("COMMENT");
    for (const ical::Property* line : answer.mainEntry().all("ATTENDEE")) {
        if (comment.empty()) comment = line->parameter("X-RESPONSE-COMMENT").value_or("");
    }
    return ical::shortened(comment, 2'000);
}

/// It may come from a guest's other address, or from someone to whom they passed the invitation.
Outcome refuseUninvited(Transaction& tx, const Incoming& mail, const mapping::Message& answer) {
    const std::string why = tx.config.words()("summary.uninvited", mail.from);
    for (const Record& each : tx.objects.bookingsWithUid(answer.uid())) {
        const store::Booking booking = tx.bookingOf(each);
        if (!mayBeAbout(tx, answer, booking)) continue;
        return Outcome::refused(
            why,
            tellHost(
                tx, mail, organizerOf(booking),
                {tx.config.words()("host.not_recorded", titleOf(tx, tx.read(each).calendar())),
                 tx.config.words()("host.uninvited", mail.from, mail.subject, commentIn(answer))}));
    }
    for (const store::Invitation& each :
         store::Correspondence(tx.database).invitationsOf(mail.from, 50)) {
        if (each.uid == answer.uid()) return Outcome::outdated("The event has been cancelled.");
    }
    if (!mail.mayBeAnswered() || !tx.config.isLocal(mail.from)) {
        return Outcome::unusable(why, Told::inSummary(tx, audienceOf(tx, mail)));
    }
    return Outcome::unusable(why, explainToSender(tx, mail, tx.config.words()("advice.uninvited")));
}

/// The visitor in whose calendar the event is saved need not be listed.
ical::Object withHostListed(const Transaction& tx, const ical::Object& event,
                            const mapping::Roster& roster, const std::string& sender) {
    if (roster.host() != sender) return event;
    ical::Component calendar = event.calendar();
    for (ical::Component* entry : calendar.entries()) {
        if (mapping::attendee(*entry, sender) == nullptr) {
            entry->properties.push_back(mapping::personProperty("ATTENDEE", sender, ""));
        }
    }
    return tx.objectOf(std::move(calendar));
}

/// One message of an attendee about an event to which they are invited.
class GuestMail {
public:
    GuestMail(Transaction& tx, const Incoming& mail, const mapping::Message& message, Record record)
        : tx_(tx),
          mail_(mail),
          message_(message),
          record_(std::move(record)),
          booking_(tx.bookingOf(record_)),
          host_(recognise(tx, organizerOf(booking_))),
          invitation_(store::Correspondence(tx.database)
                          .invitation(host_.address, record_.uid, mail.from)) {}

    Outcome run() {
        if (message_.method() == "COUNTER") return passOnProposal();
        if (message_.method() == "REFRESH") {
            return passOn(say_("host.refresh"), say_("host.refresh_text"));
        }
        const mapping::Message reply = completed();
        const ical::Property* line = mapping::attendee(reply.mainEntry(), mail_.from);
        said_ = ical::lower(line != nullptr ? mapping::partstatOf(*line) : "");
        if (said_ == "accepted" || said_ == "declined" || said_ == "tentative") return enter(reply);
        return passOnUnclear(line);
    }

private:
    /// Fills in a missing SEQUENCE, and restores the address that was invited, which Exchange
    /// replaces by the mailbox's main address.
    mapping::Message completed() const {
        const mapping::Version sent =
            invitation_.sent.empty()
                ? mapping::Version()
                : mapping::versionOf(mainEntryOf(ical::parse(invitation_.sent)));
        ical::Component calendar = message_.calendar();
        for (ical::Component* entry : calendar.entries()) {
            if (entry->find("SEQUENCE") == nullptr &&
                mapping::versionOf(*entry).stamp >= sent.stamp) {
                entry->set({"SEQUENCE", std::to_string(sent.sequence)});
            }
            ical::Property* line = entry->find("ATTENDEE");
            if (entry->all("ATTENDEE").size() == 1 &&
                booking_.roster.find(mapping::addressOf(*line)) == nullptr) {
                line->setValue("mailto:" + mail_.from);
            }
        }
        return mapping::Message(std::move(calendar));
    }

    Outcome enter(const mapping::Message& reply) {
        BookingService bookings(tx_, mail_.from);
        Revision revision = bookings.revise(record_, Cause::Answer);
        const ical::Object event = withHostListed(tx_, revision.event, booking_.roster, mail_.from);
        const ical::ZonePtr& zone = tx_.config.zone();
        mapping::Rsvps rsvps(invitation_.rsvps);
        if (!rsvps.add(
                reply, mail_.from,
                invitation_.digest.empty() ? event : ical::Object::stored(invitation_.sent, zone),
                zone)) {
            return Outcome::outdated("It is a repeat, or out of date.");
        }
        const store::Invitation before = invitation_;
        invitation_.rsvps = rsvps.toString();
        store::Correspondence(tx_.database).save(invitation_);
        std::optional<ical::Component> answered = rsvps.applyTo(event, mail_.from, zone);
        if (!answered) return Outcome::outdated("The event has that answer already.");
        revision.event =
            tx_.objectOf(mapping::withoutSpareBeds(std::move(*answered), booking_.roster));
        ical::requireSize(revision.event.text().size(), tx_.config.limits());
        // A late acceptance must not displace anyone else.
        if (const std::optional<Error> refusal = bookings.saveAllOrNothing(revision)) {
            store::Correspondence(tx_.database)
                .save(before);  // Or each later answer would retry it.
            return refuse(*refusal);
        }
        announce(revision);
        return Outcome::applied("Their answer is " + said_ + '.');
    }

    Outcome refuse(const Error& refusal) {
        if (!isFirstTime(tx_, mail_, "refused answer")) {
            return Outcome::outdated("It is a repeat of an answer that was refused.");
        }
        const std::string subject = say_("host.not_recorded", title());
        Told told = Told::byMail(tx_, {.host = host_.address},
                                 {subject, say_("host.refused_answer", guest(),
                                                say_("host.partstat." + said_), refusal.message)});
        if (mail_.mayBeAnswered()) {
            told = told.with(Told::byMail(
                tx_, {.sender = mail_.from},
                {subject, say_("advice.refused_answer", nameOf(host_), host_.address)}));
        }
        return Outcome::refused(fmt::format("({}) {}", refusal.code, refusal.message), told);
    }

    void announce(const Revision& revision) {
        const std::string comment = commentIn(message_);
        if (!host_.id.empty() && !revision.calendar.isExternal()) {
            putInInbox(tx_, host_,
                       mapping::replyOf(revision.event.calendar(), mail_.from, comment, tx_.now));
        }
        // The answer did not go to the host, who would otherwise miss the comment.
        if (!comment.empty() && message_.organizer() != host_.address) {
            mailNotice(tx_, host_.address, say_("host.comment." + said_, guest(), title()),
                       comment);
        }
    }

    Outcome passOnProposal() {
        ical::Component proposal = message_.calendar();
        proposal.remove("METHOD");
        const ical::Object event(proposal, tx_.config.zone(), tx_.config.limits());
        return passOn(say_("host.proposal"),
                      say_("host.proposal_text", whenWords(event, tx_.config.siteZone(), say_)));
    }

    Outcome passOn(std::string_view what, std::string_view more) {
        const Told told = tellAbout(what, more);
        return Outcome::applied(say_("host.logged_and_told", what, told.people().front()));
    }

    /// `line` is the sender's ATTENDEE, or null.
    Outcome passOnUnclear(const ical::Property* line) {
        const std::string delegate =
            line != nullptr
                ? mapping::addressOf({"ATTENDEE", line->parameter("DELEGATED-TO").value_or("")})
                : "";
        const std::string what =
            delegate.empty() ? say_("host.unclear") : say_("host.delegated", delegate);
        return Outcome::unusable(say_("host.logged", what),
                                 tellAbout(what, say_("host.unclear_text", mail_.subject)));
    }

    Told tellAbout(std::string_view what, std::string_view more) {
        return tellHost(tx_, mail_, host_.address,
                        {fmt::format("{} {}: {}", guest(), what, title()),
                         fmt::format("{} <{}> {}. {}\n\n{}", guest(), mail_.from, what, more,
                                     commentIn(message_))});
    }

    std::string title() const { return titleOf(tx_, tx_.read(record_).calendar()); }
    std::string guest() const { return nameOf(*booking_.roster.find(mail_.from)); }

    Transaction& tx_;
    const mapping::Words& say_ = tx_.config.words();
    const Incoming& mail_;
    const mapping::Message& message_;
    Record record_;
    store::Booking booking_;
    mapping::Party host_;
    store::Invitation invitation_;
    std::string said_;  ///< Their PARTSTAT, in lower case.
};

}  // namespace

Outcome takeAnswer(Transaction& tx, const Incoming& mail, const mapping::Message& message) {
    std::optional<Record> record = eventAnswered(tx, message, mail.from);
    return record ? GuestMail(tx, mail, message, std::move(*record)).run()
                  : refuseUninvited(tx, mail, message);
}

}  // namespace caviar::service
