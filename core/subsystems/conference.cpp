#include "core/subsystems/conference.h"

namespace caviar::core {

Outcome Conference::book(const Sessions& when, const ConferenceRoom& room, const Meeting& meeting,
                         const SessionInformation& information) {
    if (auto refusal = refuse(Code::RoomTaken, rooms_.book(when, room, meeting))) return refusal;
    information_.record(when, room, information);
    return {};
}

Outcome Conference::cancel(const Sessions& when, const ConferenceRoom& room,
                           const Meeting& meeting) {
    if (auto refusal = refuse(Code::NotBooked, rooms_.cancel(when, room, meeting))) return refusal;
    information_.release(when, room);
    return {};
}

Outcome Conference::cancel(const Sessions& when, const Meeting& meeting) {
    const std::vector<Rooms::Use> uses = rooms_.usesOf(meeting, when);
    if (auto refusal = refuse(Code::NotBooked, rooms_.deleteUser(when, meeting))) return refusal;
    for (const Rooms::Use& use : uses) {
        information_.release(Sessions(use.times & when), use.resource);
    }
    return {};
}

void Conference::release(const Meeting& meeting) {
    for (const Rooms::Use& use : rooms_.usesOf(meeting)) {
        rooms_.release(use.times, use.resource, meeting);
        information_.release(use.times, use.resource);
    }
}

void Conference::audit(std::vector<Breach>& breaches) const {
    report(1, rooms_.breaches(), breaches);
    report(2, information_.breachesAgainst(rooms_, rooms_.resources()), breaches);
}

}  // namespace caviar::core
