#include "bridge/site/config_guard.h"

#include <algorithm>

#include "mapping/ical/text.h"

namespace caviar::service {

std::string basisOf(const Setup& setup) {
    return setup.zone()->text() + (setup.registersAutomatically() ? " automatic" : " required");
}

std::string seatsFact(const std::string& resource) {
    return "seats of " + resource;
}

bool isAdopted(const Work& work) {
    return work.facts.get("basis") == basisOf(work.setup);
}

bool hasAdoptedSeats(const Work& work, const mapping::Roster& roster) {
    return std::all_of(
        roster.parties().begin(), roster.parties().end(), [&](const mapping::Party& each) {
            if (each.role != mapping::Role::Dining && each.role != mapping::Role::Transport) {
                return true;
            }
            const config::Resource* own = work.setup.resource(each.id);
            const auto adopted = ical::toInteger(work.facts.get(seatsFact(each.id)).value_or(""));
            return own == nullptr || !adopted || own->seats <= *adopted;
        });
}

Error notAdopted() {
    return {503,
            "The site's zone, registration or seats were changed. The server must be reloaded."};
}

}  // namespace caviar::service
