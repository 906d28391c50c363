#include "bridge/dav/dav_objects.h"

#include <algorithm>

#include "bridge/scheduling/slips.h"
#include "bridge/site/people/directory.h"
#include "bridge/store/events/listing.h"
#include "mapping/ical/text.h"

namespace caviar::service {
namespace {

using store::Record;

/// So that a calendar of any size is gone through in a few megabytes.
constexpr std::int64_t recordsAtOnce = 4'000;

/// The revision in a token of this calendar's epoch, unless it lies ahead of the calendar's own.
std::optional<std::int64_t> revisionIn(std::string_view token, std::string_view current) {
    const std::size_t digits = current.rfind(':') + 1;
    if (token.substr(0, digits) != current.substr(0, digits)) return {};
    const auto revision = ical::toInteger(token.substr(digits));
    return revision && *revision >= 0 && *revision <= ical::toInteger(current.substr(digits))
               ? revision
               : std::nullopt;
}

/// The first changes that the user may see: all of them, or else more than `most`.
std::vector<Record> changesSeen(store::Database& database, store::CalendarId calendar,
                                std::int64_t since, std::size_t most, const Access& access) {
    const auto pageSize = static_cast<std::int64_t>(std::min<std::size_t>(most, recordsAtOnce)) + 1;
    std::vector<Record> seen;
    for (bool more = true; more && seen.size() <= most;) {
        std::vector<Record> page = store::changedSince(database, calendar, since, pageSize);
        more = std::ssize(page) == pageSize;
        for (Record& each : page) {
            since = each.revision;
            if (access.sees(each)) seen.push_back(std::move(each));
        }
    }
    return seen;
}

}  // namespace

DavObjects::DavObjects(UserView& view, std::string_view userAgent)
    : view_(view), thunderbird_(isThunderbird(userAgent)) {}

void DavObjects::describe(const Record& record, const Access& access, caldav::Object& object) {
    if (record.is(Record::Unsettled) && access.organizes(record)) view_.noteUnsettled(record.id);
    object.id = static_cast<std::int64_t>(record.id);
    object.name = record.name;
    access.writeEtag(record, object.etag);
    object.scheduleTag = record.scheduleTag;
    object.kind = record.kind;
    object.modified = record.modified;
    object.writable = access.mayChange(record);
    object.asStored = access.readsAsStored(record);
}

std::vector<caldav::Object> DavObjects::describeAll(const std::vector<Record>& records,
                                                    const Access& access) {
    std::vector<caldav::Object> objects;
    objects.reserve(records.size());
    for (const Record& each : records) {
        if (access.sees(each)) describe(each, access, objects.emplace_back());
    }
    return objects;
}

std::optional<caldav::Object> DavObjects::object(const caldav::Calendar& calendar,
                                                 const std::string& name) {
    const Access& access = view_.accessTo(calendar.owner);
    std::optional<caldav::Object> object;
    findListed(view_.read().database, view_.stored(calendar), name, [&](const Record& found) {
        if (access.sees(found)) describe(found, access, object.emplace());
    });
    return object;
}

void DavObjects::forEachObject(const caldav::Calendar& calendar,
                               const std::function<void(const caldav::Object&)>& visit) {
    const Access& access = view_.accessTo(calendar.owner);
    caldav::Object object;
    forEachListed(view_.read().database, view_.stored(calendar), [&](const Record& each) {
        if (!access.sees(each)) return;
        describe(each, access, object);
        visit(object);
    });
}

void DavObjects::forEachEventIn(const caldav::Calendar& calendar, ical::Period range,
                                const std::function<void(caldav::Candidate)>& visit) {
    const store::Occurrences& index = view_.read().occurrences;
    const Access& access = view_.accessTo(calendar.owner);
    const auto pageAfter = [&](store::ObjectId last) {
        return index.eventsIn(idOf(calendar), range, last, recordsAtOnce);
    };
    view_.read().database.readAhead(
        [&] {
            pageAfter(store::ObjectId::None);
            index.endlessIn(idOf(calendar), range);
        },
        {.steps = 2});
    std::vector<Record> endless = index.endlessIn(idOf(calendar), range);
    for (std::vector<Record> page = pageAfter(store::ObjectId::None);;
         page = pageAfter(page.back().id)) {
        std::erase_if(endless, [&](const Record& each) {
            return std::binary_search(page.begin(), page.end(), each,
                                      [](const Record& a, const Record& b) { return a.id < b.id; });
        });
        visitCandidates(describeAll(page, access), true, visit);
        if (std::ssize(page) < recordsAtOnce) break;
    }
    visitCandidates(describeAll(endless, access), false, visit);
}

void DavObjects::visitCandidates(std::vector<caldav::Object> objects, bool certain,
                                 const std::function<void(caldav::Candidate)>& visit) {
    if (view_.read().database.dialect() == store::Dialect::Postgres) {
        unread_.clear();
        for (const caldav::Object& each : objects) {
            unread_.emplace(store::ObjectId{each.id}, each.etag);
        }
    }
    for (caldav::Object& each : objects) visit({std::move(each), certain});
}

/// Whoever asks for one text of a query's result will ask for the others.
void DavObjects::readTextsAhead(store::ObjectId first) {
    constexpr int atOnce = 50;
    auto next = unread_.find(first);
    for (int count = 0; count < atOnce && next != unread_.end(); ++count) {
        readDataAhead(view_.read().database, next->first, next->second);
        next = unread_.erase(next);
    }
}

std::optional<caldav::Changes> DavObjects::changes(const caldav::Calendar& calendar,
                                                   std::string_view token, std::size_t most) {
    const bool unused = token == tokenOf(unusedEpoch, 0);
    const std::optional<std::int64_t> since =
        token.empty() || unused ? 0 : revisionIn(token, calendar.syncToken);
    if (!since) return {};
    caldav::Changes changes{{}, {}, calendar.syncToken};
    if (token == calendar.syncToken) return changes;

    const Access& access = view_.accessTo(calendar.owner);
    std::vector<Record> changed =
        changesSeen(view_.read().database, idOf(calendar), *since, most, access);
    std::vector<store::Tombstone> removed;
    if (!token.empty()) {
        removed = view_.read().objects.removedFrom(idOf(calendar), *since, view_.user().name);
    }
    // Each change has a revision of its own, so the newest can be left for the next round.
    while (changed.size() + removed.size() > most) {
        const bool removal = changed.empty() || (!removed.empty() &&
                                                 removed.back().revision > changed.back().revision);
        const std::int64_t dropped = removal ? removed.back().revision : changed.back().revision;
        changes.token = calendar.syncToken.substr(0, calendar.syncToken.rfind(':') + 1) +
                        std::to_string(dropped - 1);
        changes.truncated = true;
        removal ? removed.pop_back() : changed.pop_back();
    }
    changes.changed = describeAll(changed, access);
    for (store::Tombstone& each : removed) changes.removed.push_back(std::move(each.name));
    return changes;
}

std::string DavObjects::data(const caldav::Calendar& calendar, const caldav::Object& object,
                             caldav::Budget& budget) {
    const store::Objects& objects = view_.read().objects;
    const store::ObjectId id{object.id};
    readTextsAhead(id);
    if (object.asStored) return recallData(view_.read().database, id, object.etag);
    budget.spendOnParsing(objects.data(id).size());
    return view_.accessTo(calendar.owner).textOf(objects.find(id).value());
}

/// After a save Thunderbird fetches that one object, and no more until its next refresh. It takes
/// whatever else the answer has, and waits for ever if the answer has nothing.
caldav::Changes DavObjects::sideEffects(const caldav::Calendar& calendar,
                                        const std::vector<std::string>& fetched) {
    if (!thunderbird_ || fetched.size() != 1) return {};
    return {describeAll(companionsOf(view_.read(), idOf(calendar), fetched.front()),
                        view_.accessTo(calendar.owner)),
            {},
            {}};
}

}  // namespace caviar::service
