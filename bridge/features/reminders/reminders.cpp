#include "bridge/features/reminders/reminders.h"

#include <fmt/format.h>

#include "bridge/scheduling/outgoing_mail.h"
#include "bridge/site/events/external_bookings.h"
#include "bridge/store/done_tasks.h"
#include "caldav/paths.h"
#include "mapping/model/entry.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

using mapping::Party;
using mapping::Role;

struct Upcoming {
    std::string task;
    store::Record record;
    ical::Object event;
    ical::Occurrence occurrence;
};

/// The bookings that have a conference or a dining room in the range.
std::map<store::ObjectId, store::Record> meetingsIn(const Transaction& tx, ical::Period range) {
    std::map<store::ObjectId, store::Record> found;
    for (const mapping::Resource& room : tx.config.resources()) {
        const auto calendar = room.role == Role::Conference || room.role == Role::Dining
                                  ? tx.calendars.find(room.id, caldav::defaultCalendarName)
                                  : std::nullopt;
        for (const store::Record& each :
             calendar ? tx.occurrences.allIn(calendar->id, range) : std::vector<store::Record>()) {
            if (!each.isSlip()) {
                found.emplace(each.isCopy() ? each.origin : each.id, tx.eventOf(each));
            }
        }
    }
    return found;
}

std::vector<Upcoming> upcoming(const Transaction& tx) {
    const std::optional<config::Mail>& mail = tx.config.settings().mail;
    if (!mail || mail->reminderMinutes == 0) return {};
    const ical::Period range{tx.now, tx.now + std::chrono::minutes(mail->reminderMinutes)};
    std::vector<Upcoming> found;
    for (const auto& [id, record] : meetingsIn(tx, range)) {
        const ical::Object event = tx.read(record);
        for (const ical::Occurrence& each : event.timeline().meeting(range, SIZE_MAX)) {
            std::string task = fmt::format("remind {} {} {}", record.owner, record.uid,
                                           ical::toString(each.period.begin));
            if (each.period.begin < range.begin || mapping::isCancelled(*each.entry) ||
                store::DoneTasks(tx.database).isDone(task) || isOnlyMirrored(tx, record)) {
                continue;
            }
            found.push_back({std::move(task), record, event, each});
        }
    }
    return found;
}

void remind(Transaction& tx, const Upcoming& meeting) {
    const mapping::Roster roster = tx.bookingOf(meeting.record).roster;
    const mapping::Company company(*meeting.occurrence.entry, roster);
    std::vector<std::string> rooms;
    for (const Party* each : company.resources) {
        if (each->refused.empty() && each->role != Role::Reception) rooms.push_back(each->name);
    }
    if (rooms.empty()) return;
    std::set<std::string> people{roster.owner()};
    for (const auto* group : {&company.colleagues, &company.visitors}) {
        for (const Party* each : *group) {
            if (each->refused.empty()) people.insert(each->address);
        }
    }
    const mapping::Words& say = tx.config.words();
    const std::string title = titleOf(tx, {"VCALENDAR", {}, {*meeting.occurrence.entry}});
    const std::string when =
        mapping::spanWords(mapping::intervalOf(meeting.occurrence.period), *tx.config.zone(), say);
    const config::Site& site = tx.config.settings().site;
    const std::string text =
        fmt::format("{}\n\n{}\n{}", title, say("mail.when", when, site.timezone),
                    say("mail.where", mapping::listWords(rooms, say) + ", " + site.name));
    for (const std::string& address : people) {
        queue(tx, {.to = {address},
                   .replyTo = roster.owner(),
                   .subject = say("mail.reminder", title),
                   .text = text,
                   .expires = mapping::tickOf(meeting.occurrence.period.begin)});
    }
}

}  // namespace

bool remindersAreDue(const Transaction& tx) {
    return !upcoming(tx).empty();
}

std::size_t queueReminders(Transaction& tx) {
    const std::vector<Upcoming> meetings = upcoming(tx);
    for (const Upcoming& each : meetings) {
        if (store::DoneTasks(tx.database)
                .markDone(each.task, mapping::tickOf(each.occurrence.period.end))) {
            remind(tx, each);
        }
    }
    return meetings.size();
}

}  // namespace caviar::service
