#include "bridge/scheduling/invitations.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "bridge/scheduling/calendar_clients.h"
#include "bridge/scheduling/hosts.h"
#include "bridge/scheduling/outgoing_mail.h"
#include "bridge/scheduling/welcome.h"
#include "bridge/site/directory.h"
#include "bridge/site/object_writer.h"
#include "mapping/ical/bundle.h"
#include "mapping/ical/instances.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/text.h"
#include "mapping/imip/changed_dates.h"
#include "mapping/model/comparison.h"
#include "mapping/model/entry.h"
#include "mapping/model/occasions.h"
#include "mapping/privacy/privacy.h"
#include "mapping/scheduling/itip.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

using ical::Component;
using mapping::Party;
namespace status = mapping::status;

/// Set in Invitation::sent if the mail asked for answers to go to the organizer.
constexpr const char* answersToHostName = "X-CAVIAR-ANSWERS-TO-HOST";

/// Saving an event in a visitor's calendar invites that visitor.
bool invites(const Component& entry, const Party& party, const mapping::Roster& roster) {
    const ical::Property* line = mapping::attendee(entry, party.address);
    return line != nullptr ? mapping::isScheduledByServer(*line) : party.address == roster.host();
}

bool needsMail(const Transaction& tx, const Party& party) {
    return isReachedByMail(party) ||
           (party.role == mapping::Role::Colleague && !hasCalendarClient(tx, party.id));
}

std::vector<const Party*> recipientsOf(const Transaction& tx, const store::Booking& booking,
                                       const std::map<std::string, store::Invitation>& invited) {
    std::vector<const Party*> found;
    for (const Party& each : booking.roster.parties()) {
        const auto earlier = invited.find(each.address);
        const bool wasMailed = earlier != invited.end() && !earlier->second.digest.empty();
        if (each.refused.empty() && each.address != booking.sender &&
            config::isValidAddress(each.address) && (wasMailed || needsMail(tx, each))) {
            found.push_back(&each);
        }
    }
    return found;
}

/// What the attendee gets to see; empty if the server is not to invite them.
std::optional<Component> partFor(const Transaction& tx, const Component& event, const Party& party,
                                 const mapping::Roster& roster, const Party& host) {
    std::optional<Component> part = mapping::partOf(
        event, [&](const Component& entry) { return invites(entry, party, roster); });
    if (!part || allEntries(*part, mapping::isCancelled)) return {};
    for (Component* entry : part->entries()) {
        // The organizer's LOCATION of a stay would name the rooms of the whole group.
        const bool isStay =
            !mapping::Company(*entry, roster).withRole(mapping::Role::Hotel).empty();
        const std::string places = placesFor(tx, *entry, roster, party);
        if ((isStay || entry->text("LOCATION").empty()) && !places.empty()) {
            entry->set(ical::Property::ofText("LOCATION", places));
        }
        if (mapping::attendee(*entry, party.address) == nullptr) {
            entry->properties.push_back(
                mapping::personProperty("ATTENDEE", party.address, party.name));
        }
        mapping::attendees(*entry, party.address).front()->setParameter("RSVP", "TRUE");
        entry->set(mapping::personProperty("ORGANIZER", host.address, host.name));
    }
    if (party.role == mapping::Role::Visitor && roster.onSite()) {
        mapping::hideOtherPeople(*part, party, roster);
    }
    return mapping::forOthers(std::move(*part));
}

/// Leaves the attendees out, since a change in who else comes does not justify another mail.
std::string digestOf(const Transaction& tx, Component part) {
    for (Component* entry : part.entries()) entry->remove("ATTENDEE");
    return ical::stableHash(contentDigest(tx.objectOf(std::move(part)), mapping::Answers::Ignored));
}

void setStatus(Component& event, const std::string& address, std::string_view value) {
    for (Component* entry : event.entries()) {
        for (ical::Property* line : mapping::attendees(*entry, address)) {
            if (!line->has("SCHEDULE-STATUS", status::answered)) {
                line->setParameter("SCHEDULE-STATUS", value);
            }
        }
    }
}

/// A message's entries, keyed by the instant of their RECURRENCE-ID. The series has an empty key.
using EntriesByInstance = std::map<std::optional<ical::Instant>, const Component*>;

EntriesByInstance entriesByInstance(const Component& message, const ical::InstanceNames& names) {
    EntriesByInstance found;
    for (const Component* each : message.entries()) found[names.of(*each, message)] = each;
    return found;
}

/// Raises SEQUENCE and DTSTAMP so that the message is later than `earlier`; otherwise receivers
/// drop it. The organizer's client may not have raised them, and both mails may be sent in one
/// second.
void followOn(Component& message, const Component& earlier, bool significant,
              const ical::ZonePtr& zone) {
    const ical::InstanceNames names(&earlier, zone);
    const EntriesByInstance had = entriesByInstance(earlier, names);
    const EntriesByInstance has = entriesByInstance(message, names);
    for (Component* entry : message.entries()) {
        const auto same = had.find(names.of(*entry, message));
        mapping::Version last =
            mapping::versionOf(same != had.end() ? *same->second : mainEntryOf(earlier));
        if (entry->find("RECURRENCE-ID") == nullptr) {
            // Some receivers compare a series with the single occurrences that they got after it.
            // Also, a date that loses its override takes the series' SEQUENCE from now on.
            for (const auto& [id, each] : had) {
                if (!significant && has.contains(id)) continue;
                last.sequence = std::max(last.sequence, sequenceOf(*each));
            }
        }
        const mapping::Version own = mapping::versionOf(*entry);
        entry->set({"SEQUENCE",
                    std::to_string(std::max(own.sequence, last.sequence + (significant ? 1 : 0)))});
        entry->set({"DTSTAMP", ical::toString(std::max(own.stamp, last.stamp + ical::Seconds(1)))});
    }
}

/// The series as the receiver has it after `singles`, the messages about its changed dates. A date
/// that is back at its usual time, or cancelled, keeps an override for the sake of its SEQUENCE.
Component asReceived(Component series, const Component& earlier,
                     const std::vector<Component>& singles, const ical::ZonePtr& zone) {
    const ical::InstanceNames names(&earlier, zone);
    EntriesByInstance had = entriesByInstance(earlier, names);
    for (const Component& each : singles) {
        had[names.of(mainEntryOf(each), each)] = &mainEntryOf(each);
    }
    const std::int64_t usual = sequenceOf(mainEntryOf(earlier));
    followOn(series, earlier, false, zone);
    for (Component* entry : series.entries()) {
        const auto same = had.extract(names.of(*entry, series));
        entry->set({"SEQUENCE", std::to_string(same.empty() ? usual : sequenceOf(*same.mapped()))});
    }
    for (const auto& [id, entry] : had) {
        if (sequenceOf(*entry) > usual) series.children.push_back(*entry);
    }
    for (const Component& old : earlier.children) {
        const auto isSame = [&](const Component& each) {
            return each.text("TZID") == old.text("TZID");
        };
        if (old.name == "VTIMEZONE" &&
            std::none_of(series.children.begin(), series.children.end(), isSame)) {
            series.children.insert(series.children.begin(), old);
        }
    }
    return series;
}

/// The text for Invitation::sent. It records where answers should go, since that setting may change
/// before an answer comes.
std::string textAsSent(const Transaction& tx, Component request) {
    const auto& mail = tx.config.settings().mail;
    if (mail && mail->answersTo != config::AnswersTo::Site) {
        request.set({answersToHostName, "TRUE"});
    }
    return request.toString();
}

/// Records a mail's delivery status. That is not an edit, so If-Match ignores the ETag's change.
std::optional<store::Invitation> noteStatus(Transaction& tx, const store::OutgoingMail& outgoing,
                                            std::string_view value) {
    std::optional<store::Invitation> invitation =
        store::Correspondence(tx.database).invitationIn(outgoing.id);
    if (!invitation) return {};
    invitation->status = value;
    store::Correspondence(tx.database).save(*invitation);
    std::optional<store::Record> record = tx.objects.find(invitation->event);
    // A user with an account has the event in their calendar, whatever happens to the mail.
    if (!record || !isReachedByMail(recognise(tx, invitation->address))) return invitation;
    const std::string text = tx.objects.data(record->id);
    Component event = ical::parse(text);
    setStatus(event, invitation->address, value);
    if (event.toString() == text) return invitation;
    tx.objects.writeText(record->id, event.toString(), tx.objects.booking(record->id));
    bumpEtag(tx, *record);
    return invitation;
}

}  // namespace

bool isReachedByMail(const Party& party) {
    return party.role == mapping::Role::Visitor ||
           (party.role == mapping::Role::Colleague && party.id.empty());
}

bool answersToOrganizer(const Transaction& tx, const store::Record& event,
                        const std::string& organizer, const std::string& address) {
    const store::Invitation invitation =
        store::Correspondence(tx.database).invitation(organizer, event.uid, address);
    return invitation.event == event.id && !invitation.digest.empty() &&
           invitation.status != status::undeliverable &&
           ical::parse(invitation.sent).find(answersToHostName) != nullptr;
}

Invitations::Invitations(Transaction& tx, const store::Record& event) : tx_(tx), event_(event) {
    if (!event.is(store::Record::Booked)) return;
    for (store::Invitation& each : store::Correspondence(tx.database).invitationsTo(event.id)) {
        invited_.emplace(std::string(each.address), std::move(each));
    }
}

void Invitations::update(Component& event, const store::Booking& booking, News news,
                         const std::set<std::string>& forced) {
    if (!tx_.config.settings().mail || booking.sender.empty()) return withdraw();
    const std::vector<const Party*> parties = recipientsOf(tx_, booking, invited_);
    if (parties.empty()) return withdraw();
    const Party host = recognise(tx_, booking.sender);
    const ical::Object whole = tx_.objectOf(event);
    // A client that uploads an old calendar means to invite nobody.
    const bool coming = mapping::endOf(whole.timeline()) > tx_.now;
    const bool announce = news == News::Announced && coming;
    for (const Party* each : parties) {
        const Party& party = *each;
        std::optional<Component> part = partFor(tx_, whole.calendar(), party, booking.roster, host);
        store::Invitation invitation = store::Correspondence(tx_.database)
                                           .invitation(host.address, whole.uid(), party.address);
        const bool known = invited_.contains(party.address) && !invitation.digest.empty();
        const ical::Property* line = mapping::attendee(whole.mainEntry(), party.address);
        if (!part && known && line != nullptr && !mapping::isScheduledByServer(*line)) {
            invited_.at(party.address).digest.clear();  // From now on the client tells them.
        }
        if (!part || (!known && !announce)) continue;
        invitation.event = event_.id;
        const std::string digest = digestOf(tx_, *part);
        const bool isForced = announce && forced.contains(party.address);
        if (isForced ||
            (digest != invitation.digest && (announce || (coming && changesBed(party, booking))))) {
            const std::string more = guestWords(tx_, party, tx_.objectOf(*part), booking.claims);
            invite(invitation, std::move(*part), more, isForced);
        }
        invitation.digest = digest;
        store::Correspondence(tx_.database).save(invitation);
        if (isReachedByMail(party)) setStatus(event, party.address, invitation.status);
        if (known && invited_.at(party.address).organizer == host.address) {
            invited_.erase(party.address);
        }
    }
    withdraw();
}

/// Whether the guest's hotel room changes, which another guest's answer can cause. The stored
/// booking is still the earlier version.
bool Invitations::changesBed(const Party& guest, const store::Booking& booking) const {
    const std::vector<std::string> rooms = hotelRoomsOf(guest, booking.claims);
    return !rooms.empty() && rooms != hotelRoomsOf(guest, tx_.bookingOf(event_).claims);
}

/// With `whole`, they get all of a series even if only some dates have changed.
void Invitations::invite(store::Invitation& invitation, Component part, const std::string& more,
                         bool whole) {
    const ical::Object event = tx_.objectOf(part);
    Component message = mapping::messageOf(std::move(part), "REQUEST", tx_.now);
    const bool update = !invitation.digest.empty();
    if (update && !whole && invitation.status != status::undeliverable &&
        sendChangedDates(invitation, message, more)) {
        return;
    }
    if (!invitation.sent.empty()) {
        const Component earlier = ical::parse(invitation.sent);
        followOn(
            message, earlier,
            !update || mapping::timesDigest(tx_.objectOf(earlier)) != mapping::timesDigest(event),
            tx_.config.zone());
    }
    invitation.sent = textAsSent(tx_, message);
    send(invitation, std::move(message), update ? "invitation.updated" : "invitation.new",
         event.mainEntry().text("DESCRIPTION") + more);
}

/// Mails only the changed dates of a series. Returns false, and sends nothing, if more than single
/// dates changed. Invitation::sent still gets the whole series, with the SEQUENCEs that the
/// receiver now has, because their answers will carry those.
bool Invitations::sendChangedDates(store::Invitation& invitation, Component message,
                                   const std::string& more) {
    const Component earlier = ical::parse(invitation.sent);
    const std::vector<mapping::ChangedDate> dates =
        mapping::changedDates(tx_.objectOf(earlier), tx_.objectOf(message), tx_.config.zone());
    if (dates.empty()) return false;
    std::vector<Component> singles;
    for (const mapping::ChangedDate& each : dates) {
        Component single = each.isCancelled ? mapping::messageOf(mapping::cancelled(each.calendar),
                                                                 "CANCEL", tx_.now)
                                            : mapping::messageOf(each.calendar, "REQUEST", tx_.now);
        followOn(single, earlier, each.isCancelled || each.isMoved, tx_.config.zone());
        const Component& entry = mainEntryOf(single);
        singles.push_back(single);
        const std::string words = each.isCancelled ? tx_.config.words()("invitation.date_cancelled")
                                                   : tx_.config.words()("invitation.date_changed") +
                                                         "\n\n" + entry.text("DESCRIPTION") + more;
        send(invitation, std::move(single),
             each.isCancelled ? "invitation.cancelled" : "invitation.updated", words);
    }
    invitation.sent =
        textAsSent(tx_, asReceived(std::move(message), earlier, singles, tx_.config.zone()));
    return true;
}

/// `heading` is a key of the catalogue. A bounce is matched by the title at the subject's end.
void Invitations::send(store::Invitation& invitation, Component message, const std::string& heading,
                       const std::string& more) {
    const config::Settings& settings = tx_.config.settings();
    const Party host = recognise(tx_, invitation.organizer);
    invitation.status = status::pending;
    if (!settings.mail) return;
    // Calendar programs send their answers to the ORGANIZER, whoever the mail is from.
    const bool viaSite = settings.mail->answersTo == config::AnswersTo::Site;
    message.remove(answersToHostName);
    Component shown = message;
    shown.remove("METHOD");
    for (Component* entry : shown.entries()) entry->remove("STATUS");
    for (Component* entry : message.entries()) {
        ical::Property organizer = mapping::personProperty(
            "ORGANIZER", viaSite ? settings.mail->from : host.address, nameOf(host));
        if (!viaSite) organizer.setParameter("SENT-BY", "mailto:" + settings.mail->from);
        entry->set(std::move(organizer));
        entry->set({"SEQUENCE", std::to_string(sequenceOf(*entry))});
    }
    const mapping::Words& say = tx_.config.words();
    const std::string where = mainEntryOf(message).text("LOCATION");
    const std::string when = whenWords(tx_.objectOf(std::move(shown)), tx_.config.siteZone(), say);
    std::string text = fmt::format("{}\n\n{}\n{}{}\n\n{}", titleOf(tx_, message),
                                   say("mail.when", when, settings.site.timezone),
                                   where.empty() ? "" : say("mail.where", where) + '\n',
                                   say("mail.host", nameOf(host), host.address), ical::trim(more));
    invitation.outgoing =
        queue(tx_, {.to = {invitation.address},
                    .from = {"", fmt::format("{} ({})", nameOf(host), settings.site.name)},
                    .replyTo = viaSite ? "" : host.address,
                    .subject = say(heading) + ": " + titleOf(tx_, message),
                    .text = std::move(text),
                    .calendar = ical::withZones(message)});
}

void Invitations::withdraw() {
    for (auto& [address, invitation] : invited_) {
        invitation.event = store::ObjectId::None;
        const std::optional<Component> earlier = std::exchange(invitation.digest, "").empty()
                                                     ? std::nullopt
                                                     : std::optional(ical::parse(invitation.sent));
        if (earlier && mapping::endOf(tx_.objectOf(*earlier).timeline()) > tx_.now) {
            const Component* master = ical::masterOf(*earlier);
            Component message = mapping::messageOf(
                mapping::cancelled(master != nullptr ? ical::alone(*master, *earlier) : *earlier),
                "CANCEL", tx_.now);
            followOn(message, *earlier, true, tx_.config.zone());
            invitation.sent = message.toString();
            send(invitation, std::move(message), "invitation.cancelled",
                 tx_.config.words()("invitation.all_cancelled"));
        }
        store::Correspondence(tx_.database).save(invitation);
    }
    invited_.clear();
}

void noteSent(Transaction& tx, const store::OutgoingMail& outgoing) {
    store::MailQueue(tx.database).remove(outgoing.id);
    noteStatus(tx, outgoing, status::sent);
}

void noteRefused(Transaction& tx, const store::OutgoingMail& outgoing, const std::string& error) {
    store::MailQueue(tx.database).fail(outgoing.id, error);
    if (const auto invitation = noteStatus(tx, outgoing, status::undeliverable)) {
        mailNotice(tx, invitation->organizer, tx.config.words()("bounce.subject", outgoing.subject),
                   tx.config.words()("bounce.refused", outgoing.to.address, error));
    } else {
        tellHostsUnreached(tx, outgoing.to.address, error);
    }
}

void noteUndelivered(Transaction& tx, store::OutgoingMail::Id outgoing) {
    noteStatus(tx, {.to = {}, .id = outgoing}, status::undeliverable);
}

}  // namespace caviar::service
