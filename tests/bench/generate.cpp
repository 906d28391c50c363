// Fills a site with five people for each resource and a thousand bookings of each, through the
// write path. Usage: generate_site caviar.toml

#include <fmt/core.h>

#include <fstream>
#include <sstream>

#include "bridge/admin/apply_config.h"
#include "bridge/auth/passwords.h"
#include "bridge/booking/calendar_editor.h"
#include "bridge/booking/session.h"
#include "bridge/site/people/accounts.h"
#include "bridge/store/sqlite/store.h"
#include "mapping/ical/date_time.h"
#include "mapping/ical/parser.h"

namespace caviar::bench {
namespace {

using service::Transaction;

constexpr int bookingsEach = 1'000;
constexpr std::size_t peopleEach = 5;
constexpr int endlessEach = 3;

/// Counted from Monday 7 January 2030.
std::string timesOf(int day, int hour, int hours) {
    const auto text = [&](int own) {
        const std::chrono::sys_days first = std::chrono::year(2030) / 1 / 7;
        return ical::toString(ical::Instant(first + ical::Days(day) + std::chrono::hours(own)))
            .substr(0, 15);
    };
    return fmt::format("DTSTART;TZID=Europe/London:{}\nDTEND;TZID=Europe/London:{}\n", text(hour),
                       text(hour + hours));
}

/// Five single meetings a day from 09:00, series of six weeks at 15:00 and 16:00, and endless ones
/// at 17:00. No two overlap.
std::string meetingTimes(int number) {
    if (number % 10 != 0) return timesOf(number / 5, 9 + number % 5, 1);
    const int series = number / 10;
    if (series < endlessEach) return timesOf(series, 17, 1) + "RRULE:FREQ=WEEKLY\n";
    return timesOf(series / 2 % 7 + 42 * (series / 14), 15 + series % 2, 1) +
           "RRULE:FREQ=WEEKLY;COUNT=6\n";
}

store::User person(std::size_t number, const std::string& hash = "") {
    return {fmt::format("p{}", number), fmt::format("p{}@example.org", number),
            fmt::format("Person {}", number), 0, hash};
}

/// A fifth of the meetings are invitations with a colleague. The rest is saved in the resource's
/// own calendar.
void book(Transaction& tx, std::size_t place, int number) {
    const std::vector<config::Resource>& resources = tx.config.settings().resources;
    const config::Resource& resource = resources[place];
    const std::size_t people = peopleEach * resources.size();
    const std::size_t who =
        (peopleEach * place + static_cast<std::size_t>(number) * 7 / 5) % people;
    const store::User owner = person(who);
    const bool stay = resource.role == mapping::Role::Hotel;
    const bool invites = !stay && number % 5 == 1;
    std::string lines = stay ? timesOf(number, 15, 19) : meetingTimes(number);
    if (stay) lines += fmt::format("ATTENDEE:mailto:g{}-{}@guest.example\n", place, number % 50);
    if (invites) {
        lines += fmt::format("ORGANIZER:mailto:{}\nATTENDEE:mailto:{}\nATTENDEE:mailto:{}\n",
                             owner.email, resource.email, person((who + 1) % people).email);
    }
    const std::string uid = fmt::format("{}-{}", resource.id, number);
    const ical::Object event = tx.objectOf(ical::parse(
        fmt::format("BEGIN:VCALENDAR\nVERSION:2.0\nPRODID:bench\nBEGIN:VEVENT\nUID:{0}\n"
                    "DTSTAMP:20300101T000000Z\nSUMMARY:Booking {0}\n{1}END:VEVENT\nEND:VCALENDAR\n",
                    uid, lines)));
    const auto result = service::CalendarEditor(tx, owner).save(
        {invites ? owner.name : resource.id, "calendar", uid + ".ics"}, event, {});
    if (const auto* error = std::get_if<service::Error>(&result)) {
        throw std::runtime_error(error->message);
    }
    if (!std::get<service::Saved>(result).declined.empty()) {
        throw std::runtime_error(uid + " was declined.");
    }
}

void generate(const std::filesystem::path& file) {
    std::ostringstream text;
    text << std::ifstream(file).rdbuf();
    const service::SiteConfig config(config::parseSettings(text.str(), file, {"Europe/London"}));
    const std::size_t resources = config.resources().size();
    store::sqlite::Store store(config.settings().storage.file);
    service::Session session(store, config);
    session.writeUnguarded([&](Transaction& tx) {
        tx.database.script("PRAGMA cache_size = -500000; PRAGMA wal_autocheckpoint = 100000");
        applyConfig(tx, service::AppliedBy::Server);
        const std::string hash = auth::hashPassword("secret");
        for (std::size_t each = 0; each < peopleEach * resources; ++each) {
            if (auto error = addUser(tx, person(each, hash))) {
                throw std::runtime_error(error->message);
            }
        }
    });
    // The resources take turns, so that their rows lie as scattered as in a real site's file.
    for (int number = 0; number < bookingsEach; ++number) {
        session.write(
            [&](Transaction& tx) {
                for (std::size_t place = 0; place < resources; ++place) book(tx, place, number);
            },
            store::Size::Bulk);
    }
}

}  // namespace
}  // namespace caviar::bench

int main(int count, char** words) {
    try {
        if (count != 2) throw std::runtime_error("Name the site's configuration file.");
        caviar::bench::generate(words[1]);
    } catch (const std::exception& error) {
        (void)std::fprintf(stderr, "%s\n", error.what());
        return 1;
    }
}
