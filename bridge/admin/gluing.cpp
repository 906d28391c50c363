#include "bridge/admin/gluing.h"

#include <fmt/core.h>

#include "bridge/store/events/times_text.h"
#include "mapping/ical/text.h"

namespace caviar::service {
namespace {

using core::Part;
using Kind = mapping::Claim::Kind;

struct PartRow {
    Part part;
    std::string_view name;
    bool inDates;
};

constexpr std::array<PartRow, 11> partRows{{
    {Part::ConferenceRooms, "conference room", false},
    {Part::DiningRooms, "dining room", true},
    {Part::Attendance, "attendance of meeting", false},
    {Part::HotelRooms, "hotel room", true},
    {Part::Reservations, "seat in", false},
    {Part::Vehicles, "vehicle", false},
    {Part::Meetings, "meeting", false},
    {Part::Register, "registration of", true},
    {Part::SessionNotes, "session information of", false},
    {Part::LunchNotes, "lunch information of meeting", true},
    {Part::SeatsReserved, "seats of meeting", true},
}};

/// A user's times with one resource, collected piece by piece.
struct Pieces {
    std::vector<core::Interval> listed;
    std::vector<core::Series> endless;

    core::Times times() const { return core::Times(core::Intervals(listed), endless); }
};

/// For each user, what is claimed and what is held.
using Users = std::map<std::string, std::array<Pieces, 2>>;

/// Fields are written with their lengths, since notes and rules may hold anything.
std::string field(std::string_view text) {
    return fmt::format("{} {}", text.size(), text);
}

std::string_view takeField(std::string_view& rest) {
    const std::size_t space = rest.find(' ');
    const auto length = static_cast<std::size_t>(ical::toInteger(rest.substr(0, space)).value());
    const std::string_view text = rest.substr(space + 1, length);
    rest.remove_prefix(space + 1 + length);
    return text;
}

Users usersIn(const std::vector<std::string>& notes, const mapping::SiteZone& zone) {
    Users users;
    for (std::string_view rest : notes) {
        const bool held = takeField(rest) == "held";
        Pieces& pieces = users[std::string(takeField(rest))].at(held ? 1 : 0);
        for (const core::Interval each : store::intervalsFromText(takeField(rest))) {
            pieces.listed.push_back(each);
        }
        while (!rest.empty()) {
            auto rule = zone.readRule(takeField(rest));
            pieces.endless.push_back({std::move(rule), store::intervalsFromText(takeField(rest))});
        }
    }
    return users;
}

}  // namespace

/// Repeats the mapping from claims to holds, so that the check is independent of the booking code.
void Gluing::add(const std::string& booking, const mapping::Claim& claim,
                 const core::Times& times) {
    const auto pair = [&](Part part, const std::string& resource, const std::string& user) {
        note(false, part, resource, user, times);
    };
    switch (claim.kind) {
        case Kind::Registration: return pair(Part::Register, claim.visitor, booking + claim.note);
        case Kind::Meeting: return pair(Part::Meetings, booking, "");
        case Kind::Room:
            pair(Part::ConferenceRooms, claim.resource, booking);
            return pair(Part::SessionNotes, claim.resource, claim.note);
        case Kind::Lunch:
            pair(Part::DiningRooms, claim.resource, booking);
            pair(Part::LunchNotes, booking, claim.note);
            return pair(Part::SeatsReserved, booking, std::to_string(claim.seats));
        case Kind::Vehicle: return pair(Part::Vehicles, claim.resource, booking);
        case Kind::Bed: return pair(Part::HotelRooms, claim.resource, claim.visitor);
        case Kind::Seat: return pair(Part::Reservations, claim.resource, claim.visitor);
        case Kind::Attendance: return pair(Part::Attendance, booking, claim.visitor);
    }
}

/// A seat counts as its vehicle.
void Gluing::note(bool held, Part part, const std::string& resource, const std::string& user,
                  const core::Times& times) {
    std::string text =
        field(held ? "held" : "") + field(user) + field(store::toText(times.listed()));
    for (const core::Series& each : times.endless()) {
        text += field(each.rule->text()) + field(store::toText(each.except));
    }
    const auto* row = std::find_if(partRows.begin(), partRows.end(),
                                   [&](const PartRow& each) { return each.part == part; });
    const std::string subject =
        part == Part::Reservations ? core::vehicleOf(core::Reservation(resource)).text() : resource;
    spool_.add(static_cast<char>('a' + (row - partRows.begin())) + subject, text);
}

std::vector<Gluing::Mismatch> Gluing::compareWithLedger() {
    for (const PartRow& row : partRows) {
        const core::Relation relation(tx_.ledger, row.part);
        for (const std::string& key : relation.keys(core::Side::Resource)) {
            for (const core::Holding& each :
                 relation.holdings(core::Side::Resource, key, {core::always})) {
                note(true, row.part, key, each.user, each.times);
            }
        }
    }
    std::vector<Mismatch> found;
    spool_.forEach([&](const std::string& key, const std::vector<std::string>& notes) {
        const PartRow& row = partRows.at(static_cast<std::size_t>(key.front() - 'a'));
        for (const auto& [user, sides] : usersIn(notes, tx_.config.siteZone())) {
            if (sides[0].listed == sides[1].listed && sides[0].endless == sides[1].endless) {
                continue;
            }
            const core::Times claimed = sides[0].times();
            const core::Times held = sides[1].times();
            for (const bool isHeld : {true, false}) {
                const core::Intervals extra =
                    isHeld ? missing(held, claimed) : missing(claimed, held);
                if (extra.empty()) continue;
                found.push_back(
                    {row.name, key.substr(1), user, extra.front(), row.inDates, isHeld});
            }
        }
    });
    return found;
}

}  // namespace caviar::service
