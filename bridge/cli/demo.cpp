#include <fmt/format.h>

#include <array>
#include <fstream>

#include "bridge/auth/passwords.h"
#include "bridge/cli/running.h"
#include "bridge/service/accounts.h"
#include "bridge/service/directory.h"
#include "bridge/service/links.h"
#include "bridge/service/write_path.h"
#include "config/examples.h"
#include "mapping/entry.h"
#include "mapping/ical/system_zone.h"
#include "mapping/ical/text.h"
#include "mapping/wording.h"

namespace caviar::cli {
namespace {

using service::Work;

// The people and the events are fictional.
constexpr std::string_view password = "caviar";
constexpr std::string_view vera = "vera@visitor.example";

struct Person {
    const char* name;
    const char* fullName;
    unsigned roles;
};

constexpr std::array<Person, 4> people{{{"alice", "Alice Archer", 0},
                                        {"bob", "Bob Baker", 0},
                                        {"carol", "Carol Chen", store::User::Desk},
                                        {"dana", "Dana Diaz", store::User::Admin}}};

struct Event {
    const char* owner = "";
    const char* calendar = "";
    const char* title = "";
    int begins = 0;  ///< Hours after the midnight that starts tomorrow.
    int ends = 0;
    const char* invited = "";
    const char* description = "";
    const char* rule = "";
};

constexpr std::array<Event, 10> events{{
    {"bob", "elm", "Stand-up", -15, -14, "", "", "FREQ=DAILY"},
    {"bob", "oak", "Budget review", -10, -9},
    {"dana", "birch", "Design review", 38, 40, "", "Equipment: video link", "FREQ=WEEKLY"},
    {"alice", "alice", "Visit from Northwind", 8, 41, "reception vera walt"},
    {"alice", "alice", "From the station", 9, 10, "minibus vera walt"},
    {"alice", "alice", "Contract talks", 10, 14, "oak terrace bob vera walt",
     "Equipment: projector\nLunch: one vegetarian"},
    {"alice", "alice", "Overnight stay", 17, 33, "lodge-1 lodge-2 vera walt"},
    {"alice", "alice", "Workshop", 34, 37, "birch terrace bob vera walt",
     "Seats: 6\nLunch: sandwiches"},
    {"alice", "alice", "To the station", 40, 41, "minibus vera walt"},
    {"carol", "oak", "Interviews", 15, 17},
}};

ical::Property attendeeFor(const Work& work, std::string_view name) {
    if (name == "vera") return mapping::personProperty("ATTENDEE", vera, "Vera Voss");
    if (name == "walt") {
        return mapping::personProperty("ATTENDEE", "walt@visitor.example", "Walt Webb");
    }
    const mapping::Party party = service::partyNamed(work, name).value();
    return mapping::personProperty("ATTENDEE", party.address, party.name);
}

ical::Day tomorrow(const Work& work) {
    return ical::dayOf(work.setup.zone()->toWall(work.now)) + ical::Days(1);
}

void book(Work& work, const Event& event, const std::string& uid) {
    const store::User owner = work.users.named(event.owner).value();
    const auto time = [&](const char* name, int hour) {
        return ical::Property(name,
                              toString(ical::DateTime{tomorrow(work) + std::chrono::hours(hour)}),
                              {{"TZID", work.setup.zone()->text()}});
    };
    ical::Component entry{"VEVENT",
                          {{"UID", uid},
                           {"DTSTAMP", ical::toString(work.now)},
                           ical::Property::ofText("SUMMARY", event.title),
                           time("DTSTART", event.begins),
                           time("DTEND", event.ends)}};
    if (*event.description != '\0') {
        entry.set(ical::Property::ofText("DESCRIPTION", event.description));
    }
    if (*event.rule != '\0') entry.set({"RRULE", event.rule});
    if (*event.invited != '\0') {
        entry.set(mapping::personProperty("ORGANIZER", owner.email, owner.fullName));
    }
    for (const std::string_view name : ical::split(event.invited, ' ')) {
        entry.properties.push_back(attendeeFor(work, name));
    }

    ical::Component calendar = ical::newCalendar();
    if (auto zone = ical::systemZoneDefinition(work.setup.zone()->text())) {
        calendar.children.push_back(std::move(*zone));
    }
    calendar.children.push_back(std::move(entry));
    const auto saved = service::WritePath(work, owner)
                           .save({event.calendar, "calendar", uid + ".ics"},
                                 work.objectOf(std::move(calendar)), {});
    if (const auto* error = std::get_if<service::Error>(&saved)) {
        throw std::runtime_error(error->message);
    }
}

bool furnish(Work& work) {
    const std::string hash = auth::hashPassword(password);
    for (const Person& each : people) {
        const store::User user{each.name, fmt::format("{}@example.org", each.name), each.fullName,
                               each.roles, hash};
        if (const auto error = service::addUser(work, user)) {
            throw std::runtime_error(error->message);
        }
    }
    for (std::size_t place = 0; place < events.size(); ++place) {
        book(work, events.at(place), fmt::format("demo-{}", place + 1));
    }
    return true;
}

void welcome(service::Session& session) {
    const std::string feed = session.write(
        [](Work& work) { return linkFor(work, service::Link::Feed, std::string(vera)); });
    fmt::print(R"(Example Works is running. All that you do here is gone when it stops (Ctrl-C).

  Address    {0}/
  Logins     alice, bob, carol (front desk), dana (administrator)
  Password   {1}

In Thunderbird: New Calendar, On the Network, then a login and the address.
Book Oak Room on {2} at 10:00 to see a refusal: Alice's visitors have it.

  Oak Room          {0}/dav/calendars/oak/calendar/
  Vera's itinerary  {3}
  Commands          export CAVIAR_CONFIG={4}
)",
               session.setup().publicUrl(), password,
               mapping::dateWords(mapping::tickOf(tomorrow(session.read()))), feed,
               session.setup().settings().file.string());
    (void)std::fflush(stdout);
}

}  // namespace

Status demo(const Arguments& arguments) {
    holdSignals();
    const ScratchFolder folder;
    const std::filesystem::path file = folder.path() / "caviar.toml";
    std::ofstream(file) << config::demoFile(localZoneName());
    OpenSite(loadSettings(file), OpenSite::Use::Write).session().write(furnish);
    const auto runOn = [&](const std::string& listen) {
        runServer([&] { return listening(loadSettings(file), listen); }, welcome);
    };
    try {
        runOn(arguments.listen);
    } catch (const CannotListen&) {
        if (!arguments.listen.empty()) throw;
        runOn("127.0.0.1:0");
    }
    return Done;
}

}  // namespace caviar::cli
