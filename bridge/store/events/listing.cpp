#include "bridge/store/events/listing.h"

#include <array>
#include <mutex>
#include <unordered_map>
#include <unordered_set>

namespace caviar::store {
namespace {

/// For all calendars together; about 20 MB.
constexpr std::size_t mostRecords = 48'000;
/// After so many changes a listing is read afresh.
constexpr std::int64_t mostBehind = 64;

struct Listing {
    std::int64_t revision = 0;
    std::vector<Record> records;
    std::unordered_map<std::string_view, const Record*> byName{};
};

/// Cached listings by epoch, which is random and so identifies one history of one calendar.
class Listings {
public:
    std::shared_ptr<const Listing> find(const std::string& epoch) {
        const std::lock_guard lock(mutex_);
        const auto found = listings_.find(epoch);
        return found != listings_.end() ? found->second : nullptr;
    }

    void keep(const std::string& epoch, std::shared_ptr<const Listing> listing) {
        const std::lock_guard lock(mutex_);
        if (const auto old = listings_.extract(epoch)) records_ -= old.mapped()->records.size();
        while (!listings_.empty() && records_ + listing->records.size() > mostRecords) {
            records_ -= listings_.extract(listings_.begin()).mapped()->records.size();
        }
        records_ += listing->records.size();
        listings_.emplace(epoch, std::move(listing));
    }

private:
    std::mutex mutex_;
    std::unordered_map<std::string, std::shared_ptr<const Listing>> listings_;
    std::size_t records_ = 0;
};

Listings& listings() {
    static Listings all;
    return all;
}

struct CachedText {
    std::mutex mutex;
    std::string version;
    std::string data;
};

/// Each object maps to one slot, which it shares with others. The cache takes at most 8 MB.
CachedText& cachedTextOf(ObjectId id) {
    static std::array<CachedText, 4'096> places;
    return places.at(static_cast<std::size_t>(id) % places.size());
}

/// Visits the objects, and returns their listing. Null if there are too few or too many to cache.
std::shared_ptr<const Listing> read(const Objects& objects, const Calendar& calendar,
                                    const std::function<void(const Record&)>& visit) {
    auto listing = std::make_shared<Listing>(Listing{calendar.revision, {}});
    objects.forEachIn(calendar.id, [&](Record each) {
        visit(each);
        if (listing && listing->records.size() == mostRecords / 2) listing = nullptr;
        if (listing) listing->records.push_back(std::move(each));
    });
    if (!listing || listing->records.size() < 16) return nullptr;
    listing->records.shrink_to_fit();
    for (const Record& each : listing->records) listing->byName.emplace(each.name, &each);
    return listing;
}

}  // namespace

void forEachListed(Database& database, const Calendar& calendar,
                   const std::function<void(const Record&)>& visit) {
    const Objects objects(database);
    const std::shared_ptr<const Listing> known = listings().find(calendar.epoch);
    if (!known || known->revision > calendar.revision ||
        known->revision + mostBehind < calendar.revision) {
        if (auto fresh = read(objects, calendar, visit)) listings().keep(calendar.epoch, fresh);
        return;
    }
    const std::vector<Record> changed = objects.in(calendar.id, known->revision);
    const std::vector<std::string> gone = objects.namesBuried(calendar.id, known->revision);
    std::unordered_set<std::string_view> outdated(gone.begin(), gone.end());
    for (const Record& each : changed) outdated.insert(each.name);
    for (const Record& each : known->records) {
        if (outdated.empty() || !outdated.contains(each.name)) visit(each);
    }
    for (const Record& each : changed) visit(each);
}

std::vector<Record> changedSince(Database& database, CalendarId calendar, std::int64_t revision,
                                 std::int64_t most) {
    return database
        .query(
            "SELECT * FROM objects WHERE calendar = $1 AND revision > $2 ORDER BY revision LIMIT "
            "$3",
            calendar, revision, most)
        .all(recordIn);
}

void findListed(Database& database, const Calendar& calendar, std::string_view name,
                const std::function<void(const Record&)>& visit) {
    const std::shared_ptr<const Listing> known = listings().find(calendar.epoch);
    if (known && known->revision == calendar.revision) {
        if (const auto found = known->byName.find(name); found != known->byName.end()) {
            visit(*found->second);
        }
    } else if (const std::optional<Record> found = Objects(database).find(calendar.id, name)) {
        visit(*found);
    }
}

std::string recallData(Database& database, ObjectId id, std::string_view version) {
    constexpr std::size_t longest = 2'000;
    CachedText& place = cachedTextOf(id);
    const std::lock_guard lock(place.mutex);
    if (place.version == version) return place.data;
    std::string data = Objects(database).data(id);
    if (data.size() <= longest) {
        place.data = data;
        place.version = version;
    }
    return data;
}

void readDataAhead(Database& database, ObjectId id, std::string_view version) {
    CachedText& place = cachedTextOf(id);
    if (const std::lock_guard lock(place.mutex); place.version == version) return;
    database.readAhead([&] { Objects(database).data(id); });
}

}  // namespace caviar::store
