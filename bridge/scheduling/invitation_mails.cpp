#include "bridge/scheduling/invitation_mails.h"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "bridge/scheduling/outgoing_mail.h"
#include "bridge/site/people/directory.h"
#include "mapping/ical/bundle.h"
#include "mapping/ical/instances.h"
#include "mapping/ical/parser.h"
#include "mapping/imip/changed_dates.h"
#include "mapping/imip/message.h"
#include "mapping/model/comparison.h"
#include "mapping/model/entry.h"
#include "mapping/model/occasions.h"
#include "mapping/scheduling/itip.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

using ical::Component;

/// Set in Invitation::sent if the mail asked for answers to go to the organizer.
constexpr const char* answersToHostName = "X-CAVIAR-ANSWERS-TO-HOST";
constexpr std::size_t mostMailingsRemembered = 64;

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

}  // namespace

const Mailing& InvitationMails::request(const store::Invitation& invitation,
                                        const GuestPartPtr& part, bool whole) {
    const bool update = !invitation.digest.empty();
    const bool singly = update && !whole && invitation.status != mapping::status::undeliverable;
    Key key(part, update, singly, invitation.organizer, invitation.sent);
    if (const auto found = known_.find(key); found != known_.end()) return found->second;
    Mailing mailing = singly ? changedDates(invitation, part->object) : Mailing{};
    if (mailing.sent.empty()) mailing = wholeEvent(invitation, part->object);
    return remember(std::move(key), std::move(mailing));
}

const Mailing& InvitationMails::cancel(const store::Invitation& invitation) {
    Key key(nullptr, false, false, invitation.organizer, invitation.sent);
    if (const auto found = known_.find(key); found != known_.end()) return found->second;
    const Component earlier = ical::parse(invitation.sent);
    Mailing mailing;
    if (mapping::endOf(tx_.objectOf(earlier).timeline()) > tx_.now) {
        const Component* master = ical::masterOf(earlier);
        Component message = mapping::messageOf(
            mapping::cancelled(master != nullptr ? ical::alone(*master, earlier) : earlier),
            "CANCEL", tx_.now);
        followOn(message, earlier, true, tx_.config.zone());
        mailing.sent = message.toString();
        add(mailing, invitation, std::move(message), "invitation.cancelled",
            tx_.config.words()("invitation.all_cancelled"));
    }
    return remember(std::move(key), std::move(mailing));
}

const Mailing& InvitationMails::remember(Key key, Mailing mailing) {
    if (known_.size() == mostMailingsRemembered) known_.clear();
    return known_.emplace(std::move(key), std::move(mailing)).first->second;
}

Mailing InvitationMails::wholeEvent(const store::Invitation& invitation,
                                    const ical::Object& part) const {
    Component message = mapping::messageOf(part.calendar(), "REQUEST", tx_.now);
    const bool update = !invitation.digest.empty();
    if (!invitation.sent.empty()) {
        const Component earlier = ical::parse(invitation.sent);
        followOn(
            message, earlier,
            !update || mapping::timesDigest(tx_.objectOf(earlier)) != mapping::timesDigest(part),
            tx_.config.zone());
    }
    Mailing mailing{textAsSent(tx_, message)};
    add(mailing, invitation, std::move(message), update ? "invitation.updated" : "invitation.new",
        part.mainEntry().text("DESCRIPTION"));
    return mailing;
}

/// Mails only the changed dates of a series. The result is empty if more than single dates changed.
/// Invitation::sent still gets the whole series, with the SEQUENCEs that the receiver now has,
/// because their answers will carry those.
Mailing InvitationMails::changedDates(const store::Invitation& invitation,
                                      const ical::Object& part) const {
    const ical::ZonePtr& zone = tx_.config.zone();
    const mapping::Words& say = tx_.config.words();
    Component message = mapping::messageOf(part.calendar(), "REQUEST", tx_.now);
    const Component earlier = ical::parse(invitation.sent);
    Mailing mailing;
    std::vector<Component> singles;
    for (const mapping::ChangedDate& each :
         mapping::changedDates(tx_.objectOf(earlier), tx_.objectOf(message), zone)) {
        Component single = each.isCancelled ? mapping::messageOf(mapping::cancelled(each.calendar),
                                                                 "CANCEL", tx_.now)
                                            : mapping::messageOf(each.calendar, "REQUEST", tx_.now);
        followOn(single, earlier, each.isCancelled || each.isMoved, zone);
        singles.push_back(single);
        std::string words = each.isCancelled
                                ? say("invitation.date_cancelled")
                                : fmt::format("{}\n\n{}", say("invitation.date_changed"),
                                              mainEntryOf(single).text("DESCRIPTION"));
        add(mailing, invitation, std::move(single),
            each.isCancelled ? "invitation.cancelled" : "invitation.updated", std::move(words));
    }
    if (singles.empty()) return mailing;
    mailing.sent = textAsSent(tx_, asReceived(std::move(message), earlier, singles, zone));
    return mailing;
}

/// `heading` is a key of the catalogue. A bounce is matched by the title at the subject's end.
void InvitationMails::add(Mailing& mailing, const store::Invitation& invitation, Component message,
                          const std::string& heading, std::string words) const {
    const config::Settings& settings = tx_.config.settings();
    if (!settings.mail) return;
    const mapping::Party host = recognise(tx_, invitation.organizer);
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
    std::string text = fmt::format("{}\n\n{}\n{}{}\n\n", titleOf(tx_, message),
                                   say("mail.when", when, settings.site.timezone),
                                   where.empty() ? "" : say("mail.where", where) + '\n',
                                   say("mail.host", nameOf(host), host.address));
    mailing.mails.push_back(
        {{.to = {},
          .from = {"", fmt::format("{} ({})", nameOf(host), settings.site.name)},
          .replyTo = viaSite ? "" : host.address,
          .subject = say(heading) + ": " + titleOf(tx_, message),
          .text = std::move(text),
          .calendar = ical::withZones(message)},
         std::move(words),
         message.keyword("METHOD") == "CANCEL"});
}

bool asksForAnswersToHost(const store::Invitation& invitation) {
    return ical::parse(invitation.sent).find(answersToHostName) != nullptr;
}

}  // namespace caviar::service
