#include "mapping/scheduling/external_answers.h"

#include "mapping/ical/text.h"
#include "mapping/model/entry.h"
#include "mapping/scheduling/itip.h"
#include "mapping/scheduling/marks.h"

namespace caviar::mapping {
namespace {

void forEachAttendee(ical::Component& calendar, const std::function<void(ical::Property&)>& visit) {
    for (ical::Component* entry : calendar.entries()) {
        for (ical::Property& line : entry->properties) {
            if (line.name() == "ATTENDEE") visit(line);
        }
    }
}

}  // namespace

std::string forOtherServer(ical::Component calendar, const Recognise& recognise) {
    forEachAttendee(calendar, [&](ical::Property& line) {
        if (line.parameter(refusedName) || recognise(addressOf(line)).isResource()) {
            line.setParameter("SCHEDULE-AGENT", "CLIENT");
        }
    });
    return calendar.toString();
}

ical::Component withoutAnswers(ical::Component calendar) {
    hideMarks(calendar);
    forEachAttendee(calendar, [](ical::Property& line) {
        if (!line.parameter(refusedName)) return;
        line.removeParameter(refusedName);
        line.removeParameter("SCHEDULE-AGENT");
        line.removeParameter("SCHEDULE-STATUS");
    });
    return calendar;
}

ical::Component refusedWhole(ical::Component calendar, std::string reason,
                             const Recognise& recognise, const Words& say) {
    if (reason.ends_with('.')) reason.pop_back();  // Like the marks of an invitation.
    for (ical::Component* entry : calendar.entries()) mark(*entry, reason, say);
    forEachAttendee(calendar, [&](ical::Property& line) {
        if (!recognise(addressOf(line)).isResource()) return;
        line.setParameter("PARTSTAT", "DECLINED");
        line.setParameter("SCHEDULE-STATUS", status::answered);
    });
    return calendar;
}

std::multiset<std::string> answersIn(const ical::Component& calendar, const Recognise& recognise) {
    std::multiset<std::string> outcome;
    for (const ical::Component* entry : calendar.entries()) {
        outcome.emplace(ical::trim(entry->text("SUMMARY")));
        for (const ical::Property* line : entry->all("ATTENDEE")) {
            const std::string address = addressOf(*line);
            if (recognise(address).isResource()) outcome.insert(address + ' ' + partstatOf(*line));
        }
    }
    return outcome;
}

}  // namespace caviar::mapping
