#include "mapping/model/entry.h"

#include <algorithm>

#include "mapping/ical/line_memo.h"
#include "mapping/ical/text.h"
#include "mapping/model/site_zone.h"

namespace caviar::mapping {
namespace {

constexpr std::string_view mailtoScheme = "mailto:";

/// Most lines are ruled out without working out their address.
bool isAttendee(const ical::Property& property, std::string_view address) {
    if (property.name() != "ATTENDEE") return false;
    const std::string_view value = property.value();
    if (value.starts_with(mailtoScheme) &&
        !ical::sameLetters(ical::trim(value.substr(mailtoScheme.size())).substr(0, address.size()),
                           address)) {
        return false;
    }
    return addressOf(property) == address;
}

bool isPlausibleAddress(std::string_view address) {
    const std::size_t at = address.find('@');
    const auto isForbidden = [](char c) {
        return c == ' ' || c == '\t' || c == '\n' || c == '<' || c == '>' || c == '"' || c == '/' ||
               c == '\\';
    };
    return at != std::string_view::npos && at > 0 && at + 1 < address.size() &&
           address.size() <= 254 && std::none_of(address.begin(), address.end(), isForbidden);
}

}  // namespace

std::string addressOf(const ical::Property& person) {
    std::string_view address = ical::trim(person.value());
    std::string parameter;
    if (address.starts_with(mailtoScheme) ||
        ical::sameLetters(address.substr(0, mailtoScheme.size()), mailtoScheme)) {
        address = address.substr(0, address.find('?')).substr(mailtoScheme.size());
    } else if (address.find(':') != std::string_view::npos || address.starts_with('/')) {
        parameter = person.parameter("EMAIL").value_or("");
        address = parameter;
    }
    address = ical::trim(address);
    return isPlausibleAddress(address) ? ical::lower(address) : "";
}

std::string organizerOf(const ical::Component& entry) {
    const ical::Property* organizer = entry.find("ORGANIZER");
    return organizer != nullptr ? addressOf(*organizer) : "";
}

const ical::Property* attendee(const ical::Component& entry, std::string_view address) {
    for (const ical::Property& each : entry.properties) {
        if (isAttendee(each, address)) return &each;
    }
    return nullptr;
}

bool isListed(const ical::Component& calendar, std::string_view address) {
    return anyEntry(calendar, [&](const ical::Component& entry) {
        return attendee(entry, address) != nullptr;
    });
}

std::vector<ical::Property*> attendees(ical::Component& entry, std::string_view address) {
    std::vector<ical::Property*> found;
    for (ical::Property& each : entry.properties) {
        if (isAttendee(each, address)) found.push_back(&each);
    }
    return found;
}

void removeAttendee(ical::Component& entry, std::string_view address) {
    entry.removeIf([&](const ical::Property& each) { return isAttendee(each, address); });
}

void editAttendees(ical::Component& calendar, const std::function<void(ical::Property&)>& edit) {
    const std::vector<ical::Component*> entries = calendar.entries();
    ical::LineMemo<ical::Property> edited;
    for (ical::Component* entry : entries) {
        for (ical::Property& line : entry->properties) {
            if (line.name() != "ATTENDEE") continue;
            if (entries.size() == 1) {
                edit(line);
                continue;
            }
            line = edited.get(line, [&] {
                ical::Property copy = line;
                edit(copy);
                return copy;
            });
        }
    }
}

ical::Property personProperty(std::string name, std::string_view address,
                              std::string_view commonName) {
    ical::Property person(std::move(name), "mailto:" + std::string(address));
    if (!commonName.empty()) person.setParameter("CN", commonName);
    return person;
}

std::string partstatOf(const ical::Property& person) {
    return ical::upper(person.parameter("PARTSTAT").value_or("NEEDS-ACTION"));
}

ical::Component& twinOf(const ical::Component* entry, const ical::Component& original,
                        ical::Component& copy) {
    return copy.children.at(static_cast<std::size_t>(entry - original.children.data()));
}

void raiseSequence(ical::Component& entry) {
    entry.set({"SEQUENCE", std::to_string(sequenceOf(entry) + 1)});
}

bool isCancelled(const ical::Component& entry) {
    return entry.keyword("STATUS") == "CANCELLED";
}

bool isPrivate(const ical::Component& entry) {
    const std::vector<const ical::Property*> classes = entry.all("CLASS");
    return std::any_of(classes.begin(), classes.end(), [](const ical::Property* each) {
        const std::string_view value = ical::trim(each->value());
        return !value.empty() && !ical::sameLetters(value, "PUBLIC");
    });
}

core::Intervals absenceOf(const ical::Property& person) {
    const std::string text = person.parameter(absentName).value_or("");
    if (text.empty()) return {};
    std::vector<core::Interval> dates;
    for (const std::string_view range : ical::split(text, ' ')) {
        const auto first = ical::parseDateTime(range.substr(0, range.find('/')));
        const auto last = ical::parseDateTime(range.substr(range.find('/') + 1));
        if (first && last) {
            dates.push_back(
                {tickOf(ical::dayOf(first->wall)), tickOf(ical::dayOf(last->wall)) + core::oneDay});
        }
    }
    return core::Intervals(std::move(dates));
}

void addAbsence(ical::Property& person, core::Interval dates) {
    const auto written = [](core::Tick date) {
        return toString(ical::DateTime{ical::asWall(instantOf(date)), ical::DateTime::Form::Date});
    };
    std::string text;
    for (const core::Interval each : absenceOf(person) | core::Intervals{dates}) {
        text.append(text.empty() ? "" : " ")
            .append(written(each.begin))
            .append("/")
            .append(written(each.end - core::oneDay));
    }
    person.setParameter(absentName, text);
}

std::vector<std::string> uidsOfSeries(const std::string& uid) {
    const std::size_t mark = uid.rfind("_R");
    const std::size_t end = uid.find('@', mark);
    if (mark == std::string::npos || !ical::parseDateTime(uid.substr(mark + 2, end - mark - 2))) {
        return {uid};
    }
    return {uid, uid.substr(0, mark) + (end != std::string::npos ? uid.substr(end) : "")};
}

void setUid(ical::Component& calendar, std::string_view uid) {
    for (ical::Component* entry : calendar.entries()) {
        entry->set(ical::Property::ofText("UID", uid));
    }
}

}  // namespace caviar::mapping
