#include "caldav/vcard.h"

#include "mapping/ical/text.h"

namespace caviar::caldav {

ical::Component cardOf(const Principal& principal) {
    using ical::Property;
    const std::string details = principal.details.empty() ? "" : " (" + principal.details + ')';
    ical::Component card{"VCARD",
                         {
                             {"VERSION", "3.0"},
                             Property::ofText("UID", "caviar-" + principal.name),
                             Property::ofText("FN", principal.displayName + details),
                             {"N", ical::escapeText(principal.displayName) + ";;;;"},
                             Property::ofText("NICKNAME", principal.name),
                             {"EMAIL", ical::escapeText(principal.address), {{"TYPE", "INTERNET"}}},
                         }};
    if (!principal.details.empty()) card.set(Property::ofText("NOTE", principal.details));
    return card;
}

std::string cardTag(const Principal& principal) {
    return ical::stableHash(cardOf(principal).toString());
}

}  // namespace caviar::caldav
