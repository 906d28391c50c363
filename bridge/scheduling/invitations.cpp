#include "bridge/scheduling/invitations.h"

#include <map>
#include <utility>

#include "bridge/scheduling/calendar_clients.h"
#include "bridge/scheduling/hosts.h"
#include "bridge/scheduling/invitation_mails.h"
#include "bridge/scheduling/outgoing_mail.h"
#include "bridge/scheduling/welcome.h"
#include "bridge/site/events/object_writer.h"
#include "bridge/site/people/directory.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/text.h"
#include "mapping/model/entry.h"
#include "mapping/model/occasions.h"
#include "mapping/scheduling/itip.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

using ical::Component;
using mapping::Party;
namespace status = mapping::status;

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

bool isToldByClient(const ical::Object& event, const Party& party) {
    const ical::Property* line = mapping::attendee(event.mainEntry(), party.address);
    return line != nullptr && !mapping::isScheduledByServer(*line);
}

using StatusByAddress = std::map<std::string, std::string>;

void setStatuses(Component& event, const StatusByAddress& statuses) {
    if (statuses.empty()) return;
    mapping::editAttendees(event, [&](ical::Property& line) {
        const auto found = statuses.find(mapping::addressOf(line));
        if (found != statuses.end() && !line.has("SCHEDULE-STATUS", status::answered)) {
            line.setParameter("SCHEDULE-STATUS", found->second);
        }
    });
}

/// That is not an edit, so If-Match ignores the ETag's change.
void showInEvent(Transaction& tx, store::ObjectId id, const std::vector<store::Invitation>& all) {
    StatusByAddress statuses;
    for (const store::Invitation& each : all) {
        // A user with an account has the event in their calendar, whatever happens to the mail.
        if (isReachedByMail(recognise(tx, each.address))) {
            statuses.emplace(each.address, each.status);
        }
    }
    std::optional<store::Record> record = statuses.empty() ? std::nullopt : tx.objects.find(id);
    if (!record) return;
    const std::string text = tx.objects.data(id);
    Component event = ical::parse(text);
    setStatuses(event, statuses);
    const std::string noted = event.toString();
    if (noted == text) return;
    tx.objects.writeText(id, noted, tx.objects.booking(id));
    bumpEtag(tx, *record);
}

bool hasManyRecipients(const Transaction& tx, store::ObjectId event) {
    constexpr std::int64_t many = 20;
    return event != store::ObjectId::None &&
           store::Correspondence(tx.database).countInvitationsTo(event) >= many;
}

std::optional<store::Invitation> saveStatus(Transaction& tx, store::OutgoingMail::Id outgoing,
                                            std::string_view value) {
    std::optional<store::Invitation> invitation =
        store::Correspondence(tx.database).invitationIn(outgoing);
    if (!invitation) return {};
    invitation->status = value;
    store::Correspondence(tx.database).save(*invitation);
    return invitation;
}

std::optional<store::Invitation> noteFailure(Transaction& tx, store::OutgoingMail::Id outgoing) {
    std::optional<store::Invitation> invitation = saveStatus(tx, outgoing, status::undeliverable);
    if (invitation) showInEvent(tx, invitation->event, {*invitation});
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
           invitation.status != status::undeliverable && asksForAnswersToHost(invitation);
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
    GuestParts parts(tx_, whole, booking.roster, host);
    InvitationMails mails(tx_);
    StatusByAddress statuses;
    mailsExpected_ = parties.size();
    for (const Party* each : parties) {
        const Party& party = *each;
        const GuestPartPtr part = parts.of(party);
        const store::Invitation stored = invitationFor(host.address, whole.uid(), party.address);
        const bool known = invited_.contains(party.address) && !stored.digest.empty();
        if (!part && known) leaveToClient(whole, party);
        if (!part || (!known && !announce)) continue;
        store::Invitation invitation = stored;
        invitation.event = event_.id;
        const bool isForced = announce && forced.contains(party.address);
        const bool mailed = isForced || (part->digest != stored.digest && coming &&
                                         hearsOfChange(party, booking, news));
        if (mailed) {
            send(invitation, mails.request(stored, part, isForced),
                 guestWords(tx_, party, part->object, booking.claims),
                 [&](const std::string& calendar) { return parts.requestFor(party, calendar); });
        }
        invitation.digest = part->digest;
        if (mailed || invitation.digest != stored.digest || invitation.event != stored.event) {
            store::Correspondence(tx_.database).save(invitation);
        }
        if (isReachedByMail(party)) statuses.emplace(party.address, invitation.status);
        if (known) keepInvited(party.address, host.address);
    }
    setStatuses(event, statuses);
    withdraw();
}

bool Invitations::hearsOfChange(const Party& guest, const store::Booking& booking,
                                News news) const {
    return news == News::Announced || changesBed(guest, booking);
}

/// A guest whom the organizer's own program now tells gets no CANCEL from here.
void Invitations::leaveToClient(const ical::Object& event, const Party& guest) {
    if (isToldByClient(event, guest)) invited_.at(guest.address).digest.clear();
}

/// What stays in `invited_` is withdrawn, and so is an invitation from an earlier organizer.
void Invitations::keepInvited(const std::string& address, const std::string& organizer) {
    if (invited_.at(address).organizer == organizer) invited_.erase(address);
}

store::Invitation Invitations::invitationFor(const std::string& organizer, const std::string& uid,
                                             const std::string& address) const {
    const auto known = invited_.find(address);
    if (known != invited_.end() && known->second.organizer == organizer &&
        known->second.uid == uid) {
        return known->second;
    }
    return store::Correspondence(tx_.database).invitation(organizer, uid, address);
}

/// Whether the guest's hotel room changes, which another guest's answer can cause. The stored
/// booking is still the earlier version.
bool Invitations::changesBed(const Party& guest, const store::Booking& booking) const {
    const std::vector<std::string> rooms = hotelRoomsOf(guest, booking.claims);
    return !rooms.empty() && rooms != hotelRoomsOf(guest, tx_.bookingOf(event_).claims);
}

/// Once one recipient gets a mail, the others probably do too.
store::OutgoingMail::Id Invitations::nextMailId() {
    if (const std::size_t count = std::exchange(mailsExpected_, 0); count > 1) {
        const auto ids = store::MailQueue(tx_.database).reserveIds(count);
        mailIds_.assign(ids.begin(), ids.end());
    }
    if (mailIds_.empty()) return store::OutgoingMail::Id::None;
    const store::OutgoingMail::Id id = mailIds_.front();
    mailIds_.pop_front();
    return id;
}

void Invitations::send(store::Invitation& invitation, const Mailing& mailing,
                       const std::string& guestWords,
                       const std::function<std::string(const std::string&)>& withAttendees) {
    invitation.sent = mailing.sent;
    invitation.status = status::pending;
    for (const InvitationMail& each : mailing.mails) {
        store::OutgoingMail mail = each.mail;
        mail.id = nextMailId();
        mail.to.address = invitation.address;
        mail.text += ical::trim(each.isCancel ? each.words : each.words + guestWords);
        mail.calendar = each.isCancel ? cancelFor(invitation.address, mail.calendar)
                                      : withAttendees(mail.calendar);
        invitation.outgoing = queue(tx_, std::move(mail));
    }
}

void Invitations::withdraw() {
    InvitationMails mails(tx_);
    for (auto& [address, invitation] : invited_) {
        invitation.event = store::ObjectId::None;
        if (!std::exchange(invitation.digest, "").empty()) {
            const Mailing& mailing = mails.cancel(invitation);
            if (!mailing.sent.empty()) send(invitation, mailing, "", {});
        }
        store::Correspondence(tx_.database).save(invitation);
    }
    invited_.clear();
}

std::optional<store::ObjectId> noteSent(Transaction& tx, const store::OutgoingMail& outgoing) {
    store::MailQueue(tx.database).remove(outgoing.id);
    const std::optional<store::Invitation> invitation = saveStatus(tx, outgoing.id, status::sent);
    if (!invitation) return {};
    if (!hasManyRecipients(tx, invitation->event)) {
        showInEvent(tx, invitation->event, {*invitation});
    } else if (store::Correspondence(tx.database).hasUntriedMail(invitation->event)) {
        return invitation->event;
    } else {
        showStatuses(tx, invitation->event);
    }
    return {};
}

void showStatuses(Transaction& tx, store::ObjectId event) {
    showInEvent(tx, event, store::Correspondence(tx.database).invitationsTo(event));
}

void noteRefused(Transaction& tx, const store::OutgoingMail& outgoing, const std::string& error) {
    store::MailQueue(tx.database).fail(outgoing.id, error);
    if (const auto invitation = noteFailure(tx, outgoing.id)) {
        mailNotice(tx, invitation->organizer, tx.config.words()("bounce.subject", outgoing.subject),
                   tx.config.words()("bounce.refused", outgoing.to.address, error));
    } else {
        tellHostsUnreached(tx, outgoing.to.address, error);
    }
}

void noteUndelivered(Transaction& tx, store::OutgoingMail::Id outgoing) {
    noteFailure(tx, outgoing);
}

}  // namespace caviar::service
