#include "bridge/cli/demo_site.h"

#include <fmt/format.h>

#include "bridge/auth/passwords.h"
#include "bridge/features/displays/notices.h"
#include "bridge/features/self_service/self_service.h"
#include "bridge/features/visitors/front_desk.h"
#include "bridge/site/agenda/agenda.h"
#include "bridge/site/people/accounts.h"
#include "bridge/site/people/directory.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::cli {
namespace {

using service::Transaction;
using store::User;

struct Person {
    const char* name = "";
    const char* fullName = "";
    unsigned roles = 0;
};

constexpr std::array<Person, 4> staff{{{"alice", "Alice Archer"},
                                       {"bob", "Bob Baker"},
                                       {"carol", "Carol Chen", User::Desk | User::Editor},
                                       {"dana", "Dana Diaz", User::Admin}}};

constexpr std::array<Person, 4> demoVisitors{
    {{"vera", "Vera Voss"}, {"walt", "Walt Webb"}, {"xia", "Xia Xu"}, {"yusuf", "Yusuf Yilmaz"}}};

struct Event {
    const char* owner = "";
    const char* title = "";
    double begins = 0;  ///< In hours.
    double ends = 0;
    const char* invited = "";
    const char* description = "";
    const char* rule = "";
};

constexpr const char* daily = "FREQ=DAILY";
constexpr const char* weekly = "FREQ=WEEKLY";

/// From the midnight that starts tomorrow.
constexpr std::array<Event, 21> fixtures{{
    {"bob", "Stand-up", -15, -14, "elm", "", daily},
    {"carol", "Onboarding", -13.5, -11.5, "elm", "", daily},
    {"dana", "Support handover", -8, -7, "elm", "", daily},
    {"bob", "Quarterly planning", -15, -12, "oak dana", "Equipment: projector"},
    {"bob", "Budget review", -10, -9, "oak"},
    {"dana", "Supplier audit", -14, -10.5, "birch terrace xia yusuf", "Lunch: one vegan"},
    {"dana", "To the airport", -7.5, -6.5, "minibus xia yusuf"},
    {"carol", "Sales pipeline", -9.5, -8, "birch", "", weekly},
    {"carol", "Safety briefing", 8.5, 10, "birch", "", weekly},
    {"dana", "Design review", 38, 40, "birch", "Equipment: video link", weekly},
    {"bob", "Release planning", 58, 60, "oak", "", weekly},
    {"dana", "Board meeting", 81, 85, "oak terrace", "Seats: 8", weekly},
    {"bob", "Customer calls", 109, 112, "birch", "", weekly},
    {"carol", "Training", 129, 135, "birch", "", weekly},
    {"alice", "Visit from Northwind", 8, 41, "reception vera walt"},
    {"alice", "From the station", 9, 10, "minibus vera walt"},
    {"alice", "Contract talks", 10, 14, "oak terrace bob vera walt",
     "Equipment: projector\nLunch: one vegetarian"},
    {"alice", "Overnight stay", 17, 33, "lodge-1 lodge-2 vera walt"},
    {"alice", "Workshop", 34, 37, "birch terrace bob vera walt", "Seats: 6\nLunch: sandwiches"},
    {"alice", "To the station", 40, 41, "minibus vera walt"},
    {"carol", "Interviews", 15, 17, "oak"},
}};

/// From the start of the present hour, so that the displays have something to show at any time.
constexpr std::array<Event, 8> happenings{{
    {"dana", "Roadmap review", -0.5, 1.5, "maple bob", "", daily},
    {"bob", "Hiring panel", 2, 3, "maple"},
    {"carol", "Lobby redesign", 3.5, 4.5, "maple"},
    {"carol", "First aid course", -3, -0.5, "cedar"},
    {"dana", "All hands", 2, 3.5, "cedar", "Equipment: projector, microphone"},
    {"bob", "Call with the auditors", -2, -1, "willow"},
    {"bob", "Focus time", 0, 2, "willow"},
    {"dana", "One to one", 3, 3.5, "willow carol", "", daily},
}};

void insist(const std::optional<service::Error>& error) {
    if (error) throw std::runtime_error(error->message);
}

mapping::Party partyCalled(const Transaction& tx, std::string_view name) {
    for (const Person& each : demoVisitors) {
        if (each.name == name) {
            return {.address = fmt::format("{}@visitor.example", name), .name = each.fullName};
        }
    }
    return service::partyNamed(tx, name).value();
}

/// Near a clock change an event may have no length, or overlap the next. It is then left out.
void book(Transaction& tx, const Event& event, core::Tick origin) {
    const auto wall = [&](double hours) { return origin + static_cast<core::Tick>(3'600 * hours); };
    mapping::Draft draft{
        .uid = fmt::format("demo-{}", ical::stableHash(event.title).substr(0, 8)),
        .title = event.title,
        .time = mapping::periodOf(instantsOf({wall(event.begins), wall(event.ends)}, tx.config)),
        .description = event.description,
        .rule = event.rule};
    for (const std::string_view name : ical::split(event.invited, ' ')) {
        draft.invited.push_back(partyCalled(tx, name));
    }
    (void)service::book(tx, tx.users.named(event.owner).value(), std::move(draft));
}

void postNotices(Transaction& tx) {
    const core::Operator editor{core::Author("carol"), true};
    const core::Contents today{"Good to know",
                               "- Rooms free now: {rooms-free}\n- Parking spaces: {parking}\n- On "
                               "the terrace: {temperature}"};
    const core::Contents lunch{"Lunch",
                               "The Terrace serves from 12:00 to 14:00.\n- Leek and potato soup\n- "
                               "Mushroom risotto\n- Apple crumble"};
    const core::Tick now = mapping::tickOf(tx.now);
    for (const auto& page :
         {std::pair(core::Page("good-to-know"), today), std::pair(core::Page("lunch"), lunch)}) {
        insist(changeNotices(tx, [&](core::Noticeboard& board) {
            return board.viewPage(editor, page.first, page.second);
        }));
        insist(changeNotices(
            tx, [&](core::Noticeboard& board) { return board.releasePage(editor, page.first); }));
    }
    insist(changeNotices(tx, [&](core::Noticeboard& board) {
        return board.updateDatabase({{core::Attribute("temperature"), 18.5}}, now);
    }));
    insist(changeNotices(tx, [&](core::Noticeboard& board) {
        return board.setDataValue(editor, core::Attribute("parking"), 23, now);
    }));
}

}  // namespace

core::Tick tomorrowOf(const Transaction& tx) {
    return dateOf(mapping::tickOf(tx.now), tx.config) + core::oneDay;
}

void furnishDemo(Transaction& tx) {
    const std::string hash = auth::hashPassword(demoPassword);
    for (const Person& each : staff) {
        insist(addUser(tx, {each.name, fmt::format("{}@example.org", each.name), each.fullName,
                            each.roles, hash}));
    }
    const core::Tick wall = mapping::wallOf(mapping::tickOf(tx.now), *tx.config.zone());
    for (const Event& each : fixtures) book(tx, each, tomorrowOf(tx));
    for (const Event& each : happenings) book(tx, each, wall - wall % 3'600);
    checkIn(tx, "carol", partyCalled(tx, "xia").address);
    postNotices(tx);
}

}  // namespace caviar::cli
