#include "bridge/policy/pools.h"

#include "bridge/policy/rule_checker.h"
#include "bridge/site/agenda/agenda.h"
#include "bridge/site/snapshot_searches.h"
#include "mapping/booking/alternatives.h"
#include "mapping/ical/text.h"
#include "mapping/model/entry.h"
#include "mapping/model/resource_kind.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

using mapping::Party;
using mapping::Role;

/// After this many members that cannot be had, the search goes on outside the writer.
constexpr int mostPassedOver = 6;

/// At the place of the first of them, so that hotel rooms keep their guests.
void replace(ical::Component& calendar, const std::vector<std::string>& addresses,
             const std::vector<Party>& parties) {
    const auto isOne = [&](const ical::Property& line) {
        return line.name() == "ATTENDEE" &&
               std::count(addresses.begin(), addresses.end(), mapping::addressOf(line)) > 0;
    };
    for (ical::Component* entry : calendar.entries()) {
        std::vector<ical::Property>& lines = entry->properties;
        auto place = std::find_if(lines.begin(), lines.end(), isOne) - lines.begin();
        if (std::erase_if(lines, isOne) == 0) continue;
        for (const Party& each : parties) {
            ical::Property line = mapping::personProperty("ATTENDEE", each.address, each.name);
            line.setParameter("CUTYPE", kindOf(each.role).isRoom ? "ROOM" : "RESOURCE");
            lines.insert(lines.begin() + place++, std::move(line));
        }
    }
}

class Chooser {
public:
    Chooser(Transaction& tx, Revision& revision, const store::Booking& before,
            const config::Pool& pool)
        : tx_(tx),
          revision_(revision),
          before_(before),
          pool_(pool),
          self_(tx.config.recognise(pool.email)) {
        for (const Party& each : before.roster.parties()) {
            if (each.pool == pool.email) earlier_.push_back(each.address);
        }
    }

    std::vector<Party> run() {
        std::vector<std::string> standing = earlier_;
        standing.push_back(pool_.email);
        if (std::none_of(standing.begin(), standing.end(), [&](const auto& each) {
                return mapping::isListed(revision_.event.calendar(), each);
            })) {
            return {};
        }
        ical::Component calendar = revision_.event.calendar();
        replace(calendar, standing, {self_});
        revision_.event = tx_.objectOf(calendar);
        roster_ = enrol(tx_, revision_, before_).roster;
        demand_ = demandOf(revision_.event, roster_, self_, tx_.config.siteZone());
        if (self_.role == Role::Hotel) occupied_ = occupied();
        std::vector<Party> chosen = choose();
        if (chosen.empty()) {
            revision_.declined[pool_.email] = noneFree();
            return {};
        }
        replace(calendar, {pool_.email}, chosen);
        revision_.event = tx_.objectOf(std::move(calendar));
        return chosen;
    }

private:
    int seats() const { return kindOf(self_.role).seatsNeeded(demand_); }

    /// The hotel rooms of the guests who are still coming.
    std::set<std::string> occupied() const {
        std::set<std::string> coming;
        for (const ical::Component* entry : revision_.event.calendar().entries()) {
            const mapping::Company company(*entry, roster_);
            for (const Party* each :
                 company.visitors.empty() ? company.invited : company.visitors) {
                coming.insert(each->address);
            }
        }
        std::set<std::string> ids;
        for (const auto& [claim, nights] : before_.claims) {
            if (claim.kind == mapping::Claim::Kind::Bed && coming.contains(claim.visitor)) {
                ids.insert(claim.resource);
            }
        }
        return ids;
    }

    /// Those that it had, in their order, and then the smallest first.
    std::vector<const config::Resource*> candidates() const {
        const std::vector<std::string_view> items = ical::split(demand_.equipment, ',');
        Needs needs{pool_.role, {}, seats()};
        if (self_.role == Role::Conference) needs.equipment.assign(items.begin(), items.end());
        std::vector<const config::Resource*> found;
        for (const std::string& id : pool_.members) {
            const config::Resource* each = tx_.config.resource(id);
            if (suits(*each, needs) && roster_.find(each->email) == nullptr) found.push_back(each);
        }
        const auto rank = [&](const config::Resource* each) {
            return std::tuple(
                !occupied_.contains(each->id),
                std::find(earlier_.begin(), earlier_.end(), each->email) - earlier_.begin(),
                each->policy.needsApproval, each->seats == 0, each->seats);
        };
        std::stable_sort(found.begin(), found.end(),
                         [&](const auto* a, const auto* b) { return rank(a) < rank(b); });
        return found;
    }

    bool canHave(const RuleChecker& checker, const mapping::Resource& resource) const {
        const mapping::SiteZone& zone = tx_.config.siteZone();
        const Party* earlier = before_.roster.find(resource.email);
        const bool holds = earlier != nullptr && earlier->refused.empty();
        const std::optional<ical::Object> stored =
            holds ? std::optional(tx_.read(revision_.record)) : std::nullopt;
        const mapping::Demand held =
            stored ? demandOf(*stored, before_.roster, *earlier, zone) : mapping::Demand{};
        return mapping::isFree(tx_.site(), meetingOf(revision_.record.id), resource,
                               addedTo(held, resource.role), std::max(seats(), 1)) &&
               checker.allows(resource, demand_, held);
    }

    core::Times addedTo(const mapping::Demand& held, Role role) const {
        const mapping::SiteZone& zone = tx_.config.siteZone();
        // A bed is held by its guest and lunch by its seats, so what it has is left out by time.
        if (held.times.empty() || kindOf(role).unit != mapping::ResourceKind::Unit::Instants) {
            return demand_.held(role, zone) - held.held(role, zone);
        }
        return core::Times(missing(demand_.times, held.times));
    }

    /// What a snapshot gives, if all of that can still be had.
    std::optional<std::vector<Party>> chosenOnSnapshot(const RuleChecker& checker) const {
        const auto search = [revision = revision_.detached(), before = before_,
                             &pool = pool_](Transaction& tx) mutable {
            SnapshotSearches::Found ids;
            for (const Party& each : Chooser(tx, revision, before, pool).run()) {
                ids.push_back(each.id);
            }
            return ids;
        };
        const auto ids =
            SnapshotSearches::result(tx_, pool_.email + " for " + revision_.event.uid(), search);
        if (!ids) return {};
        std::vector<Party> chosen;
        for (const std::string& id : *ids) {
            if (!canHave(checker, *tx_.config.withId(id))) return {};
            chosen.push_back(partyOf(*tx_.config.withId(id)));
        }
        return chosen;
    }

    std::vector<Party> choose() const {
        const auto wanted =
            static_cast<std::size_t>(self_.role == Role::Hotel ? std::max(demand_.guests, 1) : 1);
        const RuleChecker checker(tx_, revision_.record.id, revision_.record.owner,
                                  revision_.agent);
        std::vector<Party> chosen;
        int passedOver = 0;
        for (const config::Resource* each : candidates()) {
            if (canHave(checker, *each)) {
                chosen.push_back(partyOf(*each));
            } else if (++passedOver == mostPassedOver) {
                if (auto found = chosenOnSnapshot(checker)) return std::move(*found);
            }
            if (chosen.size() == wanted) return chosen;
        }
        // Guests who join a stay in a full hotel cost nobody else their bed.
        std::erase_if(chosen, [&](const Party& each) { return !occupied_.contains(each.id); });
        return chosen;
    }

    Error noneFree() const {
        const mapping::Words& say = tx_.config.words();
        const std::string needs =
            self_.role == Role::Hotel
                ? say.count("count.rooms", std::max(demand_.guests, 1))
                : mapping::joined({say.count("count.seats", std::max(seats(), 1)),
                                   self_.role == Role::Conference ? demand_.equipment : ""},
                                  ", ");
        return refusal(kindOf(self_.role).takenCode.value(),
                       say("refusal.pool", pool_.name, needs));
    }

    Transaction& tx_;
    Revision& revision_;
    const store::Booking& before_;
    const config::Pool& pool_;
    Party self_;
    std::vector<std::string> earlier_;
    std::set<std::string> occupied_;
    mapping::Roster roster_;
    mapping::Demand demand_;
};

}  // namespace

std::map<std::string, std::string> chooseFromPools(Transaction& tx, Revision& revision,
                                                   const store::Booking& before) {
    std::map<std::string, std::string> pools;
    for (const config::Pool& pool : tx.config.settings().pools) {
        for (const Party& each : Chooser(tx, revision, before, pool).run()) {
            pools[each.address] = pool.email;
        }
    }
    return pools;
}

}  // namespace caviar::service
