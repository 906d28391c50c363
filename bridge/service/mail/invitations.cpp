#include "bridge/service/mail/invitations.h"

#include <fmt/format.h>

#include <utility>

#include "bridge/service/directory.h"
#include "bridge/service/links.h"
#include "bridge/service/mail/letters.h"
#include "bridge/service/shelf.h"
#include "mapping/comparison.h"
#include "mapping/entry.h"
#include "mapping/ical/bundle.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/text.h"
#include "mapping/itip.h"
#include "mapping/occasions.h"
#include "mapping/privacy.h"
#include "mapping/wording.h"

namespace caviar::service {
namespace {

using ical::Component;
using mapping::Party;
namespace status = mapping::status;

/// To save an event in a visitor's calendar is to invite them.
bool invites(const Component& entry, const Party& party, const mapping::Roster& roster) {
    const ical::Property* line = mapping::attendee(entry, party.address);
    return line != nullptr ? mapping::isScheduledByServer(*line) : party.address == roster.host();
}

std::string placesIn(const Component& entry, const mapping::Roster& roster) {
    std::vector<std::string> names;
    for (const Party* each : mapping::Company(entry, roster).resources) {
        if (each->refused.empty() && each->role != mapping::Role::Hotel) {
            names.push_back(each->name);
        }
    }
    return fmt::format("{}", fmt::join(names, ", "));
}

/// What the attendee gets to see; empty if the server is not to invite them.
std::optional<Component> partFor(const Component& event, const Party& party,
                                 const mapping::Roster& roster, const Party& host) {
    std::optional<Component> part = mapping::partOf(
        event, [&](const Component& entry) { return invites(entry, party, roster); });
    if (!part || allEntries(*part, mapping::isCancelled)) return {};
    if (party.role == mapping::Role::Visitor && roster.onSite()) {
        mapping::hideOtherPeople(*part, party, roster);
    }
    for (Component* entry : part->entries()) {
        const std::string places = placesIn(*entry, roster);
        if (entry->text("LOCATION").empty() && !places.empty()) {
            entry->set(ical::Property::ofText("LOCATION", places));
        }
        if (mapping::attendee(*entry, party.address) == nullptr) {
            entry->properties.push_back(
                mapping::personProperty("ATTENDEE", party.address, party.name));
        }
        mapping::attendees(*entry, party.address).front()->setParameter("RSVP", "TRUE");
        entry->set(mapping::personProperty("ORGANIZER", host.address, host.name));
    }
    return mapping::forOthers(std::move(*part));
}

/// Who else comes is no reason to write again.
std::string digestOf(const Work& work, Component part) {
    for (Component* entry : part.entries()) entry->remove("ATTENDEE");
    return ical::stableHash(
        contentDigest(work.objectOf(std::move(part)), mapping::Answers::Ignored));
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

/// Receivers drop a message unless it is later than the one before, whatever the organizer's client
/// has counted, and even within one second.
void followOn(Component& message, const Component& earlier, bool significant) {
    for (Component* entry : message.entries()) {
        const Component* same = &mainEntryOf(earlier);
        for (const Component* each : earlier.entries()) {
            if (each->text("RECURRENCE-ID") == entry->text("RECURRENCE-ID")) same = each;
        }
        const mapping::Version last = mapping::versionOf(*same);
        const mapping::Version own = mapping::versionOf(*entry);
        entry->set({"SEQUENCE",
                    std::to_string(std::max(own.sequence, last.sequence + (significant ? 1 : 0)))});
        entry->set({"DTSTAMP", ical::toString(std::max(own.stamp, last.stamp + ical::Seconds(1)))});
    }
}

/// The status is no edit, so the ETag changes in a way that If-Match ignores.
std::optional<store::Invitation> noteStatus(Work& work, const store::Letter& letter,
                                            std::string_view value) {
    std::optional<store::Invitation> invitation = work.correspondence.invitationIn(letter.id);
    if (!invitation) return {};
    invitation->status = value;
    work.correspondence.save(*invitation);
    std::optional<store::Record> record = work.objects.find(invitation->event);
    if (!record) return invitation;
    const std::string text = work.objects.data(record->id);
    Component event = ical::parse(text);
    setStatus(event, invitation->address, value);
    if (event.toString() == text) return invitation;
    work.objects.writeText(record->id, event.toString(), work.objects.booking(record->id));
    echo(work, *record);
    return invitation;
}

}  // namespace

bool isReachedByMail(const Party& party) {
    return party.role == mapping::Role::Visitor ||
           (party.role == mapping::Role::Colleague && party.id.empty());
}

Invitations::Invitations(Work& work, const store::Record& event) : work_(work), event_(event) {
    if (!event.is(store::Record::Booked)) return;
    for (store::Invitation& each : work.correspondence.invitationsTo(event.id)) {
        invited_.emplace(std::string(each.address), std::move(each));
    }
}

void Invitations::update(Component& event, const store::Booking& booking, News news,
                         const std::set<std::string>& forced) {
    const std::vector<Party>& parties = booking.roster.parties();
    if (!work_.setup.settings().mail || booking.sender.empty() ||
        std::none_of(parties.begin(), parties.end(), isReachedByMail)) {
        return withdraw();
    }
    const Party host = recognise(work_, booking.sender);
    const ical::Object whole = work_.objectOf(event);
    // A client that uploads an old calendar means to invite nobody.
    const bool announce = news == News::Announced && mapping::endOf(whole.timeline()) > work_.now;
    for (const Party& party : parties) {
        if (!isReachedByMail(party) || !party.refused.empty() || party.address == host.address ||
            !config::isValidAddress(party.address)) {
            continue;
        }
        std::optional<Component> part = partFor(whole.calendar(), party, booking.roster, host);
        store::Invitation invitation =
            work_.correspondence.invitation(host.address, whole.uid(), party.address);
        const bool known = invited_.contains(party.address) && !invitation.digest.empty();
        const ical::Property* line = mapping::attendee(whole.mainEntry(), party.address);
        if (!part && known && line != nullptr && !mapping::isScheduledByServer(*line)) {
            invited_.at(party.address).digest.clear();  // From now on the client tells them.
        }
        if (!part || (!known && !announce)) continue;
        invitation.event = event_.id;
        const std::string digest = digestOf(work_, *part);
        if (announce && (digest != invitation.digest || forced.contains(party.address))) {
            invite(invitation, std::move(*part), party, isClaimed(booking.claims, party));
        }
        invitation.digest = digest;
        work_.correspondence.save(invitation);
        setStatus(event, party.address, invitation.status);
        if (known && invited_.at(party.address).organizer == host.address) {
            invited_.erase(party.address);
        }
    }
    withdraw();
}

void Invitations::invite(store::Invitation& invitation, Component part, const Party& party,
                         bool onSite) {
    const ical::Object event = work_.objectOf(part);
    Component message = mapping::messageOf(std::move(part), "REQUEST", work_.now);
    const bool update = !invitation.digest.empty();
    if (!invitation.sent.empty()) {
        const Component earlier = ical::parse(invitation.sent);
        followOn(message, earlier,
                 !update ||
                     mapping::timesDigest(work_.objectOf(earlier)) != mapping::timesDigest(event));
    }
    std::string more = event.mainEntry().text("DESCRIPTION");
    if (onSite && party.role == mapping::Role::Visitor) more += welcome(party, event);
    send(invitation, std::move(message), update ? "Updated invitation" : "Invitation", more);
}

/// Once for each visit.
std::string Invitations::welcome(const Party& visitor, const ical::Object& event) {
    const ical::Instant until = mapping::endOf(event.timeline()) + ical::Days(1);
    if (!work_.chores.markDone("welcome " + visitor.address, mapping::tickOf(until))) return "";
    return fmt::format(
        "\n\nYour whole visit, always up to date:\n{}\n\n"
        "To have it in your calendar, subscribe to:\n{}\n\n"
        "Both addresses are yours alone.",
        linkFor(work_, Link::Visit, visitor.address), linkFor(work_, Link::Feed, visitor.address));
}

void Invitations::send(store::Invitation& invitation, Component message, const std::string& heading,
                       const std::string& more) {
    const config::Settings& settings = work_.setup.settings();
    const Party host = recognise(work_, invitation.organizer);
    invitation.sent = message.toString();
    invitation.status = status::pending;
    if (!settings.mail) return;
    // Calendar programs send their answers to the ORGANIZER, whoever the mail is from.
    const bool viaSite = settings.mail->answersTo == config::AnswersTo::Site;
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
    const std::string where = mainEntryOf(message).text("LOCATION");
    std::string text =
        fmt::format("{}\n\nWhen: {} ({} time)\n{}Host: {} <{}>\n\n{}", titleOf(message),
                    whenWords(work_.objectOf(std::move(shown)), work_.setup.siteZone()),
                    settings.site.timezone, where.empty() ? "" : "Where: " + where + '\n',
                    nameOf(host), host.address, ical::trim(more));
    invitation.letter =
        queue(work_, {.to = {invitation.address},
                      .from = {"", fmt::format("{} ({})", nameOf(host), settings.site.name)},
                      .replyTo = viaSite ? "" : host.address,
                      .subject = heading + ": " + titleOf(message),
                      .text = std::move(text),
                      .calendar = ical::withZones(message)});
}

void Invitations::withdraw() {
    for (auto& [address, invitation] : invited_) {
        invitation.event = store::ObjectId::None;
        const std::optional<Component> earlier = std::exchange(invitation.digest, "").empty()
                                                     ? std::nullopt
                                                     : std::optional(ical::parse(invitation.sent));
        if (earlier && mapping::endOf(work_.objectOf(*earlier).timeline()) > work_.now) {
            const Component* master = ical::masterOf(*earlier);
            Component message = mapping::messageOf(
                mapping::cancelled(master != nullptr ? ical::alone(*master, *earlier) : *earlier),
                "CANCEL", work_.now);
            followOn(message, *earlier, true);
            send(invitation, std::move(message), "Cancelled", "This has been cancelled for you.");
        }
        work_.correspondence.save(invitation);
    }
    invited_.clear();
}

void noteSent(Work& work, const store::Letter& letter) {
    work.letters.remove(letter.id);
    noteStatus(work, letter, status::sent);
}

void noteRefused(Work& work, const store::Letter& letter, const std::string& error) {
    work.letters.fail(letter.id, error);
    if (const auto invitation = noteStatus(work, letter, status::undeliverable)) {
        mailNotice(work, invitation->organizer, "Not delivered: " + letter.subject,
                   fmt::format("The mail server refused the message to {}:\n\n{}",
                               letter.to.address, error));
    }
}

void noteUndelivered(Work& work, store::Letter::Id letter) {
    noteStatus(work, {.to = {}, .id = letter}, status::undeliverable);
}

}  // namespace caviar::service
