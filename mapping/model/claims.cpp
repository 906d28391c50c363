#include "mapping/model/claims.h"

#include <algorithm>
#include <array>

#include "mapping/ical/error.h"
#include "mapping/ical/text.h"
#include "mapping/model/beds.h"
#include "mapping/model/entry.h"
#include "mapping/model/notes.h"
#include "mapping/model/occasions.h"

namespace caviar::mapping {
namespace {

using Kind = Claim::Kind;
using Parties = std::vector<const Party*>;

constexpr std::array<std::string_view, 8> kindNames{
    "registration", "meeting", "room", "lunch", "vehicle", "bed", "seat", "attendance"};
constexpr std::size_t longestNote = 1'000;

Parties unrefused(Parties parties) {
    std::erase_if(parties, [](const Party* each) { return !each->refused.empty(); });
    return parties;
}

class Collector {
public:
    Collector(const Roster& roster, const SiteZone& zone) : roster_(roster), zone_(zone) {}

    void add(const Occasion& occasion) {
        const Company company(*occasion.entry, roster_);
        const Party* host = roster_.find(roster_.host());
        if (company.resources.empty() && host == nullptr) return;
        readAbsences(occasion);
        const core::Times times = occasion.times(zone_);
        if (occasion.hasEmptyPeriod()) {
            deny(core::Code::DateRangeInvalid, company.resources, times);
            return deny(core::Code::DateRangeInvalid, company.visitors, times);
        }
        const auto has = [&](Role role) { return !company.withRole(role).empty(); };
        const bool meeting =
            has(Role::Conference) || has(Role::Dining) || company.resources.empty();
        if (!unrefused(company.withRole(Role::Reception)).empty()) {
            // Even a visitor whom a law refuses stays registered: other bookings may need that.
            for (const Party* visitor : company.visitors) {
                if (visitor->refused != nameOf(core::Code::Withdrawn)) {
                    want({Kind::Registration, "", visitor->address}, datesOf(times));
                }
            }
        }
        if ((meeting && has(Role::Hotel)) ||
            ((meeting || has(Role::Hotel)) && has(Role::Transport))) {
            Parties mixed = company.resources;
            std::erase_if(mixed, [](const Party* each) { return each->role == Role::Reception; });
            return deny(core::Code::MixedBooking, mixed, times);
        }
        if (meeting) addMeeting(*occasion.entry, company, times);
        if (has(Role::Hotel)) {
            addStay(lodgingOf(*occasion.entry, company), occasion.times(zone_, Measure::Nights));
        }
        if (has(Role::Transport)) addTrip(company, times);
    }

    Wishes finish() {
        Wishes wishes{{}, std::move(denials_)};
        std::map<std::pair<Kind, std::string>, core::Times> taken;
        // Iterates backwards, so that the larger of two lunches on one date counts.
        for (auto each = pieces_.rbegin(); each != pieces_.rend(); ++each) {
            Claim claim = each->first;
            core::Times times(core::Intervals(std::move(each->second.listed)),
                              each->second.endless);
            if (claim.kind == Kind::Room || claim.kind == Kind::Lunch) {
                // Only one note applies at any time.
                core::Times& noted = taken[{claim.kind, claim.resource}];
                if (!noted.empty()) times = times - noted;
                noted = noted | times;
            }
            if (claim.kind == Kind::Registration) claim.note = suffixFor(times);
            if (!times.empty()) wishes.claims.emplace(std::move(claim), std::move(times));
        }
        return wishes;
    }

private:
    struct Pieces {
        std::vector<core::Interval> listed;
        std::vector<core::Series> endless;
    };

    /// A new registration is made before the old one is withdrawn. Series with different rules
    /// cannot be subtracted exactly, so this suffix makes each set of rules a separate sponsor.
    static std::string suffixFor(const core::Times& dates) {
        std::string rules;
        for (const core::Series& series : dates.endless()) rules += series.rule->text();
        return rules.empty() ? "" : '/' + ical::stableHash(rules).substr(0, 12);
    }

    core::Times datesOf(const core::Times& times) const {
        return core::datesOf(times, zone_.clock());
    }

    void addMeeting(const ical::Component& entry, const Company& company,
                    const core::Times& sessions) {
        const Parties rooms = unrefused(company.withRole(Role::Conference));
        const Parties diningRooms = unrefused(company.withRole(Role::Dining));
        const Parties visitors = unrefused(company.visitors);
        if (!rooms.empty() || !diningRooms.empty() || !visitors.empty()) {
            want({Kind::Meeting}, sessions);
        }
        for (const Party* room : rooms) {
            want({Kind::Room, room->id, "", 0,
                  ical::shortened(equipmentOf(entry, company.reading), longestNote)},
                 sessions);
        }
        for (const Party* room : diningRooms) {
            const std::string lunch = ical::shortened(
                noteOf(entry, Note::Lunch, company.reading).value_or(""), longestNote);
            want({Kind::Lunch, room->id, "", seatsWanted(entry, company), lunch},
                 datesOf(sessions));
        }
        for (const Party* visitor : visitors) {
            registerFor(*visitor, datesOf(sessions));
            want({Kind::Attendance, "", visitor->address}, sessions);
        }
    }

    void addStay(const Lodging& lodging, const core::Times& nights) {
        // If a spare room is listed, the room declines, because nobody else would send a reply.
        const bool noRoomLeft = lodging.spareRooms.empty();
        deny(core::Code::NeedsVisitor, noRoomLeft ? lodging.guestsWithoutRoom : lodging.spareRooms,
             nights);
        for (const auto& [room, guest] : lodging.beds) {
            if (!guest->refused.empty()) deny(core::Code::NeedsVisitor, {room}, nights);
            if (!room->refused.empty() || !guest->refused.empty()) continue;
            registerFor(*guest, nights);
            want({Kind::Bed, room->id, guest->address}, nights);
        }
    }

    /// Vehicles fill in the order listed. Whoever is left over is refused.
    void addTrip(const Company& company, const core::Times& times) {
        const Parties vehicles = unrefused(company.withRole(Role::Transport));
        if (vehicles.empty()) return;
        for (const Party* vehicle : vehicles) want({Kind::Vehicle, vehicle->id}, times);
        auto vehicle = vehicles.begin();
        int seated = 0;
        for (const Party* visitor : unrefused(company.visitors)) {
            if (seated == (*vehicle)->seats && vehicle + 1 != vehicles.end()) {
                ++vehicle;
                seated = 0;
            }
            const Claim seat{Kind::Seat, (*vehicle)->id, visitor->address};
            if (seated == (*vehicle)->seats) {
                const core::Intervals when = times.sample();
                denials_.push_back({{core::Code::TransportFull, seat.resource, "", when,
                                     when.empty() ? core::Interval{} : when.front()},
                                    seat,
                                    times});
                continue;
            }
            ++seated;
            registerFor(*visitor, datesOf(times));
            want(seat, times);
        }
    }

    /// Reception cannot register a colleague, so a colleague's stay always registers them itself.
    void registerFor(const Party& guest, const core::Times& dates) {
        if (roster_.registers() || guest.role == Role::Colleague) {
            want({Kind::Registration, "", guest.address}, dates);
        }
    }

    /// The server records absences only on single occurrences.
    void readAbsences(const Occasion& occasion) {
        absences_.clear();
        for (const ical::Property* line : occasion.entry->all("ATTENDEE")) {
            core::Intervals dates = occasion.endless.empty() ? absenceOf(*line) : core::Intervals();
            if (!dates.empty() && !addressOf(*line).empty()) {
                absences_.emplace(addressOf(*line), std::move(dates));
            }
        }
    }

    void want(const Claim& claim, core::Times times) {
        if (const auto away = absences_.find(claim.visitor); away != absences_.end()) {
            times = times - core::Times(claim.isInDates()
                                            ? away->second
                                            : core::instantsOn(away->second, *zone_.clock()));
        }
        Pieces& pieces = pieces_[claim];
        pieces.listed.insert(pieces.listed.end(), times.listed().begin(), times.listed().end());
        pieces.endless.insert(pieces.endless.end(), times.endless().begin(), times.endless().end());
    }

    void deny(core::Code code, const Parties& parties, const core::Times& times) {
        for (const Party* party : unrefused(parties)) {
            const Claim claim = party->isResource() ? Claim{Kind::Meeting, party->id}
                                                    : Claim{Kind::Meeting, "", party->address};
            denials_.push_back({{code, party->id, "", {}, {}}, claim, times});
        }
    }

    const Roster& roster_;
    const SiteZone& zone_;
    std::map<std::string, core::Intervals> absences_;
    std::map<Claim, Pieces> pieces_;
    std::vector<Denial> denials_;
};

}  // namespace

std::string_view nameOf(Claim::Kind kind) {
    return kindNames.at(static_cast<std::size_t>(kind));
}

std::optional<Claim::Kind> claimKindNamed(std::string_view name) {
    const auto* found = std::find(kindNames.begin(), kindNames.end(), name);
    if (found == kindNames.end()) return {};
    return static_cast<Kind>(found - kindNames.begin());
}

Wishes wishesOf(const ical::Object& event, const Roster& roster, const SiteZone& zone) {
    if (event.kind() != "VEVENT" || !roster.onSite()) return {};
    Collector collector(roster, zone);
    for (const Occasion& occasion : occasionsOf(event.timeline())) collector.add(occasion);
    return collector.finish();
}

void requireBookable(const ical::Object& event, ical::Frequency finest) {
    const ical::Component& master = event.mainEntry();
    if (master.find("EXRULE") != nullptr) {
        throw ical::Invalid(
            "A booking cannot have an EXRULE, which RFC 5545 withdrew. List the dates in EXDATE.");
    }
    for (const ical::Property* text : master.all("RRULE")) {
        if (ical::trim(text->value()).empty()) continue;
        const ical::Recurrence recurrence(ical::parseRule(text->value()), {});
        if (recurrence.rule().frequency < finest || recurrence.timesADay() > 24) {
            throw ical::Invalid(
                "The RRULE " + ical::inQuotes(text->value()) + " is finer than " +
                    (finest == ical::Frequency::Daily ? "daily" : "hourly") +
                    ", which a booking or an invitation may not be (limits.finest_rule).",
                ical::Invalid::Kind::TooManyOccurrences);
        }
    }
    for (const ical::EndlessPart& part : event.timeline().endless) {
        if (part.repetition.placement().length.roughly() > ical::Days(366)) {
            throw ical::Invalid(
                "In a series without an end, an occurrence may last a year at most.",
                ical::Invalid::Kind::TooManyOccurrences);
        }
    }
}

void requireFewOccurrences(const ical::Object& event, const Roster& roster,
                           std::size_t mostInSeries) {
    const std::size_t most = 5 * mostInSeries;
    const auto holders =
        std::count_if(roster.parties().begin(), roster.parties().end(),
                      [](const Party& each) { return each.role != Role::Colleague; });
    std::size_t occurrences = event.timeline().listed.size();
    for (const ical::EndlessPart& part : event.timeline().endless) {
        occurrences += 1 + part.skipped.size();
    }
    if (static_cast<std::size_t>(holders) * occurrences <= most) return;
    throw ical::Invalid("The resources and visitors of the series have more than " +
                            std::to_string(most) +
                            " occurrences in all (five times limits.occurrences).",
                        ical::Invalid::Kind::TooManyOccurrences);
}

bool isClaimed(const Claims& claims, const Party& party) {
    return std::any_of(claims.begin(), claims.end(), [&](const auto& each) {
        return party.isResource() ? each.first.resource == party.id
                                  : each.first.visitor == party.address;
    });
}

int seatsWanted(const ical::Component& entry, const Company& company) {
    const std::optional<std::string> note = noteOf(entry, Note::Seats, company.reading);
    if (!note || note->empty()) return company.headcount();
    const std::size_t digits = std::min(note->find_first_not_of("0123456789"), note->size());
    const std::string_view rest = std::string_view(*note).substr(digits);
    const auto seats = ical::toInteger(note->substr(0, digits));
    const bool plain = rest.find_first_of("0123456789") > 2;  // Not "1,000", "2.5" or "8 + 2".
    if (!seats || !plain || rest.starts_with(" +")) return 0;
    return static_cast<int>(std::min<std::int64_t>(*seats, 1'000'000));
}

}  // namespace caviar::mapping
