#include "caldav/body.h"
#include "caldav/methods/methods.h"
#include "caldav/xml_writer.h"
#include "mapping/ical/moment.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/text.h"

namespace caviar::caldav {
namespace {

[[noreturn]] void refuse(std::string why) {
    fail(400, std::move(why), cal("valid-scheduling-message"));
}

const ical::Component& questionIn(const ical::Component& message) {
    for (const ical::Component& child : message.children) {
        if (child.name == "VFREEBUSY" && message.keyword("METHOD") == "REQUEST") return child;
    }
    refuse(
        "The outbox takes only a VFREEBUSY with METHOD:REQUEST. To invite someone, save the "
        "event.");
}

ical::Period rangeOf(const ical::Component& question, const ical::Component& message,
                     const Options& options) {
    const ical::Property* start = question.find("DTSTART");
    const ical::Property* end = question.find("DTEND");
    if (start == nullptr || end == nullptr) refuse("The VFREEBUSY needs DTSTART and DTEND.");
    ical::MomentReader moments(message, options.zone);
    const ical::Period range{moments.read(*start).instant(), moments.read(*end).instant()};
    if (range.end <= range.begin) refuse("The VFREEBUSY ends before it starts.");
    if (range.end - range.begin > ical::Days(3 * 366)) {
        refuse("Free and busy time is given for three years at most.");
    }
    return range;
}

void answerFor(const ical::Property& attendee, const ical::Component& question, ical::Period range,
               const Context& context, XmlWriter& xml) {
    auto times = context.calendars.busyTimeOf(attendee, range);
    xml.open(cal("response")).open(cal("recipient")).href(attendee.value()).close(cal("recipient"));
    xml.element(cal("request-status"), times ? "2.0;Success" : "3.7;Invalid calendar user");
    if (times) {
        context.budget.spendOnOccurrences(times->size());
        ical::Component reply = ical::newCalendar();
        reply.set({"METHOD", "REPLY"});
        ical::Component& busy = reply.children.emplace_back(
            ical::freeBusyOf(std::move(*times), range, context.options.now));
        for (const auto* name : {"UID", "ORGANIZER"}) {
            if (const ical::Property* same = question.find(name)) busy.set(*same);
        }
        busy.set(attendee);
        xml.element(cal("calendar-data"), reply.toString());
    }
    xml.close(cal("response"));
}

}  // namespace

/// ORGANIZER is not checked: Thunderbird sends its mail identity, and anyone logged in may ask.
Response askFreeBusy(const Node& node, const Context& context) {
    requireConditions(node, context);
    const ical::Component message = ical::parse(context.request.body);
    const ical::Component& question = questionIn(message);
    const ical::Period range = rangeOf(question, message, context.options);
    const std::vector<const ical::Property*> attendees = question.all("ATTENDEE");
    if (attendees.empty()) refuse("The VFREEBUSY has no ATTENDEE.");
    if (attendees.size() > context.options.limits.attendees) {
        refuse("The VFREEBUSY has too many attendees (limits.attendees).");
    }
    XmlWriter xml;
    xml.begin(cal("schedule-response"));
    BodyWriter body;
    std::set<std::string> answered;
    for (const ical::Property* attendee : attendees) {
        if (answered.insert(ical::lower(attendee->value())).second) {
            answerFor(*attendee, question, range, context, xml);
            body.append(xml.take());
        }
    }
    body.append(xml.close(cal("schedule-response")).take());
    return body.finish(xmlResponse(200, ""));
}

}  // namespace caviar::caldav
