#include "bridge/admin/transfer.h"

#include <fmt/core.h>

#include <set>
#include <thread>

#include "bridge/admin/import_order.h"
#include "bridge/booking/session.h"
#include "bridge/booking/takeover.h"
#include "bridge/scheduling/outcome.h"
#include "bridge/site/events/object_writer.h"
#include "bridge/site/people/directory.h"
#include "caldav/paths.h"
#include "mapping/ical/bundle.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/sessions.h"
#include "mapping/model/comparison.h"
#include "mapping/model/entry.h"
#include "mapping/privacy/privacy.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

constexpr std::size_t importedAtOnce = 200;

/// An object of the file, checked outside the transaction.
struct Item {
    std::string uid;
    std::string title;
    bool isPrivate = false;
    std::variant<Error, ical::Object> content;
    std::vector<ical::RivalOverride> leftOut{};
};

Item check(ical::Component calendar, const SiteConfig& config) {
    const ical::Component& entry = calendar.children.back();
    Item item{ical::uidOf(entry), entry.text("SUMMARY"), mapping::hasPrivateEntry(calendar), {}};
    try {
        ical::Object object(std::move(calendar), config.zone(), config.limits());
        ical::requireSize(object.text().size(), config.limits());
        item.leftOut = ical::rivalOverridesIn(object.calendar(), config.zone());
        item.content = std::move(object);
    } catch (const ical::Invalid& invalid) {
        item.content = errorOf(invalid);
    }
    return item;
}

std::variant<store::User, Error> organizerAsOwner(Transaction& tx, const ical::Object& object) {
    const std::string address = mapping::organizerOf(object.mainEntry());
    if (address.empty() || recogniseEvenFormer(tx, address).isResource()) {
        return Error{Error::Invalid,
                     "It has no person as its ORGANIZER. Name an owner with --as USER.",
                     "no-owner"};
    }
    if (tx.config.isLocal(address) || tx.users.withEmail(address)) {
        return ownerFor(tx, *object.mainEntry().find("ORGANIZER"));
    }
    // An outsider's address stays in the event alone, where retention and "visitor forget" find it.
    store::User outsider{"import:outside", "", "An outside organizer"};
    tx.users.addOwner(outsider);
    return outsider;
}

/// Each room's export has the whole meeting, and a visitor can attend only one booking at a time.
/// So visitors are booked only with the room that was imported first.
ical::Object withoutGuestsOfOtherRooms(const Transaction& tx, const store::Calendar& calendar,
                                       const ical::Object& object, store::ObjectId own) {
    if (calendar.role != mapping::Role::Conference ||
        object.mainEntry().find("ATTENDEE") == nullptr) {
        return object;
    }
    std::set<std::string> guests;
    for (const store::Record& other : tx.objects.bookingsWithUid(object.uid())) {
        if (other.id == own) continue;
        const ical::Object event = tx.read(other);
        const store::Booking booking = tx.bookingOf(other);
        if (booking.roster.host().empty() ||
            mapping::isListed(object.calendar(), booking.roster.host()) ||
            mapping::organizerOf(event.mainEntry()) != mapping::organizerOf(object.mainEntry()) ||
            mapping::timesDigest(event) != mapping::timesDigest(object)) {
            continue;
        }
        for (const auto& [claim, times] : booking.claims) {
            if (claim.kind == mapping::Claim::Kind::Attendance) guests.insert(claim.visitor);
        }
    }
    if (guests.empty()) return object;
    ical::Component text = object.calendar();
    for (ical::Component* entry : text.entries()) {
        for (ical::Property& line : entry->properties) {
            const bool held =
                line.name() == "ATTENDEE" && guests.contains(mapping::addressOf(line));
            if (held) line.setParameter("ROLE", "NON-PARTICIPANT");
        }
    }
    return tx.objectOf(std::move(text));
}

/// Reports the dates that the site's rules left out of a series, since an import sends no replies.
void addDatesLeftOut(const Transaction& tx, const store::Record& record, const ical::Object& sent,
                     Saved& saved) {
    const store::Booking booking = tx.bookingOf(record);
    for (const mapping::Party& each : booking.roster.parties()) {
        if (each.remark.empty() || !each.refused.empty()) continue;
        const bool cut = mapping::timesDigest(tx.read(record)) != mapping::timesDigest(sent);
        if (each.skipped.empty() && !cut) continue;
        const std::string code = each.skipped.empty() ? std::string(nameOf(core::Code::TooFarAhead))
                                                      : each.skipped.begin()->second;
        saved.declined[each.address] = {Error::Refused,
                                        fmt::format("{}: {}", nameOf(each), each.remark), code};
    }
}

/// Throws ical::Invalid.
std::variant<Saved, Error> save(Transaction& tx, const store::User& user,
                                const store::Calendar& calendar, const ical::Object& object) {
    const store::CalendarId id =
        tx.calendars.find(calendar.owner, calendar.name).value_or(calendar).id;
    const std::optional<store::Record> same = tx.objects.withUid(id, object.uid());
    const Place place{calendar.owner, calendar.name,
                      same ? same->name : freeName(tx, id, object.uid())};
    std::optional<ical::Object> stored;
    if (same && !same->isSlip()) stored = tx.read(*same);
    if (stored && !Access(tx, user, calendar).mayChange(*same) &&
        mapping::organizerOf(stored->mainEntry()) != user.email) {
        stored.reset();
    }
    // A file with just some occurrences says nothing of the others.
    const bool partial = stored && ical::masterOf(object.calendar()) == nullptr;
    if (stored && !partial && sequenceOf(object.mainEntry()) < sequenceOf(stored->mainEntry())) {
        return Error{Error::Conflict, "The calendar has a later revision (SEQUENCE) of this event.",
                     "outdated"};
    }
    if (isOutdatedByMail(tx, calendar, object)) {
        return Error{Error::Conflict,
                     "Its organizer has since cancelled or changed this event by mail.",
                     "outdated"};
    }
    if (std::optional<Joined> joined = joinOrganizer(tx, calendar, object)) {
        if (joined->refusal) return std::move(*joined->refusal);
        return Saved{};
    }
    const ical::Object whole = withoutGuestsOfOtherRooms(
        tx, calendar,
        partial ? ical::Object(ical::withOverrides(stored->calendar(), object.calendar()),
                               tx.config.zone(), tx.config.limits())
                : object,
        same ? tx.eventOf(*same).id : store::ObjectId::None);
    auto result = CalendarEditor(tx, user).save(place, whole, {.cause = Cause::Import});
    Saved* saved = whole.timeline().recurring ? std::get_if<Saved>(&result) : nullptr;
    if (const auto record = saved != nullptr ? tx.objects.find(id, place.name) : std::nullopt) {
        addDatesLeftOut(tx, *record, whole, *saved);
    }
    return result;
}

/// Books the objects of one file, and collects the report for the terminal.
class Import {
public:
    Import(const std::optional<store::User>& user, const store::Calendar& calendar)
        : user_(user), calendar_(calendar) {}

    void take(Transaction& tx, const Item& item) {
        const Outcome outcome = outcomeOf(item, attempt(tx, item));
        if (outcome.kind() == Outcome::Kind::Applied) return;
        logOutcome(tx, arrivalOf(item.isPrivate ? "(private)" : item.title, item.uid), outcome);
    }

    /// A file may have many thousands, so those that went in share one line of the log.
    ImportReport conclude(Transaction& tx) {
        if (report_.imported > 0) {
            logOutcome(tx, arrivalOf("Import into " + calendar_.owner, ""),
                       Outcome::applied(fmt::format("{} imported", report_.imported)));
        }
        return std::move(report_);
    }

private:
    Arrival arrivalOf(std::string subject, std::string uid) const {
        return {Arrival::Route::Import, user_ ? user_->name : "(file)", std::move(subject),
                std::move(uid)};
    }

    std::variant<Saved, Error> attempt(Transaction& tx, const Item& item) const {
        const auto* object = std::get_if<ical::Object>(&item.content);
        if (object == nullptr) return std::get<Error>(item.content);
        try {
            if (user_) return save(tx, *user_, calendar_, *object);
            store::Savepoint whole(tx.database);
            auto owner = organizerAsOwner(tx, *object);
            if (auto* error = std::get_if<Error>(&owner)) return std::move(*error);
            auto result = save(tx, std::get<store::User>(owner), calendar_, *object);
            if (std::holds_alternative<Saved>(result)) whole.keep();
            return result;
        } catch (const ical::Invalid& invalid) {
            return errorOf(invalid);
        }
    }

    Outcome outcomeOf(const Item& item, std::variant<Saved, Error> result) {
        const Told terminal = Told::directly("terminal");
        if (const auto* error = std::get_if<Error>(&result)) {
            report_.refused.push_back({item.uid, item.title, *error});
            if (error->code == "outdated") return Outcome::outdated(error->message);
            return error->code.empty() || error->code == "no-owner"
                       ? Outcome::unusable(error->message, terminal)
                       : Outcome::refused(error->message, terminal);
        }
        ++report_.imported;
        std::vector<std::string> reasons;
        for (auto& [address, reason] : std::get<Saved>(result).declined) {
            reasons.push_back(reason.message);
            report_.refused.push_back({item.uid, item.title, std::move(reason), true});
        }
        for (const ical::RivalOverride& each : item.leftOut) {
            reasons.push_back(each.reason);
            report_.refused.push_back({item.uid, item.title, {Error::Invalid, each.reason}, true});
        }
        return reasons.empty() ? Outcome::applied("imported")
                               : Outcome::refused(mapping::joined(reasons, " "), terminal);
    }

    const std::optional<store::User>& user_;
    const store::Calendar& calendar_;
    ImportReport report_;
};

}  // namespace

std::optional<store::Calendar> calendarNamed(const Transaction& tx, std::string_view name) {
    const std::size_t slash = name.find('/');
    const std::string_view owner = name.substr(0, slash);
    const std::string_view own =
        slash == std::string_view::npos ? caldav::defaultCalendarName : name.substr(slash + 1);
    if (own == caldav::inboxName) return {};
    const std::optional<mapping::Party> party = partyNamed(tx, owner);
    return party ? findCalendar(tx, *party, own)
                 : tx.calendars.find(owner, own);  // Perhaps a removed user's.
}

void exportCalendar(const Transaction& tx, const store::Calendar& calendar,
                    const std::function<void(std::string_view)>& write) {
    std::vector<store::ObjectId> ids;
    tx.objects.forEachIn(calendar.id, [&](const store::Record& each) {
        if (!each.isSlip()) ids.push_back(each.id);
    });
    std::sort(ids.begin(), ids.end());
    ical::Bundle bundle;
    const auto entriesOf = [&](store::ObjectId id) {
        bundle.add(ical::parse(tx.objects.data(id)));
        return bundle.takeEntries();
    };
    for (const store::ObjectId each : ids) entriesOf(each);  // For the zones, which come first.
    write(bundle.opening());
    for (const store::ObjectId each : ids) write(entriesOf(each));
    write(ical::Bundle::closing);
}

ImportReport importObjects(store::Store& store, const SiteConfig& config,
                           const std::optional<store::User>& user, const store::Calendar& calendar,
                           ImportFile& file, const std::function<void(std::size_t)>& progress) {
    Import importing(user, calendar);
    std::vector<Item> batch;
    const auto book = [&](std::size_t done) {
        Session(store, config)
            .write(
                [&](Transaction& tx) {
                    for (const Item& item : batch) importing.take(tx, item);
                },
                store::Size::Bulk);
        batch.clear();
        progress(done);
        // Sleeps longer than a waiting SQLite writer does, so that it gets the lock.
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
    };
    file.forEach([&](ical::Component object, std::size_t read) {
        if (batch.size() == importedAtOnce) book(read - 1);
        batch.push_back(check(std::move(object), config));
    });
    if (!batch.empty()) book(file.size());
    return Session(store, config)
        .write([&](Transaction& tx) { return importing.conclude(tx); }, store::Size::Bulk);
}

}  // namespace caviar::service
