#include "bridge/service/mail/answers.h"

#include <fmt/core.h>

#include "bridge/service/bookings.h"
#include "bridge/service/directory.h"
#include "bridge/service/mail/letters.h"
#include "bridge/service/shelf.h"
#include "mapping/entry.h"
#include "mapping/ical/text.h"
#include "mapping/imip/rsvps.h"
#include "mapping/itip.h"

namespace caviar::service {
namespace {

using store::Record;

std::string organizerOf(const store::Booking& booking) {
    return booking.sender.empty() ? booking.roster.owner() : booking.sender;
}

/// An invitation may have named the site as its organizer, so that the answer comes here.
std::optional<Record> eventAnswered(const Work& work, const mapping::Message& reply,
                                    const std::string& sender) {
    for (Record& each : work.objects.bookingsWithUid(reply.uid())) {
        const store::Booking booking = work.bookingOf(each);
        const mapping::Party* party = booking.roster.find(sender);
        if (party == nullptr || party->isResource() || !party->refused.empty()) continue;
        const std::string organizer = organizerOf(booking);
        if (reply.organizer() == organizer ||
            (reply.organizer() == work.setup.settings().mail->from &&
             work.correspondence.invitation(organizer, each.uid, sender).event == each.id)) {
            return std::move(each);
        }
    }
    return {};
}

/// The visitor in whose calendar the event is saved need not be listed.
ical::Object withHostListed(const Work& work, const ical::Object& event,
                            const mapping::Roster& roster, const std::string& sender) {
    if (roster.host() != sender) return event;
    ical::Component calendar = event.calendar();
    for (ical::Component* entry : calendar.entries()) {
        if (mapping::attendee(*entry, sender) == nullptr) {
            entry->properties.push_back(mapping::personProperty("ATTENDEE", sender, ""));
        }
    }
    return work.objectOf(std::move(calendar));
}

/// A late acceptance must cost nobody what they have.
std::optional<Error> keepIfNobodyLoses(Work& work, Bookings& bookings, Revision& revision) {
    store::Savepoint whole(work.database);
    if (auto refusal = bookings.keep(revision)) return refusal;
    if (!revision.declined.empty()) return revision.declined.begin()->second;
    whole.keep();
    return {};
}

}  // namespace

std::string takeAnswer(Work& work, const mapping::Message& reply, const std::string& sender,
                       bool mayAnswer) {
    const std::optional<Record> record = eventAnswered(work, reply, sender);
    if (!record) return "it answers no invitation of theirs";
    const store::Booking booking = work.bookingOf(*record);
    const mapping::Party host = recognise(work, organizerOf(booking));
    Bookings bookings(work, sender);
    Revision revision = bookings.revise(*record, Cause::Answer);
    const ical::Object event = withHostListed(work, revision.event, booking.roster, sender);

    store::Invitation invitation =
        work.correspondence.invitation(host.address, record->uid, sender);
    mapping::Rsvps rsvps(invitation.rsvps);
    const ical::ZonePtr& zone = work.setup.zone();
    if (!rsvps.add(reply, sender,
                   invitation.digest.empty() ? event : ical::Object::stored(invitation.sent, zone),
                   zone)) {
        return "it is a repeat, or out of date";
    }
    invitation.rsvps = rsvps.toString();
    work.correspondence.save(invitation);
    std::optional<ical::Component> answered = rsvps.applyTo(event, sender, zone);
    if (!answered) return "the event has that answer already";
    revision.event = work.objectOf(mapping::withoutSpareBeds(std::move(*answered), booking.roster));
    ical::requireSize(revision.event.text().size(), work.setup.limits());

    const std::string title = titleOf(event.calendar());
    const std::string who = nameOf(*booking.roster.find(sender));
    const ical::Property* line = mapping::attendee(reply.mainEntry(), sender);
    const std::string said = ical::lower(line != nullptr ? mapping::partstatOf(*line) : "");
    const std::string comment = ical::shortened(reply.mainEntry().text("COMMENT"), 2'000);
    if (const std::optional<Error> refusal = keepIfNobodyLoses(work, bookings, revision)) {
        mailNotice(work, host.address, "Answer not recorded: " + title,
                   fmt::format("{} has answered \"{}\", but the event stays as it was:\n\n{}", who,
                               said, refusal->message));
        if (mayAnswer) {
            mailNotice(work, sender, "Answer not recorded: " + title,
                       fmt::format("Your answer could not be entered, and {0} has been told. "
                                   "Please get in touch with {0} at {1}.",
                                   nameOf(host), host.address));
        }
        return "it was refused: " + refusal->code;
    }
    if (!host.id.empty() && !revision.calendar.isElsewhere()) {
        post(work, host, mapping::replyOf(revision.event.calendar(), sender, comment, work.now));
    }
    // The host has not had this answer, and would not see its words.
    if (!comment.empty() && reply.organizer() != host.address) {
        mailNotice(
            work, host.address,
            fmt::format("{} has {}: {}", who, said == "tentative" ? "answered" : said, title),
            comment);
    }
    return "their answer is " + said;
}

}  // namespace caviar::service
