#include "bridge/features/reminders/reminders.h"

#include <fmt/format.h>

#include "bridge/scheduling/outgoing_mail.h"
#include "caldav/paths.h"
#include "mapping/model/entry.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

using mapping::Party;
using mapping::Role;

struct Upcoming {
    std::string chore;
    store::Record record;
    ical::Object event;
    ical::Occurrence occurrence;
};

/// The bookings that have a conference or a dining room in the range.
std::map<store::ObjectId, store::Record> meetingsIn(const Work& work, ical::Period range) {
    std::map<store::ObjectId, store::Record> found;
    for (const mapping::Resource& room : work.setup.resources()) {
        const auto calendar = room.role == Role::Conference || room.role == Role::Dining
                                  ? work.calendars.find(room.id, caldav::defaultCalendarName)
                                  : std::nullopt;
        for (const store::Record& each : calendar ? work.occurrences.allIn(calendar->id, range)
                                                  : std::vector<store::Record>()) {
            if (!each.isSlip()) {
                found.emplace(each.isCopy() ? each.origin : each.id, work.eventOf(each));
            }
        }
    }
    return found;
}

std::vector<Upcoming> upcoming(const Work& work) {
    const std::optional<config::Mail>& mail = work.setup.settings().mail;
    if (!mail || mail->reminderMinutes == 0) return {};
    const ical::Period range{work.now, work.now + std::chrono::minutes(mail->reminderMinutes)};
    std::vector<Upcoming> found;
    for (const auto& [id, record] : meetingsIn(work, range)) {
        const ical::Object event = work.read(record);
        for (const ical::Occurrence& each : event.timeline().meeting(range, SIZE_MAX)) {
            std::string chore = fmt::format("remind {} {} {}", record.owner, record.uid,
                                            ical::toString(each.period.begin));
            if (each.period.begin < range.begin || mapping::isCancelled(*each.entry) ||
                work.chores.isDone(chore)) {
                continue;
            }
            found.push_back({std::move(chore), record, event, each});
        }
    }
    return found;
}

void remind(Work& work, const Upcoming& meeting) {
    const mapping::Roster roster = work.bookingOf(meeting.record).roster;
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
    const std::string title = titleOf({"VCALENDAR", {}, {*meeting.occurrence.entry}});
    const std::string when =
        mapping::spanWords(mapping::intervalOf(meeting.occurrence.period), *work.setup.zone());
    for (const std::string& address : people) {
        queue(work,
              {.to = {address},
               .replyTo = roster.owner(),
               .subject = "Reminder: " + title,
               .text = fmt::format("{}\n\nWhen: {} ({} time)\nWhere: {}, {}", title, when,
                                   work.setup.settings().site.timezone, mapping::listWords(rooms),
                                   work.setup.settings().site.name),
               .expires = mapping::tickOf(meeting.occurrence.period.begin)});
    }
}

}  // namespace

bool remindersAreDue(const Work& work) {
    return !upcoming(work).empty();
}

std::size_t queueReminders(Work& work) {
    const std::vector<Upcoming> meetings = upcoming(work);
    for (const Upcoming& each : meetings) {
        if (work.chores.markDone(each.chore, mapping::tickOf(each.occurrence.period.end))) {
            remind(work, each);
        }
    }
    return meetings.size();
}

}  // namespace caviar::service
