#include "bridge/service/transfer.h"

#include <thread>

#include "bridge/service/directory.h"
#include "bridge/service/session.h"
#include "bridge/service/shelf.h"
#include "caldav/paths.h"
#include "mapping/ical/bundle.h"
#include "mapping/ical/parser.h"

namespace caviar::service {
namespace {

constexpr std::size_t importedAtOnce = 200;

/// An object of the file, checked outside the transaction.
struct Item {
    std::string uid;
    std::string title;
    std::variant<Error, ical::Object> content;
};

Item check(ical::Component calendar, const Setup& setup) {
    const ical::Component& entry = calendar.children.back();
    Item item{ical::uidOf(entry), entry.text("SUMMARY"), {}};
    try {
        ical::Object object(std::move(calendar), setup.zone(), setup.limits());
        ical::requireSize(object.text().size(), setup.limits());
        item.content = std::move(object);
    } catch (const ical::Invalid& invalid) {
        item.content = caldav::errorOf(invalid);
    }
    return item;
}

std::variant<Saved, Error> save(Work& work, const store::User& user,
                                const store::Calendar& calendar, const Item& item) {
    const auto* object = std::get_if<ical::Object>(&item.content);
    if (object == nullptr) return std::get<Error>(item.content);
    const store::CalendarId id =
        work.calendars.find(calendar.owner, calendar.name).value_or(calendar).id;
    const std::optional<store::Record> same = work.objects.withUid(id, object->uid());
    const Place place{calendar.owner, calendar.name,
                      same ? same->name : freeName(work, id, object->uid())};
    try {
        const bool own = same && !same->isSlip() && Access(work, user, calendar).mayChange(*same);
        const std::optional<ical::Object> stored =
            own ? std::optional(work.read(*same)) : std::nullopt;
        // A file with just some occurrences says nothing of the others.
        const bool partial = stored && ical::masterOf(object->calendar()) == nullptr;
        if (stored && !partial &&
            sequenceOf(object->mainEntry()) < sequenceOf(stored->mainEntry())) {
            return Error{409,
                         "The calendar has a later revision (SEQUENCE) of this event.",
                         {},
                         "",
                         "outdated"};
        }
        const ical::Object whole =
            partial ? ical::Object(ical::withOverrides(stored->calendar(), object->calendar()),
                                   work.setup.zone(), work.setup.limits())
                    : *object;
        return WritePath(work, user).save(place, whole, {.cause = Cause::Import});
    } catch (const ical::Invalid& invalid) {
        return caldav::errorOf(invalid);
    }
}

void record(const Item& item, std::variant<Saved, Error> result, ImportReport& report) {
    if (auto* error = std::get_if<Error>(&result)) {
        return report.refused.push_back({item.uid, item.title, std::move(*error)});
    }
    ++report.imported;
    for (auto& [address, reason] : std::get<Saved>(result).declined) {
        report.refused.push_back({item.uid, item.title, std::move(reason), true});
    }
}

}  // namespace

std::optional<store::Calendar> calendarNamed(const Work& work, std::string_view name) {
    const std::size_t slash = name.find('/');
    const std::string_view owner = name.substr(0, slash);
    const std::string_view own =
        slash == std::string_view::npos ? caldav::defaultCalendarName : name.substr(slash + 1);
    if (own == caldav::inboxName) return {};
    const std::optional<mapping::Party> party = partyNamed(work, owner);
    return party ? findCalendar(work, *party, own)
                 : work.calendars.find(owner, own);  // Perhaps a removed user's.
}

void exportCalendar(const Work& work, const store::Calendar& calendar,
                    const std::function<void(std::string_view)>& write) {
    std::vector<store::ObjectId> ids;
    work.objects.forEachIn(calendar.id, [&](const store::Record& each) {
        if (!each.isSlip()) ids.push_back(each.id);
    });
    std::sort(ids.begin(), ids.end());
    ical::Bundle bundle;
    const auto entriesOf = [&](store::ObjectId id) {
        bundle.add(ical::parse(work.objects.data(id)));
        return bundle.takeEntries();
    };
    for (const store::ObjectId each : ids) entriesOf(each);  // For the zones, which come first.
    write(bundle.opening());
    for (const store::ObjectId each : ids) write(entriesOf(each));
    write(ical::Bundle::closing);
}

ImportReport importObjects(store::Store& store, const Setup& setup, const store::User& user,
                           const store::Calendar& calendar, ImportFile& file,
                           const std::function<void(std::size_t)>& progress) {
    ImportReport report;
    std::vector<Item> batch;
    const auto book = [&](std::size_t done) {
        Session(store, setup)
            .write(
                [&](Work& work) {
                    for (const Item& item : batch) {
                        record(item, save(work, user, calendar, item), report);
                    }
                },
                store::Size::Bulk);
        batch.clear();
        progress(done);
        // Longer than the pause of a writer who waits for SQLite.
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
    };
    file.forEach([&](ical::Component object, std::size_t read) {
        if (batch.size() == importedAtOnce) book(read - 1);
        batch.push_back(check(std::move(object), setup));
    });
    if (!batch.empty()) book(file.size());
    return report;
}

}  // namespace caviar::service
