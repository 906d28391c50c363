#include "bridge/store/events/booking.h"

#include "bridge/store/database.h"
#include "bridge/store/events/times_text.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/text.h"

namespace caviar::store {
namespace {

using ical::Component;

void add(Component& component, const char* name, std::string_view text) {
    if (!text.empty()) component.properties.push_back(ical::Property::ofText(name, text));
}

std::string countText(int count) {
    return count == 0 ? "" : std::to_string(count);
}

int countIn(const Component& component) {
    return static_cast<int>(ical::toInteger(component.text("SEATS")).value_or(0));
}

Component componentOf(const mapping::Party& party) {
    Component component{"PARTY"};
    add(component, "ADDRESS", party.address);
    add(component, "ROLE", nameOf(party.role));
    add(component, "ID", party.id);
    add(component, "NAME", party.name);
    add(component, "SEATS", countText(party.seats));
    add(component, "REFUSED", party.refused);
    add(component, "PENDING", party.pending ? "yes" : "");
    add(component, "POOL", party.pool);
    add(component, "REMARK", party.remark);
    for (const auto& [instance, code] : party.skipped) {
        component.properties.push_back({"SKIPPED", ical::escapeText(instance), {{"CODE", code}}});
    }
    for (const auto& [instance, room] : party.beds) {
        component.properties.push_back({"BED", ical::escapeText(instance), {{"ROOM", room}}});
    }
    return component;
}

Component componentOf(const mapping::Claim& claim, const core::Times& times) {
    Component component{"CLAIM"};
    add(component, "KIND", nameOf(claim.kind));
    add(component, "RESOURCE", claim.resource);
    add(component, "VISITOR", claim.visitor);
    add(component, "SEATS", countText(claim.seats));
    add(component, "NOTE", claim.note);
    add(component, "TIMES", toText(times.listed()));
    for (const core::Series& series : times.endless()) {
        Component& endless = component.children.emplace_back(Component{"SERIES"});
        add(endless, "RULE", series.rule->text());
        add(endless, "EXCEPT", toText(series.except));
    }
    return component;
}

core::Times timesIn(const Component& claim, const mapping::SiteZone& zone) {
    std::vector<core::Series> endless;
    for (const Component& series : claim.children) {
        endless.push_back(
            {zone.readRule(series.text("RULE")), intervalsFromText(series.text("EXCEPT"))});
    }
    return core::Times(intervalsFromText(claim.text("TIMES")), endless);
}

template <class Value>
Value known(std::optional<Value> value) {
    if (!value) throw StorageError("A stored booking is damaged.");
    return *value;
}

mapping::Party partyIn(const Component& component) {
    mapping::Party party{component.text("ADDRESS"),
                         known(mapping::roleNamed(component.text("ROLE"))),
                         component.text("ID"),
                         component.text("NAME"),
                         countIn(component),
                         component.text("REFUSED"),
                         component.find("PENDING") != nullptr,
                         {},
                         component.text("POOL"),
                         component.text("REMARK")};
    for (const ical::Property* each : component.all("SKIPPED")) {
        party.skipped[each->text()] = known(each->parameter("CODE"));
    }
    for (const ical::Property* each : component.all("BED")) {
        party.beds[each->text()] = known(each->parameter("ROOM"));
    }
    return party;
}

}  // namespace

std::string toText(const Booking& booking) {
    Component root{"VCALENDAR"};
    add(root, "OWNER", booking.roster.owner());
    add(root, "HOST", booking.roster.host());
    add(root, "SENDER", booking.sender);
    add(root, "REGISTRATION", booking.roster.registers() ? "" : "required");
    add(root, "NOTES", booking.roster.reading() == mapping::Reading::Whole ? "whole" : "");
    for (const mapping::Party& party : booking.roster.parties()) {
        root.children.push_back(componentOf(party));
    }
    for (const auto& [claim, times] : booking.claims) {
        root.children.push_back(componentOf(claim, times));
    }
    return root.toString();
}

Booking bookingFromText(std::string_view text, const mapping::SiteZone& zone) {
    const Component root = ical::parse(text);
    Booking booking{{root.text("OWNER"), root.text("HOST"), root.find("REGISTRATION") == nullptr},
                    {},
                    root.text("SENDER")};
    if (root.find("NOTES") == nullptr) booking.roster.setReading(mapping::Reading::FirstLine);
    for (const Component& each : root.children) {
        if (each.name == "PARTY") {
            booking.roster.add(partyIn(each));
        } else {
            const mapping::Claim claim{known(mapping::claimKindNamed(each.text("KIND"))),
                                       each.text("RESOURCE"), each.text("VISITOR"), countIn(each),
                                       each.text("NOTE")};
            booking.claims.emplace(claim, timesIn(each, zone));
        }
    }
    return booking;
}

}  // namespace caviar::store
