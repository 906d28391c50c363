#include "bridge/site/people/address_changes.h"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "bridge/site/events/object_writer.h"
#include "bridge/site/people/directory.h"
#include "bridge/store/facts.h"
#include "bridge/store/journal.h"
#include "bridge/store/people/readdressing.h"
#include "bridge/store/people/traces.h"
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

void setFormerAddresses(Transaction& tx, const std::string& name,
                        const std::vector<std::string>& all) {
    store::Facts(tx.database).set(formerAddressesFact(name), fmt::to_string(fmt::join(all, " ")));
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

/// Replaces addresses and returns whether any changed. Someone listed under both is kept once.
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
store::Booking readdressedBooking(const Transaction& tx, const store::Record& record,
                                  const std::string& former, const std::string& present) {
    ical::Component booking = ical::parse(tx.objects.booking(record.id));
    const auto replaceIn = [&](ical::Component& component) {
        for (ical::Property& each : component.properties) {
            if (each.text() == former) each.setValue(ical::escapeText(present));
        }
    };
    replaceIn(booking);
    std::for_each(booking.children.begin(), booking.children.end(), replaceIn);
    return store::bookingFromText(booking.toString(), tx.config.siteZone());
}

bool isInvitationFromOutside(const Transaction& tx, const store::Calendar& calendar,
                             const ical::Object& object) {
    const std::string organizer = presentAddress(tx, mapping::organizerOf(object.mainEntry()));
    return calendar.isPersonal() && !organizer.empty() &&
           recognise(tx, organizer).role == mapping::Role::Visitor;
}

/// Schedule-Tags stay, so that a client can still save what it has fetched.
void readdressObjects(Transaction& tx, const std::string& former, const std::string& present,
                      const Readdress& readdress) {
    const auto namesThem = [&](std::string_view text) {
        return mapping::addressesIn(text).contains(former);
    };
    for (store::Record& each :
         tx.objects.findAll(store::Traces(tx.database).objectsWhere(namesThem))) {
        const store::Calendar calendar = tx.calendars.get(each.calendar);
        if (calendar.name == caldav::inboxName) continue;
        const bool booked = each.is(store::Record::Booked);
        const ical::Object object = tx.read(each);
        if (!booked && !each.isCopy() && isInvitationFromOutside(tx, calendar, object)) continue;
        ical::Component text = object.calendar();
        if (!readdressPeople(text, readdress) && !booked) continue;
        const store::Booking booking =
            booked ? readdressedBooking(tx, each, former, present) : store::Booking{};
        writeObject(tx, calendar, each, tx.objectOf(std::move(text)), booked ? &booking : nullptr);
    }
}

void readdressEverywhere(Transaction& tx, const std::string& former, const std::string& present) {
    const Readdress readdress = [&](const std::string& each) {
        return each == former ? present : each;
    };
    readdressObjects(tx, former, present, readdress);
    const auto rewrite = [&](std::string_view text) {
        if (!mapping::addressesIn(text).contains(former)) return std::string(text);
        std::string result;
        for (ical::Component& each : ical::parseFile(text)) {
            readdressPeople(each, readdress);
            each.write(result);
        }
        return result;
    };
    for (const std::string& uid : store::readdressRows(tx.database, former, present)) {
        store::Traces(tx.database).rewriteCorrespondence(uid, rewrite);
    }
}

}  // namespace

std::optional<Error> changeAddress(Transaction& tx, const std::string& name,
                                   const std::string& address) {
    std::optional<store::User> user = tx.users.named(name);
    if (!user || !user->isActive()) return noSuchUser(name);
    const std::string former = user->email;
    if (former == address) return {};
    if (const mapping::Party holder = recognise(tx, address);
        holder.role != mapping::Role::Visitor && !holder.id.empty()) {
        return Error{Error::Conflict, tx.config.words()("error.address_taken", address, holder.id)};
    }
    if (store::holdAtOnce(tx.database, former, address)) {
        return Error{
            Error::Conflict,
            fmt::format("{} and {} are both booked as guests at one time.", former, address)};
    }
    user->email = address;
    tx.users.save(*user);
    tx.users.inherit(*user);
    forgetFormerAddress(tx, name, address);
    store::Journal(tx.database)
        .add({mapping::tickOf(tx.now), "(directory)", "Change-Address", "",
              fmt::format("{}, {}, {}", name, former, address)});
    std::vector<std::string> all = formerAddressesOf(tx, name);
    all.push_back(former);
    setFormerAddresses(tx, name, all);
    store::Facts(tx.database).set(formerUserFact(former), name);
    readdressEverywhere(tx, former, address);
    return {};
}

std::vector<std::string> formerAddressesOf(const Transaction& tx, const std::string& name) {
    const std::string text = store::Facts(tx.database).get(formerAddressesFact(name)).value_or("");
    const std::vector<std::string_view> all = ical::split(text, ' ');
    return {all.begin(), all.end()};
}

void forgetFormerAddress(Transaction& tx, const std::string& name, const std::string& address) {
    std::vector<std::string> all = formerAddressesOf(tx, name);
    if (std::erase(all, address) == 0) return;
    setFormerAddresses(tx, name, all);
    if (store::Facts(tx.database).get(formerUserFact(address)) == name) {
        store::Facts(tx.database).set(formerUserFact(address), "");
    }
}

std::string presentAddress(const Transaction& tx, const std::string& address) {
    if (!tx.config.settings().ldap || address.empty()) return address;
    const std::string name = store::Facts(tx.database).get(formerUserFact(address)).value_or("");
    if (name.empty() || tx.users.withEmail(address) || tx.config.recognise(address).isResource()) {
        return address;
    }
    const store::User user = tx.users.named(name).value_or(store::User{});
    return user.isActive() ? user.email : address;
}

bool usePresentAddresses(const Transaction& tx, ical::Component& calendar) {
    return readdressPeople(calendar,
                           [&](const std::string& each) { return presentAddress(tx, each); });
}

ical::Object withPresentAddresses(const Transaction& tx, const store::Calendar& calendar,
                                  ical::Object object) {
    if (!tx.config.settings().ldap || isInvitationFromOutside(tx, calendar, object)) {
        return object;
    }
    ical::Component text = object.calendar();
    if (!usePresentAddresses(tx, text)) return object;
    return tx.objectOf(std::move(text));
}

}  // namespace caviar::service
