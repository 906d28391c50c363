#include "bridge/site/address_changes.h"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "bridge/site/directory.h"
#include "bridge/site/object_writer.h"
#include "bridge/store/readdressing.h"
#include "bridge/store/traces.h"
#include "caldav/paths.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/text.h"
#include "mapping/model/entry.h"
#include "mapping/privacy/alias.h"

namespace caviar::service {
namespace {

using Readdress = std::function<std::string(const std::string&)>;

std::string formerUserFact(const std::string& address) {
    return "former user of " + address;
}

std::string formerAddressesFact(const std::string& name) {
    return "former addresses of " + name;
}

void setFormerAddresses(Work& work, const std::string& name, const std::vector<std::string>& all) {
    work.facts.set(formerAddressesFact(name), fmt::to_string(fmt::join(all, " ")));
}

bool readdressLine(ical::Property& line, const Readdress& readdress) {
    const std::string own = mapping::addressOf(line);
    const std::string agent =
        mapping::addressOf({"SENT-BY", line.parameter("SENT-BY").value_or("")});
    const std::string ownNow = readdress(own);
    const std::string agentNow = readdress(agent);
    if (ownNow != own) {
        line.setValue("mailto:" + ownNow);
        line.removeParameter("EMAIL");
    }
    if (agentNow != agent) line.setParameter("SENT-BY", "mailto:" + agentNow);
    return ownNow != own || agentNow != agent;
}

/// Someone who is listed under both addresses stays listed once.
bool readdressPeople(ical::Component& calendar, const Readdress& readdress) {
    bool changed = false;
    for (ical::Component* entry : calendar.entries()) {
        std::set<std::string> moved;
        for (ical::Property& line : entry->properties) {
            const bool isPerson = line.name() == "ATTENDEE" || line.name() == "ORGANIZER";
            if (isPerson && readdressLine(line, readdress)) moved.insert(mapping::addressOf(line));
        }
        changed = changed || !moved.empty();
        std::set<std::string> seen;
        entry->removeIf([&](const ical::Property& line) {
            const std::string address = line.name() == "ATTENDEE" ? mapping::addressOf(line) : "";
            return moved.contains(address) && !seen.insert(address).second;
        });
    }
    return changed;
}

/// In the stored text of a booking each address is the whole value of a property.
store::Booking readdressedBooking(const Work& work, const store::Record& record,
                                  const std::string& former, const std::string& present) {
    ical::Component booking = ical::parse(work.objects.booking(record.id));
    const auto replaceIn = [&](ical::Component& component) {
        for (ical::Property& each : component.properties) {
            if (each.text() == former) each.setValue(ical::escapeText(present));
        }
    };
    replaceIn(booking);
    std::for_each(booking.children.begin(), booking.children.end(), replaceIn);
    return store::bookingFromText(booking.toString(), work.setup.siteZone());
}

bool isInvitationFromOutside(const Work& work, const store::Calendar& calendar,
                             const ical::Object& object) {
    const std::string organizer = presentAddress(work, mapping::organizerOf(object.mainEntry()));
    return calendar.isPersonal() && !organizer.empty() &&
           recognise(work, organizer).role == mapping::Role::Visitor;
}

/// Schedule-Tags stay, so that a client can still save what it has fetched.
void readdressObjects(Work& work, const std::string& former, const std::string& present,
                      const Readdress& readdress) {
    const auto namesThem = [&](std::string_view text) {
        return mapping::addressesIn(text).contains(former);
    };
    for (store::Record& each :
         work.objects.findAll(store::Traces(work.database).objectsWhere(namesThem))) {
        const store::Calendar calendar = work.calendars.get(each.calendar);
        if (calendar.name == caldav::inboxName) continue;
        const bool booked = each.is(store::Record::Booked);
        const ical::Object object = work.read(each);
        if (!booked && !each.isCopy() && isInvitationFromOutside(work, calendar, object)) continue;
        ical::Component text = object.calendar();
        if (!readdressPeople(text, readdress) && !booked) continue;
        const store::Booking booking =
            booked ? readdressedBooking(work, each, former, present) : store::Booking{};
        shelve(work, calendar, each, work.objectOf(std::move(text)), booked ? &booking : nullptr);
    }
}

void readdressEverywhere(Work& work, const std::string& former, const std::string& present) {
    const Readdress readdress = [&](const std::string& each) {
        return each == former ? present : each;
    };
    readdressObjects(work, former, present, readdress);
    const auto rewrite = [&](std::string_view text) {
        if (!mapping::addressesIn(text).contains(former)) return std::string(text);
        std::string result;
        for (ical::Component& each : ical::parseFile(text)) {
            readdressPeople(each, readdress);
            each.write(result);
        }
        return result;
    };
    for (const std::string& uid : store::readdressRows(work.database, former, present)) {
        store::Traces(work.database).rewriteCorrespondence(uid, rewrite);
    }
}

}  // namespace

std::optional<Error> changeAddress(Work& work, const std::string& name,
                                   const std::string& address) {
    std::optional<store::User> user = work.users.named(name);
    if (!user || !user->isActive()) return noSuchUser(name);
    const std::string former = user->email;
    if (former == address) return {};
    if (const mapping::Party holder = recognise(work, address);
        holder.role != mapping::Role::Visitor && !holder.id.empty()) {
        return Error{409, work.setup.words()("error.address_taken", address, holder.id)};
    }
    if (store::holdAtOnce(work.database, former, address)) {
        return Error{
            409, fmt::format("{} and {} are both booked as guests at one time.", former, address)};
    }
    user->email = address;
    work.users.save(*user);
    work.users.inherit(*user);
    forgetFormerAddress(work, name, address);
    work.journal.add({mapping::tickOf(work.now), "(directory)", "Change-Address", "",
                      fmt::format("{}, {}, {}", name, former, address)});
    std::vector<std::string> all = formerAddressesOf(work, name);
    all.push_back(former);
    setFormerAddresses(work, name, all);
    work.facts.set(formerUserFact(former), name);
    readdressEverywhere(work, former, address);
    return {};
}

std::vector<std::string> formerAddressesOf(const Work& work, const std::string& name) {
    const std::string text = work.facts.get(formerAddressesFact(name)).value_or("");
    const std::vector<std::string_view> all = ical::split(text, ' ');
    return {all.begin(), all.end()};
}

void forgetFormerAddress(Work& work, const std::string& name, const std::string& address) {
    std::vector<std::string> all = formerAddressesOf(work, name);
    if (std::erase(all, address) == 0) return;
    setFormerAddresses(work, name, all);
    if (work.facts.get(formerUserFact(address)) == name) {
        work.facts.set(formerUserFact(address), "");
    }
}

std::string presentAddress(const Work& work, const std::string& address) {
    if (!work.setup.settings().ldap || address.empty()) return address;
    const std::string name = work.facts.get(formerUserFact(address)).value_or("");
    if (name.empty() || work.users.withEmail(address) ||
        work.setup.recognise(address).isResource()) {
        return address;
    }
    const store::User user = work.users.named(name).value_or(store::User{});
    return user.isActive() ? user.email : address;
}

bool usePresentAddresses(const Work& work, ical::Component& calendar) {
    return readdressPeople(calendar,
                           [&](const std::string& each) { return presentAddress(work, each); });
}

ical::Object withPresentAddresses(const Work& work, const store::Calendar& calendar,
                                  ical::Object object) {
    if (!work.setup.settings().ldap || isInvitationFromOutside(work, calendar, object)) {
        return object;
    }
    ical::Component text = object.calendar();
    if (!usePresentAddresses(work, text)) return object;
    return work.objectOf(std::move(text));
}

}  // namespace caviar::service
